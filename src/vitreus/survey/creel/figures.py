"""The figures of `creel`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from vitreus.core.plotting import style
from vitreus.core.results.estimates import Row
from vitreus.core.wording import capitalised
from vitreus.survey.creel.inputs.seasons import Season

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_SPECIES, _MOST_SERIES = 8, 4


def harvest(records: Sequence[Row], axes: Axes) -> None:
    fates = {
        words: {row["species"]: row for row in records if row["parameter"] == name}
        for name, words in (("harvest", "Kept"), ("released", "Released"))
    }
    species = sorted(fates["Kept"], key=lambda name: -fates["Kept"][name]["estimate"])[:_MOST_SPECIES]
    series = {
        words: style.interval(
            {end: [rows.get(name, {}).get(end, np.nan) for name in species] for end in ("estimate", "lower", "upper")}
        )
        for words, rows in fates.items()
        if rows
    }
    if series:
        style.intervals_by_row(axes, species, series)
        most = max(row["estimate"] for rows in fates.values() for row in rows.values())
        axes.set_xlim(0, min(axes.get_xlim()[1], 4 * most or np.inf))
    axes.locator_params(axis="x", nbins=5)
    style.plain_numbers(axes.xaxis)


def daily_effort(season: Season, axes: Axes) -> None:
    from matplotlib.dates import AutoDateLocator, DateFormatter

    # Months are plain from the axis.
    labels = [", ".join(str(own) for name, own in keys.items() if name != "month") for keys in season.names]
    labels = labels if len(set(labels)) <= _MOST_SERIES else [""] * len(labels)
    for index, label in enumerate(dict.fromkeys(labels)):
        own = [each for each, its in zip(season.strata, labels, strict=True) if its == label]
        dates = np.concatenate([each.date for each in own]).astype(int).astype("datetime64[D]")
        effort = np.concatenate([each.effort for each in own])
        axes.plot(dates, effort, linestyle="none", markersize=4, label=capitalised(label), **style.series_style(index))
    axes.set_ylim(0, None)
    axes.xaxis.set_major_locator(AutoDateLocator(minticks=2, maxticks=7))  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_formatter(DateFormatter("%d %b"))  # type: ignore[no-untyped-call]
    style.plain_numbers(axes.yaxis)
