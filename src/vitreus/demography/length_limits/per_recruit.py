"""One year class through its life under a size regulation, in continuous time. Every value may be an array."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np
from scipy.special import hyp2f1

from vitreus.biology.arrays import Array, Floats
from vitreus.biology.growth import age_at_length, weight_at_length
from vitreus.biology.mortality import baranov
from vitreus.demography.schedules import Life, schedule_of

_USUALLY_CAUGHT = 250.0


class Regulation(NamedTuple):
    """Fish are kept from `least`, except between `low` and `high`."""

    least: Array
    low: float = np.inf
    high: float = np.inf


class Outcome(NamedTuple):
    """For each recruit. The yield is in g."""

    weight: Floats
    harvested: Floats
    released_dead: Floats
    spr: Floats


def per_recruit(
    life: Life, rule: Regulation, fishing: Array, release_mortality: float, catchable: float | None
) -> Outcome:
    """`life` has `max_age`, and its `survival` is e^−M."""
    schedule, natural = schedule_of(life), life["natural_mortality"]
    least = np.maximum(rule.least, catchable or 0)
    lengths = (
        np.minimum(_USUALLY_CAUGHT, least) if catchable is None else catchable,
        least,
        np.maximum(rule.low, least),
        np.maximum(rule.high, least),
        np.inf,
    )
    ages = [
        np.clip(age_at_length(length, life["linf"], life["k"], life["t0"]), 0, life["max_age"]) for length in lengths
    ]
    alive, weight, harvested, wasted, spared = np.exp(-natural * ages[0]), 0.0, 0.0, 0.0, 1.0
    for (start, end), legal in zip(itertools.pairwise(ages), (False, True, False, True), strict=True):
        rate = fishing * (1 if legal else release_mortality)
        total, years = natural + rate, end - start
        killed, left = alive * baranov(rate * years, np.maximum(total * years, 1e-300)), np.exp(-total * years)
        if legal:
            harvested = harvested + killed
            weight = weight + alive * rate * np.where(
                years > 0, _weight_ahead(life, start, total) - left * _weight_ahead(life, end, total), 0
            )
        else:
            wasted = wasted + killed
        exposed = np.clip(schedule.ages - np.asarray(start)[..., None], 0, np.asarray(years)[..., None])
        alive, spared = alive * left, spared * np.exp(-np.asarray(rate)[..., None] * exposed)
    eggs = schedule.lifetime
    return Outcome(
        *np.broadcast_arrays(
            weight, harvested, wasted, (eggs * spared).sum(axis=-1) / np.maximum(eggs.sum(axis=-1), 1e-300)
        )
    )


def _weight_ahead(life: Life, age: Array, total: Array) -> Array:
    """∫ weight × survival from this age on: Jones's incomplete beta function, in a form that cannot overflow."""
    largest = weight_at_length(life["linf"], np.log10(life["weight_a"]), life["weight_b"])
    to_grow, ratio = np.minimum(np.exp(-life["k"] * (age - life["t0"])), 1), total / life["k"]
    return largest * hyp2f1(-life["weight_b"], ratio, ratio + 1, to_grow) / total
