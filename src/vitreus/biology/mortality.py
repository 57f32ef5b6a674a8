"""Survival and catch under competing, continuous causes of death."""

from __future__ import annotations

from typing import Literal, TypeAlias

from vitreus.biology.arrays import Array, namespace

ProcessError: TypeAlias = Literal["all_rates", "total_only", "none"]


def baranov(fishing: Array, total: Array) -> Array:
    """The share of fish caught in a year, by Baranov's catch equation: u = (F/Z)(1 − e^−Z), for Z > 0.

    It is printed in Herbst et al. (manuscript), equation 10.
    """
    return -fishing / total * namespace(fishing, total).expm1(-total)


def yearly_fates(fishing: Array, other: Array, deviation: Array, form: ProcessError) -> tuple[Array, Array]:
    """Survival and exploitation in a year whose total mortality is off by the factor exp(deviation).

    Z = (F + M)·e^ε and S = e^−Z: Herbst et al. (manuscript), equations 4 and 3.

    `other` is every loss but fishing. With `all_rates` fishing rises and falls with the total.
    With `total_only` it does not, so in a mild year the catch can exceed the deaths.
    """
    xp = namespace(fishing, other, deviation)
    factor = xp.ones_like(deviation) if form == "none" else xp.exp(deviation)
    total = (fishing + other) * factor
    return xp.exp(-total), baranov(fishing if form == "total_only" else fishing * factor, total)


def fishing_for_exploitation(exploitation: float, natural: float) -> float:
    """The instantaneous fishing mortality that catches this share (below 1) of the fish."""
    from scipy.optimize import brentq

    # F/Z and 1 - exp(-Z) both pass the square root of the target before this bound.
    ceiling = (natural + 1) / (1 - exploitation**0.5)
    return float(brentq(lambda fishing: baranov(fishing, fishing + natural) - exploitation, 0, ceiling))
