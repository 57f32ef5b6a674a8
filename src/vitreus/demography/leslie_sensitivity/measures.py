"""How closely an output follows one input, among random draws."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.stats import rankdata

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Z95

_DEGREE = 6


def ranks_of(values: Floats) -> Floats:
    """From −1 to 1."""
    return (2 * rankdata(values) - 1) / len(values) - 1


def rank_correlation(ranks: Floats, other_ranks: Floats) -> dict[str, Any]:
    """Spearman's ρ, with Fieller's interval."""
    rho, se = np.corrcoef(ranks, other_ranks)[0, 1], np.sqrt(1.06 / (len(ranks) - 3))
    lower, upper = np.tanh(np.arctanh(np.clip(rho, -1 + 1e-15, 1 - 1e-15)) + Z95 * se * np.array([-1, 1]))
    return {"estimate": rho, "se": se * (1 - rho**2), "lower": lower, "upper": upper}


def variance_share(ranks: Floats, output: Floats) -> dict[str, Any]:
    """Var(E[output | input]) / Var(output), as the adjusted R² of a smooth curve in the input's ranks."""
    curves = np.polynomial.legendre.legvander(ranks, _DEGREE)
    left = (output - curves @ np.linalg.lstsq(curves.T @ curves, curves.T @ output)[0]) ** 2
    whole = (output - output.mean()) ** 2
    unexplained = left.sum() / whole.sum() * (len(output) - 1) / (len(output) - _DEGREE - 1)
    se = (left - unexplained * whole).std() / whole.mean() / np.sqrt(len(output))
    estimate, lower, upper = np.clip(1 - unexplained + Z95 * se * np.array([0, -1, 1]), 0, 1)
    return {"estimate": estimate, "se": se, "lower": lower, "upper": upper}
