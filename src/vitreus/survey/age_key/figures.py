"""The figures of `age_key`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def ages(records: Sequence[Row], axes: Axes) -> None:
    table = pd.DataFrame(records)
    axes.bar(table["age"], table["estimate"], alpha=0.6)
    axes.vlines(table["age"], table["lower"], table["upper"], color="black", linewidth=1)
    style.as_percent(axes.yaxis)
    style.whole_ticks(axes)


def key(records: Sequence[Row], bin_mm: float, axes: Axes) -> None:
    table = pd.DataFrame(records)
    axes.scatter(table["bin"] + bin_mm / 2, table["age"], 90 * table["share"], alpha=0.8, linewidth=0)
    axes.locator_params(axis="y", integer=True)
