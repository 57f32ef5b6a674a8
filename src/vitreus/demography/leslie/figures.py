"""The panels of a matrix's figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _places(names: Sequence[Any], axes: Axes) -> Any:
    if isinstance(names, range):
        style.whole_ticks(axes)
        return np.array(names)
    axes.set_xticks(range(len(names)), [style.short(name, 16) for name in names], rotation=90 * (len(names) > 7))
    return np.arange(len(names))


def elasticities(names: Sequence[Any], survival: Floats, births: Floats, axes: Axes) -> None:
    places = _places(names, axes)
    axes.bar(places, survival, color=style.BLUE, label="Survival")
    axes.bar(places, births, bottom=survival, color=style.ORANGE, label="Births")
    axes.set_ylim(0, 1.08 * (survival + births).max())


def stable(names: Sequence[Any], numbers: Floats, value: Floats, axes: Axes) -> None:
    places = _places(names, axes)
    axes.bar(places - 0.2, numbers / numbers.sum(), 0.4, color=style.BLUE, label="Fish")
    axes.bar(places + 0.2, value / max(value.sum(), 1e-300), 0.4, color=style.ORANGE, label="Reproductive value")
    style.as_percent(axes.yaxis)
