"""The panels of the length limits' figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.core.shown_units import shown_unit
from vitreus.core.wording import capitalised, percent
from vitreus.demography.length_limits.findings.names import regulation_words
from vitreus.demography.length_limits.findings.presentation import MOST_LINES
from vitreus.demography.length_limits.model import LOW_SPR, Regulation

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_RATES = 6


def contours(
    grid: Floats,
    lengths: Floats,
    values: Floats,
    rules: Sequence[Regulation],
    fishing: Sequence[float],
    shares: bool,
    axes: Axes,
) -> None:
    """`values` are shares, or yields in kg. The `rules` are marked at each rate of `fishing`."""
    shown = values if shares else shown_unit("kg").of(values)
    filled = axes.contourf(
        grid, lengths, shown, np.linspace(0, 1, 11) if shares else 8, cmap="Blues", alpha=0.6, extend="max"
    )
    lines = axes.contour(filled, colors="#333333", linewidths=0.6)
    axes.clabel(lines, fmt=percent if shares else "{:,.10g}".format, fontsize=8)
    named = -np.inf
    for rule in rules:
        axes.plot(fishing, [rule.minimum] * len(fishing), "o", color=style.LIMIT, markersize=3.5, clip_on=False)
        axes.axhline(rule.minimum, color=style.LIMIT, linewidth=0.6, linestyle=":")
        if rule.minimum - named > 0.08 * np.ptp(lengths):
            named = rule.minimum
            axes.annotate(
                capitalised(regulation_words(rule)),
                (grid[-1], named),
                (-3, 0),
                textcoords="offset points",
                ha="right",
                va="center",
                fontsize=8,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
                zorder=5,
            )


def regulations(lines: Sequence[tuple[Regulation, Floats, Floats]], fishing: Sequence[float], axes: Axes) -> None:
    """Each regulation with its SPR and yield at each rate of `fishing`."""
    lines = lines[:MOST_LINES]
    for index, (rule, spr, yields) in enumerate(lines):
        axes.plot(spr, yields, markersize=5, label=capitalised(regulation_words(rule)), **style.series_style(index))
    _, spr, yields = max(lines, key=lambda line: line[2].sum())
    for rate, *place in zip(fishing, spr, yields, strict=True) if 1 < len(fishing) <= _MOST_RATES else ():
        axes.annotate(f"F = {rate:.3g}", (place[0], place[1]), (3, 5), textcoords="offset points", fontsize=8)
    axes.axvline(LOW_SPR, color=style.GREY, linewidth=0.9, linestyle="--")
    axes.set_xlim(0, 1.02)
    axes.set_ylim(0, 1.12 * max(yields.max() for *_, yields in lines) or 1)
    style.as_percent(axes.xaxis)
