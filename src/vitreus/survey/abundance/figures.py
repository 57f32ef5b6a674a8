"""The figures of `abundance`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row, proportion, rows
from vitreus.survey.abundance.findings import NAMES
from vitreus.survey.abundance.model import Samples

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def recaptures(samples: Samples, records: Sequence[Row], axes: Axes) -> None:
    used = (samples.caught > 0) & (samples.at_large > 0)
    shares = rows("share", {"sample": range(used.sum())}, **proportion(samples.recaptured[used], samples.caught[used]))
    style.estimates_along(axes, samples.at_large[used], shares, color=style.GREY)
    marks = np.array([0, 1.05 * samples.at_large.max()])
    for index, record in enumerate(records):
        line = ("-", "--", "-.", ":")[index % 4]
        axes.plot(marks, marks / record["estimate"], line, color=style.COLOURS[index], label=NAMES[record["method"]])
    axes.set(xlim=(0, None), ylim=(0, min(axes.get_ylim()[1], 1.03)))
    style.as_percent(axes.yaxis)


def by_occasion(records: Sequence[Row], labels: Sequence[str], axes: Axes) -> None:
    style.estimates_along(axes, [row["occasion"] for row in records], records)
    axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
    (style.as_percent if records[0]["parameter"] == "survival" else style.plain_numbers)(axes.yaxis)
    shown = [row["occasion"] for row in records][:: 1 + len(records) // 8]
    axes.set_xticks(shown, [style.short(labels[occasion - 1], 10) for occasion in shown])
    axes.set_xlim(records[0]["occasion"] - 0.5, records[-1]["occasion"] + 0.5)
