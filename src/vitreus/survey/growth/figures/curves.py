"""The figure of `growth`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vitreus.core.plotting import style
from vitreus.core.results.estimates import open_spread
from vitreus.survey.growth.model.curves import Curves, Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Line(NamedTuple):
    sample: int
    label: str
    best: Curves
    refits: Curves | None


def growth(samples: Sequence[Sample], lines: Sequence[Line], axes: Axes) -> None:
    compared = len(samples) > 1
    for index, sample in enumerate(samples):
        # Groups are set a little apart, so that one does not hide another.
        shift = 0.3 * ((index + 0.5) / len(samples) - 0.5)
        colour = style.series_style(index)["color"] if compared else style.GREY
        style.cloud(axes, sample.ages[sample.of_fish] + shift, sample.lengths, colour)
    for index, line in enumerate(lines):
        ages = np.linspace(samples[line.sample].ages[0], samples[line.sample].ages[-1], 60)
        look = {"label": line.label, "linestyle": ("-", "--", ":")[index // len(samples)]}
        look["color"] = style.series_style(line.sample if compared else index)["color"]
        band = open_spread((line.refits or line.best).lengths(ages))
        style.curve_with_band(axes, ages, (line.best.lengths(ages)[0], band["lower"], band["upper"]), **look)
    axes.set_ylim(0, 1.08 * max(sample.lengths.max() for sample in samples))
    style.whole_ticks(axes)
