"""Precision and bias among readings of age. `readings` is (fish, reader), and blank where a fish was not read.

None of the project's source documents prints these equations.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtrc

from vitreus.biology.ageing_error import reading_chances
from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Z95, plus_minus, proportion, times_divide

Values = dict[str, Any]
_CVS = np.geomspace(0.004, 2, 10)
_LEAST_CHANCE = 1e-16


def precision(readings: Floats) -> dict[str, Values]:
    """Means over fish of 100·s/m (Chang 1982) and of 100 × mean absolute deviation/m (Beamish and Fournier 1981).

    m is a fish's mean reading, and s divides by readings − 1. A fish read as 0 every time counts, with 0.
    """
    mean = np.nanmean(readings, axis=1)
    scale = 100 / np.where(mean > 0, mean, 1)
    agreed = proportion((np.nanmax(readings, axis=1) == np.nanmin(readings, axis=1)).sum(), len(readings))
    return {
        "acv": _mean(scale * np.nanstd(readings, axis=1, ddof=1)),
        "ape": _mean(scale * np.nanmean(np.abs(readings - mean[:, None]), axis=1)),
        "agreement_percent": {name: 100 * value for name, value in agreed.items()},
    }


def _mean(values: Floats) -> Values:
    """Most fish have 0 and a few have much more, so the interval is on the log scale."""
    if not np.ptp(values):
        return {"estimate": values[0]}
    return times_divide(values.mean(), values.std(ddof=1) / np.sqrt(len(values)), len(values) - 1)


def symmetry(read: Floats, reference: Floats) -> dict[str, Values]:
    """χ² = Σ(above − below)²/(above + below) over pools of the disagreements, with a degree of freedom for each.

    McNemar has one pool, Evans and Hoenig (1998) one for each size of difference, and Bowker one for each pair of ages.
    """
    differ = read != reference
    gap, younger = (read - reference)[differ], np.minimum(read, reference)[differ]
    pools = {"mcnemar": np.zeros(len(gap)), "evans_hoenig": np.abs(gap), "bowker": 1000 * np.abs(gap) + younger}
    tests = {}
    for name, pool in pools.items():
        _, which, sizes = np.unique(pool, return_inverse=True, return_counts=True)
        chi_square = float((np.bincount(which, np.sign(gap)) ** 2 / sizes).sum())
        p = float(chdtrc(len(sizes), chi_square)) if len(sizes) else 1.0
        tests[name] = {"chi_square": chi_square, "df": len(sizes), "p": p}
    return tests


def bias(read: Floats, reference: Floats) -> Values:
    """The mean of reader − reference at each of the reference's ages, with its t interval. Campana et al. (1995)."""
    ages, which, fish = np.unique(reference, return_inverse=True, return_counts=True)
    gaps = read - reference
    mean, df = np.bincount(which, gaps) / fish, np.where(fish > 1, fish - 1, np.nan)
    se = np.sqrt(np.bincount(which, (gaps - mean[which]) ** 2) / df / fish)
    return {"age": ages, "fish": fish} | plus_minus(mean, se, df)


def error_cv(readings: Floats, ages: Floats, known: Floats | None = None) -> Values:
    """The CV of a reading about the true age, by maximum likelihood, with profile limits. Richards et al. (1992).

    A fish's likelihood is Σ share[a] × Π P(reading | a). The shares of the true ages are free unless those are `known`.
    """
    table = np.nan_to_num(readings - ages[0], nan=len(ages))  # One past the last age stands for no reading.
    table = np.sort(table, axis=1) if known is None else np.column_stack([table, known - ages[0]])
    patterns, fish = np.unique(table.astype(int), axis=0, return_counts=True)

    @cache
    def log_likelihood(cv: float) -> float:
        logs = np.log(np.maximum(reading_chances(ages, cv), _LEAST_CHANCE))
        logs = np.column_stack([logs, np.zeros(len(ages))])
        if known is not None:
            return float(fish @ logs[patterns[:, -1:], patterns[:, :-1]].sum(axis=1))
        return _best_mixture(logs[:, patterns].sum(axis=2).T, fish)

    return _profile(log_likelihood)


def _best_mixture(logs: Floats, fish: Any) -> float:
    """The greatest log likelihood over the true ages' shares, by EM. `logs` is (pattern of readings, true age)."""
    top = logs.max(axis=1)
    chances, weights = np.exp(logs - top[:, None]), fish / fish.sum()
    shares, last = np.full(logs.shape[1], 1 / logs.shape[1]), -np.inf
    for _ in range(200):
        for _ in range(5):
            shares = shares * ((weights / (chances @ shares)) @ chances)
        if (now := float(fish @ np.log(chances @ shares))) - last < 1e-5:
            break
        last = now
    return now + float(fish @ top)


def _profile(log_likelihood: Callable[[float], float]) -> Values:
    heights = [log_likelihood(_CVS[0])]
    for cv in _CVS[1:]:  # EM is slow at large CVs, so the search stops once it is well past the peak.
        heights.append(log_likelihood(cv))
        if heights[-1] < max(heights) - 10:
            break
    peak, last = int(np.argmax(heights)), _CVS[len(heights) - 1]
    best = _CVS[0]
    if exact := heights[0] >= heights[peak] - 1e-4:
        se = np.nan
    else:
        bounds = _CVS[peak - 1], _CVS[min(peak + 1, len(_CVS) - 1)]
        best = minimize_scalar(lambda cv: -log_likelihood(cv), bounds=bounds, method="bounded").x
        bend = 2 * log_likelihood(best) - log_likelihood(0.97 * best) - log_likelihood(1.03 * best)
        se = 0.03 * best / np.sqrt(bend) if bend > 0 else np.nan
    floor = log_likelihood(best) - Z95**2 / 2

    def limit(end: float, otherwise: float) -> float:
        if log_likelihood(end) >= floor:
            return otherwise
        return float(brentq(lambda cv: log_likelihood(cv) - floor, best, end, xtol=1e-5))

    return {"estimate": 0.0 if exact else best, "se": se, "lower": limit(_CVS[0], 0), "upper": limit(last, np.inf)}
