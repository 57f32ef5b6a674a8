"""The figure of `cpue`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SPECIES = 12


def catch_rates(records: Sequence[Row], axes: Axes) -> None:
    table = pd.DataFrame(records[:_MOST_SPECIES])
    style.intervals_by_row(axes, list(table["species"]), {"": style.interval(table)})
    axes.set_xlim(left=0)
