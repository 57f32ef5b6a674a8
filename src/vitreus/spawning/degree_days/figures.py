"""The panel of degree days through each year."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.spawning.dates import date_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURED_YEARS = 6
_GREY: dict[str, Any] = {"color": "#D0D0D0", "linewidth": 0.6, "zorder": 0}
_LATEST: dict[str, Any] = {"color": "black", "linewidth": 2.4, "zorder": 3}
_COMMON_YEAR = 2001


def curves(sums: Mapping[int, Floats], axes: Axes) -> None:
    for index, (year, own) in enumerate(reversed(list(sums.items()))):
        look = (
            {"markevery": 0.12, "markersize": 4, "linewidth": 1} | style.series_style(index - 1) if index else _LATEST
        )
        axes.plot(
            np.arange(1, len(own) + 1), own, **(look | {"label": str(year)} if index < _COLOURED_YEARS else _GREY)
        )
    months = [datetime.date(_COMMON_YEAR, month, 1).timetuple().tm_yday for month in range(1, 13)]
    months = [day for day in months if day <= max(map(len, sums.values()))]
    axes.set_xticks(months[:: 1 if len(axes.figure.axes) == 1 else 1 + len(months) // 5])
    axes.xaxis.set_major_formatter(lambda day, _: f"1 {date_of(_COMMON_YEAR, day):%b}")
    style.plain_numbers(axes.yaxis)
