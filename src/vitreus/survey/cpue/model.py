"""Catch per unit of effort, as a stratified mean over sets.

Herbst (2015), chapter 3, "Forage assessment", gives CPUE as fish per net from a depth-stratified design, and prints
no equation.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import times_divide


def stratified_cpue(
    counts: Floats, effort: Floats, strata: Sequence[tuple[float, NDArray[np.bool_]]]
) -> dict[str, Any]:
    """CPUE = Σ W·y, with variance Σ W²·s²/n and Satterthwaite's degrees of freedom. Cochran (1977).

    A stratum has the share W of the weight, and its n sets' catch/effort has mean y and variance s². `counts` is
    (set, species), and `strata` has each one's W and which sets are in it. The t interval on the log scale, the
    Poisson variance where the sets do not vary, and the Poisson limit for a species never caught, are this project's.
    """
    rates = counts / effort[:, None]
    by_stratum = [(share, rates[members]) for share, members in strata]
    # A stratum with one set borrows the variance among all sets.
    overall = rates.var(axis=0, ddof=1) if len(rates) > 1 else np.full(rates.shape[1], np.nan)
    mean = np.sum([share * own.mean(axis=0) for share, own in by_stratum], axis=0)
    variances = np.array(
        [share**2 * (own.var(axis=0, ddof=1) if len(own) > 1 else overall) / len(own) for share, own in by_stratum]
    )
    stratum_df = np.array([max(len(own) - 1, 1) for _, own in by_stratum])
    variance = variances.sum(axis=0)
    # Sets that happen to catch alike do not make the rate exact.
    alike = (mean > 0) & (variance < 1e-20 * mean**2)
    poisson = sum(share**2 * (rates / effort[:, None])[own].sum(axis=0) / own.sum() ** 2 for share, own in strata)
    with np.errstate(invalid="ignore", divide="ignore"):
        df = np.nan_to_num(variance**2 / (variances**2 / stratum_df[:, None]).sum(axis=0), nan=1)
        values = times_divide(mean, np.sqrt(np.where(alike, poisson, variance)), np.where(alike, stratum_df.sum(), df))
    values["lower"] = np.where(mean > 0, values["lower"], 0)
    values["upper"] = np.where(mean > 0, values["upper"], gammaincinv(1, 0.975) / effort.sum())
    return values
