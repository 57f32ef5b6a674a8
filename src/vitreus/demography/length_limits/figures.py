"""The panels of the length limits' figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.core.wording import percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LINES = 12


def contours(
    fishing: Floats, lengths: Floats, values: Floats, cases: Sequence[tuple[float, float]], shares: bool, axes: Axes
) -> None:
    filled = axes.contourf(
        fishing, lengths, values, np.linspace(0, 1, 11) if shares else 9, cmap="Blues", alpha=0.6, extend="max"
    )
    lines = axes.contour(filled, colors="#333333", linewidths=0.6)
    axes.clabel(lines, fmt=percent if shares else "{:,g}".format, fontsize=8)
    if cases:
        axes.plot(*np.transpose(cases), "o", color=style.LIMIT, markersize=3.5, clip_on=False)


def regulations(lines: Mapping[str, tuple[Floats, Floats]], axes: Axes) -> None:
    for index, (name, (spr, yields)) in enumerate(list(lines.items())[:_MOST_LINES]):
        axes.plot(spr, yields, markersize=4, label=name, **style.series_style(index))
    axes.set_xlim(0, 1.02)
    axes.set_ylim(0, 1.08 * max(yields.max() for _, yields in lines.values()) or 1)
    style.as_percent(axes.xaxis)
