"""Survival and fecundity at each age, and the growth rate that they imply. Any value may be an array of draws.

Equation numbers are those of Kill (2013), A population model for walleye in Nebraska irrigation reservoirs.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Array, Floats
from vitreus.biology.growth import length_at_age, weight_at_length

LifeHistory = Mapping[str, Any]
_FEMALE = 0.5


class Schedule(NamedTuple):
    """As (..., age), from age 1. `alive` is for each fish of age 1, and is 0 past the last spawning."""

    ages: Array
    alive: Floats
    daughters: Floats
    max_age: Array

    @property
    def lifetime(self) -> Floats:
        """The female eggs laid at each age, for each fish of age 1."""
        return self.alive * self.daughters


def max_age_of(life: LifeHistory) -> Array:
    """`max_age`, or else ⌊−ln 0.01 / (1 − s)⌋ + 1: Kill (2013), equation 1-2, taken to the next whole age."""
    if life.get("max_age") is not None:
        return np.asarray(life["max_age"], int)
    return (np.floor(-np.log(0.01) / (1 - np.asarray(life["survival"]))) + 1).astype(int)


def weight_at_age(life: LifeHistory, ages: Array) -> Floats:
    """W = a L^b, with L = L∞ (1 − e^(−k (age − t₀))): Kill (2013), equations 1-4 and 1-3."""
    linf, k, t0, a, b = (np.asarray(life[name])[..., None] for name in ("linf", "k", "t0", "weight_a", "weight_b"))
    weights: Floats = weight_at_length(np.maximum(length_at_age(ages, linf, k, t0), 0), np.log10(a), b)
    return weights


def schedule_of(life: LifeHistory) -> Schedule:
    """Survivorship from age 1 is s^(age − 1), and a mature female lays max(slope × W + intercept, 0) / 2 female eggs.

    The second is Kill (2013), equation 2-2, with `maturity_age` in place of its age 2. That subtracts the
    intercept, which here carries its own sign.
    """
    max_age = max_age_of(life)
    ages = np.arange(1, max_age.max() + 1)
    survival, slope, intercept, maturity_age = (
        np.asarray(life[name])[..., None] for name in ("survival", "eggs_per_gram", "eggs_intercept", "maturity_age")
    )
    mature = ages >= maturity_age
    eggs = np.maximum(slope * weight_at_age(life, ages) + intercept, 0) * mature
    alive = np.where(ages <= max_age[..., None], survival ** (ages - 1.0), 0)
    return Schedule(ages, alive, _FEMALE * eggs, max_age)


def growth_rate(offspring: Floats) -> Floats:
    """λ, from the Euler-Lotka equation: Σ λ^(−age) × offspring[age] = 1.

    `offspring` is (..., age), from age 1, for each newborn. λ is the dominant eigenvalue of the Leslie matrix of
    Kill (2013), equation 1-1, and 0 for a life history that never breeds.
    """
    ages, breeds = np.arange(1, offspring.shape[-1] + 1), np.asarray(offspring.any(axis=-1))
    with np.errstate(divide="ignore"):
        logs, log_lambda = np.log(np.where(breeds[..., None], offspring, 1)), np.zeros(breeds.shape)
    # The logarithm of the equation is convex and falling in ln λ, so Newton's method cannot go astray.
    for _ in range(100):
        terms = logs - log_lambda[..., None] * ages
        largest = terms.max(axis=-1)
        weights = np.exp(terms - largest[..., None])
        total = weights.sum(axis=-1)
        step = (largest + np.log(total)) * total / (weights @ ages)
        log_lambda = log_lambda + step
        if np.abs(step).max() < 1e-12:
            break
    return np.exp(log_lambda) * breeds
