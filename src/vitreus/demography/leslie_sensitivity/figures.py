"""The panels of the sensitivity figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row
from vitreus.demography.findings import TRAITS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEADING = ("age0_survival", "survival", "linf", "k")


def ranked(rows: Sequence[Row], axes: Axes) -> None:
    estimate, lower, upper = ([row[end] for row in rows] for end in ("estimate", "lower", "upper"))
    style.intervals_by_row(axes, [TRAITS[row["input"]].words for row in rows], {"": (estimate, lower, upper)})
    axes.axvline(0, color=style.GREY, linewidth=0.8)


def sweep(rows: Sequence[Row], axes: Axes) -> None:
    for index, name in enumerate(_LEADING):
        if own := [row for row in rows if row["input"] == name]:
            x, *band = ([row[key] for row in own] for key in ("age0_upper", "estimate", "lower", "upper"))
            style.curve_with_band(axes, x, band, label=TRAITS[name].words, markersize=4, **style.series_style(index))
    axes.axhline(0, color=style.GREY, linewidth=0.8)
    axes.set_xscale("log")
    style.as_percent(axes.xaxis)
    axes.xaxis.set_minor_formatter("")
