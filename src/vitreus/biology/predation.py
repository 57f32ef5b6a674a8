"""A prey fish, and what its predators take of it."""

from __future__ import annotations

from vitreus.biology.arrays import Array


def holling(prey: Array, attack_rate: Array, handling: Array) -> Array:
    """Prey that one predator eats in a day at density A: a A / (1 + a h A).

    Holling's (1959) type II functional response, as in Fielder (2014), table 3.2, equation T2.8.
    """
    return attack_rate * prey / (1 + attack_rate * handling * prey)


def surplus(prey: Array, growth: Array, capacity: Array) -> Array:
    """A year's logistic surplus production, R A (1 − A / k): Fielder (2014), table 3.2, equation T2.7."""
    return growth * prey * (1 - prey / capacity)
