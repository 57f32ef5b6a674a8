"""The aged fish among those that were measured, and what each counts for."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from vitreus.core.declarations.layout import Named
from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.survey.age_key.two_phase import bin_starts


def aged_fish(fish: pd.DataFrame, bin_mm: float | None, compare: Named | None, notes: Notes) -> pd.DataFrame:
    """The aged fish with a `weight`. Weights sum to the number of independent fish that they are worth."""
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
    return pd.concat([_weighted(own, bin_mm, notes) for own in groups if own["age"].notna().any()])


def _weighted(fish: pd.DataFrame, bin_mm: float | None, notes: Notes) -> pd.DataFrame:
    aged = fish["age"].notna().to_numpy()
    _, bins, measured = np.unique(
        bin_starts(fish["length"].to_numpy(), bin_mm or 50), return_inverse=True, return_counts=True
    )
    sampled, share = np.bincount(bins, aged), aged.mean()
    if bin_mm:
        weights = measured[bins[aged]] / sampled[bins[aged]]
        if (missed := measured[sampled == 0].sum()) > 0.02 * len(fish):
            notes.warn(
                "bins_not_aged",
                f"{missed:,} fish are in bins with no aged fish, and count for nothing. Widen `bin_mm`.",
            )
        return fish[aged].assign(weight=weights * weights.sum() / (weights**2).sum())
    if share < 0.9 and len(measured) > 1:
        chisq = ((sampled - share * measured) ** 2 / (measured * share * (1 - share))).sum()
        if chdtrc(len(measured) - 1, chisq) < 0.001:
            notes.warn(
                "aged_by_length",
                "Fish of some lengths were aged far more often than others, which biases the curve, usually toward too "
                "large an L∞. If they were chosen by length bin, set `bin_mm` to its width.",
            )
    return fish[aged].assign(weight=1.0)
