"""Length at age, and weight at length."""

from __future__ import annotations

from typing import Literal, TypeAlias

from vitreus.biology.arrays import Array, namespace

GrowthModel: TypeAlias = Literal["von_bertalanffy", "gompertz", "logistic"]


def length_at_age(age: Array, linf: Array, k: Array, t0: Array, model: GrowthModel = "von_bertalanffy") -> Array:
    """Mean length L at age a, on one of three curves.

        von Bertalanffy (1938)   L = L∞·(1 − exp(−K(a − t₀)))     Kill (2013), equations 1-3 and 2-4
        Gompertz (1825)          L = L∞·exp(−exp(−K(a − t₀)))
        logistic                 L = L∞/(1 + exp(−K(a − t₀)))

    `t0` is the age at no length for von Bertalanffy's curve, and that of fastest growth for the others.
    """
    xp = namespace(age, linf, k, t0)
    remaining = xp.exp(-k * (age - t0))
    if model == "von_bertalanffy":
        return linf * (1 - remaining)
    return linf * xp.exp(-remaining) if model == "gompertz" else linf / (1 + remaining)


def age_at_length(length: Array, linf: Array, k: Array, t0: Array) -> Array:
    """a = t₀ − ln(1 − L/L∞)/K, the inverse of von Bertalanffy's curve. Infinite for a length that is never reached."""
    xp = namespace(length, linf, k, t0)
    return xp.where(length < linf, t0 - xp.log(xp.maximum(1 - length / linf, 1e-300)) / k, xp.inf)


def weight_at_length(length: Array, log10_a: Array, b: Array) -> Array:
    """W = a·L^b. Kill (2013), equations 1-4 and 2-3, where a and b are p and r."""
    return 10.0**log10_a * length**b


def crowded_length(abundance: Array, maximum: Array, coefficient: Array, power: Array) -> Array:
    """Density-dependent length at one age: L = maximum − coefficient·N^power, for abundance N.

    Fielder (2014), Table 3.2, equation T2.10, after Shuter and Koonce (1977). The form here is that of the
    regression that chapter 3 describes, of ln(maximum − L) on ln N.
    """
    return namespace(abundance).maximum(maximum - coefficient * abundance**power, 0)
