"""Yield per recruit and the spawning potential ratio under a size regulation. Every value may be an array.

One year class is followed in continuous time (Beverton and Holt 1957; Ricker 1975). It shares these:

    biology.growth.age_at_length     the inverse of L = L∞ (1 − e^(−k (t − t₀)))     Kill (2013), equation 1-3
    biology.growth.weight_at_length  W = a L^b                                       Kill (2013), equation 1-4
    biology.life_table.schedule_of   female eggs = max(slope × W + intercept, 0) / 2 Kill (2013), equation 2-2
    biology.mortality.baranov        the share caught = F / Z × (1 − e^(−Z))         Baranov (1918)
"""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

import numpy as np
from scipy.special import hyp2f1

from vitreus.biology.arrays import Array, Floats
from vitreus.biology.growth import age_at_length, length_at_age, weight_at_length
from vitreus.biology.life_table import LifeHistory, max_age_of, schedule_of
from vitreus.biology.mortality import baranov

LOW_SPR = 0.3
"""A rule of thumb for the least spawning potential ratio that is safe."""


class Regulation(NamedTuple):
    """Fish are kept from `minimum`, except between `low` and `high`."""

    minimum: Array
    low: float = np.inf
    high: float = np.inf


class PerRecruit(NamedTuple):
    """For each recruit. The yield is in g."""

    weight: Floats
    harvested: Floats
    released_dead: Floats
    spr: Floats


def per_recruit(
    life: LifeHistory, rule: Regulation, fishing: Array, release_mortality: float, catchable: float
) -> PerRecruit:
    """Yield = ∫ F N(t) W(t) dt over the legal ages, and SPR = Σ eggs with fishing / Σ eggs without.

    Beverton and Holt (1957). The mean length divides the catchable ages into four spans: below the minimum, legal,
    in the protected slot, and legal again. Z is M + F in a legal span, and M + F × release_mortality in the others.
    No fish is caught below the `catchable` length, whatever the rule. `life` is as `unfished` gives it.
    """
    schedule, natural = schedule_of(life), life["natural_mortality"]
    minimum = np.maximum(rule.minimum, catchable)
    lengths = (catchable, minimum, np.maximum(rule.low, minimum), np.maximum(rule.high, minimum), np.inf)
    ages = [
        np.clip(age_at_length(length, life["linf"], life["k"], life["t0"]), 0, life["max_age"]) for length in lengths
    ]
    alive, weight, harvested, released_dead = np.exp(-natural * ages[0]), 0.0, 0.0, 0.0
    survived_fishing = 1.0  # To each whole age.
    for (start, end), legal in zip(itertools.pairwise(ages), (False, True, False, True), strict=True):
        rate = fishing * (1 if legal else release_mortality)
        total, years = natural + rate, end - start
        killed, survival = alive * baranov(rate * years, np.maximum(total * years, 1e-300)), np.exp(-total * years)
        if legal:
            harvested = harvested + killed
            biomass_years = _biomass_from(life, start, total) - survival * _biomass_from(life, end, total)
            weight = weight + alive * rate * np.where(years > 0, biomass_years, 0)
        else:
            released_dead = released_dead + killed
        years_exposed = np.clip(schedule.ages - np.asarray(start)[..., None], 0, np.asarray(years)[..., None])
        survived_fishing = survived_fishing * np.exp(-np.asarray(rate)[..., None] * years_exposed)
        alive = alive * survival
    eggs = schedule.lifetime
    spr = (eggs * survived_fishing).sum(axis=-1) / np.maximum(eggs.sum(axis=-1), 1e-300)
    return PerRecruit(*np.broadcast_arrays(weight, harvested, released_dead, spr))


def _biomass_from(life: LifeHistory, age: Array, total: Array) -> Array:
    """∫ W(t) e^(−Z (t − age)) dt from this age on = W∞ / Z × ₂F₁(−b, Z/k; Z/k + 1; e^(−k (age − t₀))).

    This is the incomplete beta function of Jones (1957), in a form that cannot overflow.
    """
    winf = weight_at_length(life["linf"], np.log10(life["weight_a"]), life["weight_b"])
    to_grow, ratio = np.minimum(np.exp(-life["k"] * (age - life["t0"])), 1), total / life["k"]
    return winf * hyp2f1(-life["weight_b"], ratio, ratio + 1, to_grow) / total


def chances_of_most(yields: Floats) -> Floats:
    """From (regulation, draw), the share of draws in which none yields more. All meet the same life histories."""
    return np.asarray((yields >= yields.max(axis=0) * (1 - 1e-9)).mean(axis=1))


def unfished(life: LifeHistory) -> dict[str, Any]:
    """The life history with survival e^(−M), and the `max_age` that follows from that unless one is given."""
    own = {**life, "survival": np.exp(-life["natural_mortality"])}
    return own | {"max_age": max_age_of(own)}


def length_at_max_age(life: LifeHistory) -> float:
    """The mean length of the oldest fish, beyond which a limit is never reached."""
    return float(length_at_age(unfished(life)["max_age"], life["linf"], life["k"], life["t0"]))


def present_fishing(life: LifeHistory) -> Array:
    """F = Z − M, with Z = −ln survival from a catch curve. It is negative if there is none, or the two disagree."""
    return -np.log(life.get("survival", 1)) - life["natural_mortality"]
