"""The share p of females, as a binomial GLM of categorical terms.

Dower (2020), chapter 1, "Sex Ratio", which models the share of males and prints no equation. Fish with the same level
of every term make one cell. `vitreus.survey.model_selection` ranks the subsets of the terms by AICc.
"""

from __future__ import annotations

from typing import Any

from scipy.special import expit, xlogy

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Z95
from vitreus.inference.regression import Glm, glm


def fit_female_share(design: Floats, females: Floats, sexed: Floats) -> Glm:
    """females ~ Binomial(sexed, p) in each cell, with logit(p) = β₀ + β[year] + β[site] + …"""
    return glm("binomial", design, females, sexed)


def log_likelihood(fit: Glm, females: Floats, sexed: Floats) -> float:
    """Σ females·ln p + males·ln(1 − p): that of single fish, so with no binomial coefficient."""
    return float((xlogy(females, fit.fitted) + xlogy(sexed - females, 1 - fit.fitted)).sum())


def wald_interval(share: float, logit: float, logit_se: float) -> dict[str, Any]:
    """The limits are logit(p) ± 1.96·SE, transformed back. By the delta method, p has the error p(1 − p)·SE."""
    lower, upper = expit([logit - Z95 * logit_se, logit + Z95 * logit_se])
    return {"estimate": share, "se": share * (1 - share) * logit_se, "lower": lower, "upper": upper}
