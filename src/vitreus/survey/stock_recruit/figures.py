"""The figure of `stock_recruit`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.survey.stock_recruit.findings import NAMES

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def stock_recruit(stock: Floats, recruits: Floats, bands: Mapping[str, Floats], axes: Axes) -> None:
    axes.plot(stock, recruits, "o", color=style.GREY, markersize=4)
    for (model, (grid, *band)), line in zip(bands.items(), ("-", "--"), strict=False):
        style.curve_with_band(axes, grid, band, linestyle=line, label=NAMES[model])
    axes.set(xlim=(0, None), ylim=(0, 1.1 * recruits.max()))
    style.plain_numbers(axes.xaxis)
    style.plain_numbers(axes.yaxis)
