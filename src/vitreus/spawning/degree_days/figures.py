"""The panel of degree days through each year."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURED_YEARS = 6
_GREY: dict[str, Any] = {"color": "#D0D0D0", "linewidth": 0.6, "zorder": 0}


def curves(sums: Mapping[int, Floats], axes: Axes) -> None:
    for index, (year, own) in enumerate(reversed(list(sums.items()))):
        named: dict[str, Any] = {"label": str(year), "markevery": 0.12, "markersize": 4} | style.series_style(index)
        axes.plot(
            np.arange(1, len(own) + 1),
            own,
            **(named if index < _COLOURED_YEARS else _GREY),
        )
