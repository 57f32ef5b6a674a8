"""The panels of the viability figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.core.wording import counted
from vitreus.demography.viability.model import Zone

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHADES = ("#E39A72", "#F5CF8F", "#FCF3D4")


def risk(curves: Mapping[float, Floats], zones: Sequence[Zone], axes: Axes) -> None:
    for order, (zone, shade) in enumerate(zip(zones, _SHADES, strict=True)):
        axes.fill_between(
            [0, zone.years], zone.risk, 1, color=shade, linewidth=0, zorder=-order, label=zone.name.capitalize()
        )
    labelled = 2.0
    for every, curve in reversed(list(curves.items())):
        axes.plot(np.arange(len(curve) + 1), np.r_[0, curve], color=style.BLUE, linewidth=1.1)
        if abs(curve[-1] - labelled) > 0.12:
            labelled = curve[-1]
            axes.annotate(
                f"{every:g}",
                (len(curve), labelled),
                (3, 0),
                textcoords="offset points",
                va="center",
                fontsize=8,
                color=style.BLUE,
                annotation_clip=False,
            )
    axes.set(xlim=(0, len(curve)), ylim=(-0.01, 1.01))
    style.as_percent(axes.yaxis)


def stocking(every: Sequence[float], risks: Mapping[int | None, Sequence[float]], axes: Axes) -> None:
    for index, (rule, own) in enumerate(risks.items()):
        axes.plot(
            every,
            own,
            markersize=4,
            label=f"After {counted(rule, 'weak year')}" if rule else "No stocking",
            **style.series_style(index),
        )
    axes.set_ylim(-0.02, 1.02)
    style.whole_ticks(axes)
    style.as_percent(axes.yaxis)
