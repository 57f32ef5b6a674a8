"""Values far from their neighbours. A model with free deviations would fit such an entry error, and show no sign."""

from __future__ import annotations

import numpy as np

from vitreus.assessment.catch_at_age.inputs.records import Records
from vitreus.assessment.catch_at_age.model.design import label_in_words
from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.wording import listed

_NEIGHBOURS = 4


def warn_of_outliers(records: Records, notes: Notes) -> None:
    # Each is looked at with the factor that nature does not reach. Year classes swing an index far.
    series = {
        "mean weight": (records.weight.mean(axis=1), 4),
        "spawning weight": (records.spawning_weight.mean(axis=1), 4),
    }
    for each in records.series:
        if (each.effort > 0).any():
            series[f"{each.name}'s effort"] = (each.effort, 50)
            series[f"{each.name}'s catch for each unit of effort"] = (
                each.totals / np.where(each.effort > 0, each.effort, np.nan),
                5,
            )
        else:
            series[f"{each.name}'s {'index' if each.survey else 'catch'}"] = (each.totals, 50)
    if records.spawning_weight is records.weight:
        del series["spawning weight"]
    found = [
        f"{label_in_words(name)} in {records.years[year]} is "
        f"{f'{ratio:,.0f} times' if ratio > 1 else f'1/{1 / ratio:,.0f} of'} that of the years around"
        for name, (values, factor) in series.items()
        for year, ratio in _ratios(values).items()
        if not 1 / factor < ratio < factor
    ]
    if found:
        notes.warn(
            "value_suspect", f"Check the digits and units, since one typo can move the whole stock: {listed(found, 5)}."
        )


def _ratios(values: Floats) -> dict[int, float]:
    """Each value over the median of its nearest years."""
    years = np.flatnonzero(values > 0)
    nearest = {int(year): years[np.argsort(np.abs(years - year), kind="stable")[1 : _NEIGHBOURS + 1]] for year in years}
    return {year: float(values[year] / np.median(values[own])) for year, own in nearest.items() if len(own) > 2}
