"""The figure of `sex_ratio`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 20


def shares(records: Sequence[Row], labels: Sequence[str], axes: Axes) -> None:
    from matplotlib.figure import Figure

    style.intervals_by_row(axes, labels[:_MOST_ROWS], {"": style.interval(pd.DataFrame(records[:_MOST_ROWS]))})
    if len(labels) > _MOST_ROWS:
        axes.annotate(f"First {_MOST_ROWS} of {len(labels)}", (1, 1), xycoords="axes fraction", ha="right")
    if len(axes.figure.axes) == 1 and isinstance(axes.figure, Figure):
        axes.figure.set_figheight(0.9 + 0.22 * min(len(labels), _MOST_ROWS))
    axes.axvline(0.5, color=style.GREY, linestyle=":")
    axes.set_xlim(-0.01, 1.01)
    style.as_percent(axes.xaxis)
