"""Stock and recruitment."""

from __future__ import annotations

from vitreus.biology.arrays import Array, namespace


def ricker(stock: Array, alpha: Array, beta: Array, deviation: Array = 0.0) -> Array:
    """Recruits R = α·S·exp(−β·S + deviation), from a stock S. Ricker (1954).

    Herbst et al. (manuscript), equation 7. Its logarithm, with a covariate, is Fielder (2014), Table 3.2,
    equation T2.5.
    """
    return alpha * stock * namespace(stock, alpha, beta, deviation).exp(deviation - beta * stock)


def ricker_equilibrium(alpha: Array, beta: Array, survival: Array) -> Array:
    """The steady number of adults, recruits included, when each year's survivors are the stock.

    N = ln(α·s/(1 − s))/(β·s) for survival s, this project's solution of N = s·N + ricker(s·N). Zero where recruits
    cannot replace deaths even at low density.
    """
    xp = namespace(alpha, beta, survival)
    return xp.log(xp.maximum(alpha * survival / (1 - survival), 1.0)) / (beta * survival)


def beverton_holt(stock: Array, alpha: Array, beta: Array, deviation: Array = 0.0) -> Array:
    """Recruits R = α·S/(1 + β·S)·exp(deviation), from a stock S. Beverton and Holt (1957)."""
    return alpha * stock / (1 + beta * stock) * namespace(stock, alpha, beta, deviation).exp(deviation)
