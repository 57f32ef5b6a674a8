"""The figure of `catch_curve`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.core.wording import capitalised
from vitreus.survey.catch_curve.findings import NAMES
from vitreus.survey.catch_curve.model import Slope

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def catch_curve(ages: Floats, catch: Floats, span: tuple[int, int], slopes: Mapping[str, Slope], axes: Axes) -> None:
    used = (ages >= span[0]) & (ages <= span[1])
    for chosen, fill in ((used, "black"), (~used, "white")):
        axes.plot(ages[chosen & (catch > 0)], catch[chosen & (catch > 0)], "o", color="black", mfc=fill, markersize=4)
    for index, (method, slope) in enumerate(slopes.items()):
        ends = slope.start * np.exp(-slope.z * np.array([0, span[1] - span[0]]))
        axes.plot(
            span, ends, ("-", "--", "-.", ":")[index], color=style.COLOURS[index], label=capitalised(NAMES[method])
        )
    style.log_scale(axes)
    style.whole_ticks(axes)
