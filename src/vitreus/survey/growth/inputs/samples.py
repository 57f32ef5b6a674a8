"""The aged fish among those that were measured, what each counts for, and the groups to compare."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vitreus.biology.growth import GrowthModel
from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import counted
from vitreus.survey.growth.checks import curves as checks
from vitreus.survey.growth.model.curves import Sample
from vitreus.survey.growth.model.subsample import bin_weights, effective
from vitreus.survey.length_bins import bin_starts
from vitreus.survey.linked_nets import Nets
from vitreus.survey.retention import Retention
from vitreus.tables.grouping import levels_of

_FEWEST_FISH = 5
_MOST_COMPARED = 50


@dataclass(frozen=True)
class Settings:
    models: Sequence[GrowthModel]
    compare: Named | None
    bin_mm: float | None
    replicates: int
    fraction: float
    seed: int
    nets: Nets | None = None


def aged_fish(fish: pd.DataFrame, settings: Settings, retention: Retention | None, notes: Notes) -> pd.DataFrame:
    """The aged fish with a `weight`. Weights sum to the number of independent fish that they are worth."""
    bin_mm, compare = settings.bin_mm, settings.compare
    if fish["age"].isna().all():
        raise AnalysisError("No measured fish has an age. Add the ages.")
    if bin_mm and fish["age"].notna().all():
        notes.warn(
            "nothing_to_weight",
            "Every fish has an age, so `bin_mm` changes nothing. If the aged fish were chosen by length, the curve is "
            "biased until the fish that were only measured are in the table, each with its group.",
        )
    # Crews often fill the bins for each sex apart, and weights within groups are right whether they did or not.
    groups = [own for _, own in fish.groupby(compare.key)] if bin_mm and compare else [fish]
    parts = [_weighted(own, bin_mm, notes) for own in groups if own["age"].notna().any()]
    if retention is None:
        return pd.concat(parts)
    aged = pd.concat(
        own.assign(weight=effective(own["weight"].to_numpy() * retention.weights(own["length"].to_numpy())))
        for own in parts
    )
    lengths, ages, weights = aged[["length", "age", "weight"]].to_numpy(float).T
    checks.check_retention(retention, lengths, ages, weights, notes)
    return aged


def _weighted(fish: pd.DataFrame, bin_mm: float | None, notes: Notes) -> pd.DataFrame:
    aged = fish["age"].notna().to_numpy()
    _, bins = np.unique(bin_starts(fish["length"].to_numpy(), bin_mm or 50), return_inverse=True)
    sampled = np.bincount(bins, aged)
    measured = np.maximum(np.bincount(bins, fish["measured"]), sampled).astype(np.intp)
    if bin_mm:
        checks.check_unaged_bins(measured, sampled, notes)
        return fish[aged].assign(weight=bin_weights(measured, sampled, bins[aged]))
    checks.check_random_ageing(measured, sampled, aged.sum() / measured.sum(), notes)
    return fish[aged].assign(weight=1.0)


def samples_to_fit(fish: pd.DataFrame, column: Named | None, notes: Notes) -> list[tuple[Row, Sample]]:
    """The fish as one sample, or as one for each level that is compared."""
    values = fish[["age", "length", "weight"]].to_numpy(float)
    levels, codes = levels_of(fish[column.key]) if column else ([None], np.zeros(len(fish), np.intp))
    limits.within("groups to compare", len(levels), _MOST_COMPARED, "Use `by` for so many.")
    found, lacks = [], []
    for index, level in enumerate(levels):
        sample = Sample.of(*values[codes == index].T)
        if len(sample.ages) >= 3 and len(sample.lengths) >= _FEWEST_FISH:
            found.append(({column.name: level} if column else {}, sample))
        else:
            lacks.append(_too_few(sample, f"{column.name} {level}" if column else ""))
    if not found:
        raise AnalysisError(" ".join(lacks[:3]))
    for text in lacks:
        notes.warn("too_few_ages", text)
    if column and len(found) < 2:
        notes.warn("nothing_to_compare", f"Only one {column.name} could be fitted, so there are no tests.")
    return found


def _too_few(sample: Sample, level: str) -> str:
    have = f"{counted(len(sample.lengths), 'fish', 'fish')} of {counted(len(sample.ages), 'age')}"
    return (
        f"A growth curve needs {_FEWEST_FISH} fish and 3 ages, and {f'{level} has' if level else 'there are'} "
        f"only {have}. Age more fish, or pool groups."
    )
