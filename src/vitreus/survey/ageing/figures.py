"""The figure of `ageing`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vitreus.core.plotting import style
from vitreus.survey.ageing.findings import Comparison

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEWEST_FOR_AN_INTERVAL = 3
_NONE = {"lower": np.nan, "upper": np.nan}


def age_bias(pairs: Sequence[Comparison], axes: Axes) -> None:
    axes.axhline(0, color=style.GREY, linestyle=":")
    for index, pair in enumerate(pairs):
        if len(pairs) == 1:
            cells, fish = np.unique([pair.reference, pair.read - pair.reference], axis=1, return_counts=True)
            sizes = 10 + 150 * fish / fish.max()
            axes.scatter(cells[0], cells[1], sizes, color=style.GREY, alpha=0.3, linewidth=0, label="Fish, by number")
        means = [
            {"estimate": mean} | ({"lower": lower, "upper": upper} if fish >= _FEWEST_FOR_AN_INTERVAL else _NONE)
            for mean, lower, upper, fish in zip(*style.interval(pair.bias), pair.bias["fish"], strict=True)
        ]
        shift = min(0.12, 0.6 / len(pairs)) * (index - (len(pairs) - 1) / 2)
        style.estimates_along(axes, pair.bias["age"] + shift, means, label=pair.reader, **style.series_style(index))
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, -1.3), max(high, 1.3))
    axes.locator_params(axis="y", integer=True)
    style.whole_ticks(axes)
