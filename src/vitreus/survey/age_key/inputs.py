"""Measured fish, and the aged ones among them, in length bins."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.errors import AnalysisError
from vitreus.survey.age_key.model import AgedSample, Netted
from vitreus.survey.length_bins import bin_starts
from vitreus.survey.retention import Retention


def aged_sample(fish: pd.DataFrame, bin_mm: float, retention: Retention | None) -> tuple[AgedSample, Floats]:
    """The sample, and the bin's lower end for each fish that is left out because its bin has no aged fish."""
    fish = fish.sort_values(["length", "age"])
    lengths, all_ages = fish["length"].to_numpy(), fish["age"].to_numpy()
    starts, aged = bin_starts(lengths, bin_mm), ~np.isnan(all_ages)
    is_measured = fish["measured"].to_numpy(bool)
    aged &= np.isin(starts, starts[is_measured])
    if not aged.any():
        raise AnalysisError("No measured fish has an age. Age some from each length bin.")
    edges, bins = np.unique(starts[aged], return_inverse=True)
    keyed = np.isin(starts, edges)
    measured = np.unique(starts[keyed & is_measured], return_counts=True)[1].astype(float)
    ages, age_index = np.unique(all_ages[aged].astype(int), return_inverse=True)
    limits.within("aged fish times ages", len(bins) * len(ages), limits.ARRAY_VALUES // 4, "Use `by` to split them.")
    used = keyed & is_measured
    netted = Netted(retention, lengths[used], np.searchsorted(edges, starts[used])) if retention else None
    return AgedSample(edges, measured, ages, lengths[aged], bins, age_index, netted), starts[~keyed & is_measured]
