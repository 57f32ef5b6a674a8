"""The figures of `live_recapture`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row
from vitreus.tagging.live_recapture.findings import LABELS
from vitreus.tagging.live_recapture.inputs.study import Occasions

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def rates(records: Sequence[Row], occasions: Occasions, axes: Axes) -> None:
    times = occasions.times
    for index, (name, at) in enumerate(
        {"survival": (times[1:] + times[:-1]) / 2, "capture_probability": times}.items()
    ):
        own, look = [row for row in records if row["parameter"] == name], style.series_style(index)
        if "occasion" in own[0]:
            style.estimates_along(axes, _places(own, occasions, at), own, label=LABELS[name].words, **look)
        else:
            band = tuple([value] * 2 for value in style.interval(own[0]))
            style.curve_with_band(axes, times[[0, -1]], band, label=LABELS[name].words, color=look["color"])
    axes.set_ylim(0, 1.03)
    style.as_percent(axes.yaxis)
    _name_occasions(occasions, axes)


def abundance(records: Sequence[Row], occasions: Occasions, axes: Axes) -> None:
    own = [row for row in records if row["parameter"] == "abundance"]
    style.estimates_along(axes, occasions.times, own)
    # One vast interval would flatten the rest.
    largest = np.nanmax([1, *(row["estimate"] for row in own)])
    axes.set_ylim(0, min(1.08 * axes.get_ylim()[1], 3 * largest))
    style.plain_numbers(axes.yaxis)
    _name_occasions(occasions, axes)


def _places(records: Sequence[Row], occasions: Occasions, times: Floats) -> Floats:
    return times[np.searchsorted(occasions.numbers, [row["occasion"] for row in records])]


def _name_occasions(occasions: Occasions, axes: Axes) -> None:
    """As many as have room, at their true times."""
    times, labels = occasions.times, [style.short(label, 10) for label in occasions.labels]
    room = np.ptp(times) * (max(map(len, labels)) + 2) / (75 * axes.get_position().width)
    shown = [0]
    for at, time in enumerate(times):
        shown += [at] * bool(time - times[shown[-1]] >= room)
    axes.set_xticks(times[shown], [labels[at] for at in shown])
    axes.set_xlim(times[0] - 0.06 * np.ptp(times), times[-1] + 0.06 * np.ptp(times))
