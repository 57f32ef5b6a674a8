"""Whether one survey differs from another, and where a lake falls among others."""

from __future__ import annotations

import numpy as np
from scipy.special import stdtr

from vitreus.survey.lake_report.model.clusters import Mean


def p_of_change(before: Mean, after: Mean, *, is_rate: bool = False) -> float:
    """Welch's (1947) t test. A rate's error grows with it, so rates above zero are compared by their logarithms."""
    if is_rate and before.value > 0 and after.value > 0:
        before, after = (Mean(np.log(each.value), each.se / each.value, each.df) for each in (before, after))
    variance = before.se**2 + after.se**2
    if not variance > 0 or min(before.df, after.df) < 1:
        return np.nan
    df = variance**2 / max(before.se**4 / before.df + after.se**4 / after.df, 1e-9 * variance**2)
    return float(2 * stdtr(df, -abs(after.value - before.value) / np.sqrt(variance)))


def share_for_testing(share: float, size: float) -> Mean:
    """A percent with one more fish of each kind, so that 0 and 100 have an error. Agresti and Caffo (2000)."""
    adjusted = (share * size + 1) / (size + 2)
    return Mean(100 * adjusted, 100 * float(np.sqrt(adjusted * (1 - adjusted) / (size + 2))), np.inf)


def percentile(rank: float, lakes: float) -> float:
    """The percent of the other lakes that are lower, with ties counting half. Ranks are from 1 up, and ties share."""
    return 100 * (rank - 1) / (lakes - 1)
