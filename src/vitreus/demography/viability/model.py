"""Strong and weak year classes passing through a population that starts at equilibrium, and its class of threat.

The model is Kill (2013), chapter 2: n[t + 1] = A[t] n[t] (equation 2-1), where only age-0 survival changes from year to
year. The rest of the Leslie matrix comes from `vitreus.biology.life_table`:

    weight_at_age   L = L∞ (1 − e^(−k (age − t₀))), and W = a L^b           equations 2-4 and 2-3
    schedule_of     female eggs m = max(slope × W + intercept, 0) / 2       equation 2-2
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from vitreus.biology.arrays import Array, Floats
from vitreus.biology.life_table import Schedule

SAFE = "safe"
_CEILING = 1e250  # With no density dependence, a run of good years could overflow.


class Counts(NamedTuple):
    """Replicates, by year: that have ever collapsed, that are below the line, and that are stocked."""

    ever: Array
    in_year: Array
    stocked: Array


class Zone(NamedTuple):
    """A population is in it if its risk reaches `risk` within `years`."""

    name: str
    risk: float
    years: int


def age0_multipliers(
    uniform: Floats, strong_every: float, strong_max: float, stock_after: int | None
) -> tuple[Floats, Array]:
    """Age-0 survival as a multiple of its equilibrium value, and where it was stocked.

    A year is strong with probability 1 / strong_every. The multiple is then Uniform(1, strong_max), and otherwise
    Uniform(0, 1): Kill (2013), chapter 2, "Stochasticity in age-0 survival". Stocking, which forces a strong year,
    is the project's own.

    `uniform` is (year, 2, replicate): for whether a year is strong, and for how strong or weak.
    """
    strong, strength = uniform[:, 0] < 1 / strong_every, uniform[:, 1]
    stocked = np.zeros(strong.shape, bool)
    if stock_after:
        weak_in_a_row = np.zeros(uniform.shape[2], int)
        for year, natural in enumerate(strong):
            stocked[year] = weak_in_a_row >= stock_after
            weak_in_a_row = np.where(natural | stocked[year], 0, weak_in_a_row + 1)
    return np.where(strong | stocked, 1 + (strong_max - 1) * strength, strength), stocked


def relative_numbers(schedule: Schedule, multipliers: Floats) -> Floats:
    """Fish of age 1 and up as a share of the start, as (year, replicate).

    This is Kill (2013), equation 2-1, written for the recruits R of age 1, as a share of their equilibrium number.
    Every older class is an earlier year's recruits, thinned by the survivorship l:

        R[t] = multiplier[t] × Σ l[a] m[a] R[t − a] / Σ l[a] m[a]
        N[t] = Σ l[a] R[t − a + 1] / Σ l[a]
    """

    def shares_oldest_first(by_age: Floats) -> Array:
        return (by_age / np.maximum(by_age.sum(axis=-1, keepdims=True), 1e-300)).T[::-1]

    def weighted(weights: Floats, classes: Floats) -> Array:
        return weights @ classes if weights.ndim == 1 else np.einsum("ar,ar->r", weights, classes)

    # The census is just after spawning, when the oldest fish have died.
    in_census = schedule.ages < np.maximum(schedule.max_age, 2)[..., None]
    egg_shares, fish_shares = shares_oldest_first(schedule.lifetime), shares_oldest_first(schedule.alive * in_census)
    ages = len(schedule.ages)
    recruits, numbers = np.ones((ages + len(multipliers), multipliers.shape[1])), np.empty_like(multipliers)
    for year, multiplier in enumerate(multipliers):
        eggs = weighted(egg_shares, recruits[year : ages + year])
        recruits[ages + year] = np.minimum(multiplier * eggs, _CEILING)
        numbers[year] = weighted(fish_shares, recruits[year + 1 : ages + year + 1])
    return numbers


def count_collapses(numbers: Floats, threshold: float, stocked: Array) -> Counts:
    """Quasi-extinction is N[t] ≤ threshold: Kill (2013), chapter 2, "Stochasticity in age-0 survival".

    Its text counts a replicate from its first collapse on (`ever`), and its program in each year apart (`in_year`).
    """
    below = numbers <= threshold
    return Counts(np.logical_or.accumulate(below).sum(axis=1), below.sum(axis=1), stocked.sum(axis=1))


def zones_of(generation: int) -> list[Zone]:
    """The classes of Mace and Lande (1991), as Kill (2013) gives them in that section."""
    return [
        Zone("critical", 0.5, max(5, 2 * generation)),
        Zone("endangered", 0.2, max(20, 10 * generation)),
        Zone("vulnerable", 0.1, 100),
    ]


def status_of(risks: Floats, zones: list[Zone]) -> str:
    """The gravest class whose zone the curve of risk enters."""
    return next((zone.name for zone in zones if risks[: zone.years].max() >= zone.risk), SAFE)


def longest_safe_interval(strong_every: Sequence[float], statuses: Iterable[str]) -> float:
    """The last of the rising intervals before the first that is not safe. It is blank if that is the shortest."""
    safe = len(list(itertools.takewhile(SAFE.__eq__, statuses)))
    return strong_every[safe - 1] if safe else np.nan
