"""Year classes, strong and weak, passing through a population that starts at equilibrium."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vitreus.biology.arrays import Array, Floats
from vitreus.demography.schedules import Schedule

_CEILING = 1e250  # With no density dependence, a run of good years could overflow.


class Counts(NamedTuple):
    """Replicates, by year: that have ever collapsed, that are below the line, and that are stocked."""

    ever: Array
    in_year: Array
    stocked: Array


def multiples(luck: Floats, strong_every: float, strong_max: float, stock_after: int | None) -> tuple[Floats, Array]:
    """Age-0 survival as a multiple of its equilibrium value, and where it was stocked.

    `luck` is uniform, as (year, 2, replicate): for whether a year is strong, and for how strong or weak.
    """
    strong, stocked = luck[:, 0] < 1 / strong_every, np.zeros(luck[:, 0].shape, bool)
    if stock_after:
        run = np.zeros(luck.shape[2], int)
        for year, own in enumerate(strong):
            stocked[year] = run >= stock_after
            run = np.where(own | stocked[year], 0, run + 1)
    return np.where(strong | stocked, 1 + (strong_max - 1) * luck[:, 1], luck[:, 1]), stocked


def relative_numbers(schedule: Schedule, factors: Floats) -> Floats:
    """Fish of age 1 and up as a share of the start, as (year, replicate).

    This is the Leslie matrix, applied to the fish of age 1 alone: every older class is one of those, thinned.
    """
    ages = len(schedule.ages)
    counted = schedule.alive * (schedule.ages < np.maximum(schedule.max_age, 2)[..., None])
    parents, standing = (
        (own / np.maximum(own.sum(axis=-1, keepdims=True), 1e-300)).T[::-1] for own in (schedule.lifetime, counted)
    )

    def weighted(weights: Floats, classes: Floats) -> Array:
        return weights @ classes if weights.ndim == 1 else np.einsum("ar,ar->r", weights, classes)

    classes, numbers = np.ones((ages + len(factors), factors.shape[1])), np.empty_like(factors)
    for year, factor in enumerate(factors):
        classes[ages + year] = np.minimum(factor * weighted(parents, classes[year : ages + year]), _CEILING)
        numbers[year] = weighted(standing, classes[year + 1 : ages + year + 1])
    return numbers


def count_collapses(numbers: Floats, threshold: float, stocked: Array) -> Counts:
    below = numbers <= threshold
    return Counts(np.logical_or.accumulate(below).sum(axis=1), below.sum(axis=1), stocked.sum(axis=1))
