"""Yield and spawning biomass per recruit, and the fishing mortalities that mark them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from vitreus.assessment.catch_at_age.model.data import State
from vitreus.assessment.catch_at_age.model.design import Biology
from vitreus.biology.arrays import Array, Floats
from vitreus.biology.cohorts import per_recruit, spawners
from vitreus.biology.mortality import baranov

RECENT_YEARS = 3
HIGHEST_F = 5.0
POINT_NAMES = {"f35": "F35%", "f40": "F40%", "f01": "F0.1", "fmax": "Fmax"}


def recent(values: Array) -> Array:
    """The mean of (..., year, age) over the last years."""
    return values[..., -RECENT_YEARS:, :].mean(axis=-2)


def fishing_pattern(fishing: Array, reported: Array) -> Array:
    """The last years' F at age, from (..., year, age), scaled to a mean of 1 over the reported ages."""
    # A fishery that has been closed lately is taken with the pattern that it had.
    pattern = recent(fishing) + 1e-9 * fishing.mean(axis=-2)
    return pattern / np.maximum(pattern @ reported / reported.sum(), 1e-100)[..., None]


def per_recruit_curves(state: State, biology: Biology) -> Callable[[Array], tuple[Array, Array]]:
    """From F, as the mean over the reported ages, to yield per recruit and the share of unfished SSB per recruit.

    Y/R = Σ l[a] × F[a] / Z[a] × (1 − exp(−Z[a])) × weight[a], and SSB/R = Σ l[a] × survival to spawning × fecundity[a],
    where l is `biology.cohorts.per_recruit`. Fielder (2014) has no reference points of this kind.
    """
    pattern, natural = fishing_pattern(state.fishing.sum(axis=-3), biology.reported), recent(state.natural)
    weight, fecundity, fishing_before, natural_before = map(recent, biology[1:5])

    def curves(level: Array) -> tuple[Array, Array]:
        rates = np.asarray(level)[..., None] * pattern
        numbers = per_recruit(rates + natural)
        spawning = spawners(numbers, rates, natural, fishing_before, natural_before)
        return (numbers * baranov(rates, rates + natural)) @ weight, spawning @ fecundity

    unfished = curves(0.0)[1]
    return lambda level: ((both := curves(level))[0], both[1] / unfished)


def reference_points(state: State, biology: Biology) -> dict[str, Floats]:
    """F at 35% and 40% of unfished SSB/R, and where the slope of Y/R falls to a tenth of its first value and to 0.

    Each is blank where no F up to `HIGHEST_F` reaches it.
    """
    curves, none = per_recruit_curves(state, biology), np.zeros(state.total.shape[:-2])

    def slope(level: Array) -> Array:
        # A complex step gives the derivative with no rounding error.
        return curves(level + 1e-20j)[0].imag * 1e20

    def falls_to(function: Callable[[Array], Array], target: Array) -> Floats:
        # Yield can rise again at a high F, so the first crossing is bracketed before it is halved down to.
        low, high = none + 0.0, none + np.nan
        for level in np.geomspace(0.02, HIGHEST_F, 20):
            high = np.where(np.isnan(high) & (function(none + level) <= target), level, high)
            low = np.where(np.isnan(high), level, low)
        found, high = np.isfinite(high), np.nan_to_num(high, nan=HIGHEST_F)
        for _ in range(42):
            above = function(middle := (low + high) / 2) > target
            low, high = np.where(above, middle, low), np.where(above, high, middle)
        return np.where(found, high, np.nan)

    return {
        "f35": falls_to(lambda level: curves(level)[1], 0.35),
        "f40": falls_to(lambda level: curves(level)[1], 0.40),
        "f01": falls_to(slope, 0.1 * slope(none)),
        "fmax": falls_to(slope, 0.0),
    }
