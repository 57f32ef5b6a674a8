"""The figure of `natural_mortality`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row
from vitreus.survey.natural_mortality.findings import NAMES

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def formulas(records: Sequence[Row], axes: Axes) -> None:
    table = pd.DataFrame(records)
    axes.hlines(table.index, table["prediction_lower"], table["prediction_upper"], linewidth=1)
    axes.hlines(table.index, table["lower"], table["upper"], linewidth=4)
    axes.plot(table["estimate"], table.index, "o", markerfacecolor="white", markersize=5)
    style.label_rows(axes, [NAMES[method].removesuffix(" formula") for method in table["method"]])
    axes.set_xlim(left=0)
