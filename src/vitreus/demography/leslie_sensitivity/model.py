"""Life histories drawn at random, λ for each, and how closely λ follows each input: Kill (2013), chapter 1.

λ is that of the Leslie matrix of its equation 1-1. It comes from `vitreus.biology.life_table`:

    max_age_of      last age = ⌊−ln 0.01 / (1 − s)⌋ + 1                     equation 1-2
    weight_at_age   L = L∞ (1 − e^(−k (age − t₀))), and W = a L^b           equations 1-3 and 1-4
    schedule_of     female eggs m = max(slope × W + intercept, 0) / 2       equation 2-2
    growth_rate     Σ s₀ s^(age − 1) m λ^(−age) = 1                         the Euler-Lotka equation
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.stats import rankdata

from vitreus.biology import life_table
from vitreus.biology.arrays import Array, Floats
from vitreus.core.results.estimates import Z95
from vitreus.core.streams import stream

# Kill's table 2-1. The thesis does not print its own line of t0 on k.
_T0_SLOPE, _T0_INTERCEPT = np.polyfit([0.19, 0.21, 0.08, 0.05, 0.7282], [-2.33, -2.48, -2.91, -4.37, -0.6848], 1)
# A line passes through `mean` where the value that it follows is `at`. Those points are ours.
WALLEYE: dict[str, dict[str, float]] = {
    "survival": {"mean": 0.5155, "sd": 0.1427, "min": 0.0001, "max": 0.99},
    "k": {"mean": 0.24, "half_width": 0.08},
    "linf": {"mean": 700, "at": 0.24, "slope": -810, "sd": 105, "min": 600},
    "t0": {"mean": _T0_INTERCEPT, "at": 0, "slope": _T0_SLOPE, "sd": 0},
    "weight_b": {"mean": 3.14, "sd": 0.24},
    "weight_a": {"mean": 10**-5.453, "at": 3.18, "slope": -2.64, "sd": 0.05},
}
FOLLOWS = {"linf": "k", "t0": "k", "weight_a": "weight_b"}
Distributions = dict[str, dict[str, float]]
_DEGREE = 6


def draw_life_histories(
    given: Distributions,
    fixed: Mapping[str, Any],
    linked: Mapping[str, Floats],
    eggs_spread: float,
    count: int,
    seed: int,
) -> dict[str, Any]:
    """Survival and b are normal, and k and the eggs' line uniform. L∞ and t₀ follow k, and log₁₀ a follows b.

    Kill (2013), chapter 1, "Model development", with the uniform distributions of its appendix 1.
    A trait in `linked` takes those draws instead, and one with no distribution keeps its value in `fixed`.
    """

    def normal(name: str, mean: Any) -> Floats:
        return mean + given[name]["sd"] * stream(seed, name).standard_normal(count)  # type: ignore[no-any-return]

    def line(name: str, mean: float) -> Floats:
        return normal(name, mean + given[name]["slope"] * (life[FOLLOWS[name]] - given[name]["at"]))

    life, own, k = dict(fixed), given["survival"], given["k"]
    life["survival"] = linked.get("survival", normal("survival", own["mean"]).clip(own["min"], own["max"]))
    # Fish that live long grow slowly.
    deviation = life["survival"] - own["mean"]
    low, high = np.where(deviation < -own["sd"], 0, -1), np.where(deviation > own["sd"], 0, 1)
    life["k"] = linked.get("k", k["mean"] + k["half_width"] * stream(seed, "k").uniform(low, high))
    life["linf"] = linked.get("linf", np.maximum(line("linf", given["linf"]["mean"]), given["linf"]["min"]))
    life["t0"] = linked.get("t0", line("t0", given["t0"]["mean"]))
    life["weight_b"] = linked.get("weight_b", normal("weight_b", given["weight_b"]["mean"]))
    life["weight_a"] = linked.get("weight_a", 10 ** line("weight_a", np.log10(given["weight_a"]["mean"])))
    for name in ("eggs_per_gram", "eggs_intercept"):
        life[name] = life[name] * stream(seed, name).uniform(1 - eggs_spread, 1 + eggs_spread, count)
    return life


def lifetime_eggs(life: Mapping[str, Any], count: int) -> list[tuple[Array, Floats]]:
    """The draws that share a last age, with their s^(age − 1) m. A few long lives then do not pad all the others."""
    oldest, groups = np.broadcast_to(life_table.max_age_of(life), count), []
    for age in np.unique(oldest):
        members = np.flatnonzero(oldest == age)
        own = {name: value[members] if np.ndim(value) else value for name, value in life.items()}
        groups.append((members, life_table.schedule_of(own).lifetime))
    return groups


def growth_rates(groups: Sequence[tuple[Array, Floats]], age0_survival: Floats) -> Floats:
    """Each draw's λ, from `lifetime_eggs` and its s₀."""
    growth = np.empty(len(age0_survival))
    for members, eggs in groups:
        growth[members] = life_table.growth_rate(age0_survival[members, None] * eggs)
    return growth


def ranks_of(values: Floats) -> Floats:
    """From −1 to 1."""
    return (2 * rankdata(values) - 1) / len(values) - 1


def rank_correlation(ranks: Floats, other_ranks: Floats) -> dict[str, Any]:
    """Spearman's ρ, the correlation of ranks: Kill (2013), chapter 1, "Sensitivity analysis".

    The interval takes artanh ρ as normal with variance 1.06 / (n − 3) (Fieller and others 1957).
    """
    rho, se = np.corrcoef(ranks, other_ranks)[0, 1], np.sqrt(1.06 / (len(ranks) - 3))
    lower, upper = np.tanh(np.arctanh(np.clip(rho, -1 + 1e-15, 1 - 1e-15)) + Z95 * se * np.array([-1, 1]))
    return {"estimate": rho, "se": se * (1 - rho**2), "lower": lower, "upper": upper}


def variance_share(ranks: Floats, output: Floats) -> dict[str, Any]:
    """Var(E[output | input]) / Var(output), as the adjusted R² of a smooth curve in the input's ranks.

    This first-order index is not in the thesis, and this estimator of it is the project's own.
    """
    curves = np.polynomial.legendre.legvander(ranks, _DEGREE)
    residual = (output - curves @ np.linalg.lstsq(curves.T @ curves, curves.T @ output)[0]) ** 2
    total = (output - output.mean()) ** 2
    unexplained = residual.sum() / total.sum() * (len(output) - 1) / (len(output) - _DEGREE - 1)
    se = (residual - unexplained * total).std() / total.mean() / np.sqrt(len(output))
    estimate, lower, upper = np.clip(1 - unexplained + Z95 * se * np.array([0, -1, 1]), 0, 1)
    return {"estimate": estimate, "se": se, "lower": lower, "upper": upper}
