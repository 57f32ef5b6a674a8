"""The figures of `brownie`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row
from vitreus.tagging.brownie.findings import LABELS

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def rates(records: Sequence[Row], years: range, axes: Axes) -> None:
    released = any(row["parameter"] == "release_rate" for row in records)
    for index, name in enumerate(("survival", "recovery_rate", "exploitation")):
        own, look = [row for row in records if row["parameter"] == name], style.series_style(index)
        label = "Share harvested" if name == "exploitation" and released else LABELS[name].words
        if own and "year" in own[0]:
            style.estimates_along(axes, [row["year"] + 0.06 * (index - 1) for row in own], own, label=label, **look)
        elif own:
            band = tuple([value] * 2 for value in style.interval(own[0]))
            style.curve_with_band(axes, [years[0], years[-1]], band, label=label, color=look["color"])
    axes.set_ylim(0, min(max(axes.get_ylim()[1], 1), 2))
    style.as_percent(axes.yaxis)
    style.whole_ticks(axes)


def fit(cells: Sequence[Row], axes: Axes) -> None:
    table = pd.DataFrame(cells)
    top = 1.1 * table[["observed", "expected"]].to_numpy().max()
    axes.plot([0, top], [0, top], color=style.GREY, linewidth=1)
    axes.plot(table["expected"], table["observed"], "o", markersize=4, alpha=0.7, clip_on=False)
    # Square roots give counts of every size about the same scatter.
    for scale in (axes.set_xscale, axes.set_yscale):
        scale("function", functions=(lambda x: np.sqrt(np.abs(x)), np.square))
    axes.set(xlim=(0, top), ylim=(0, top))
    axes.locator_params(nbins=5)
