"""The maturity ogive: the share p of fish that are mature at a length or age x.

This is the standard logistic regression. None of the project's source documents prints it.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import logit

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import plus_minus
from vitreus.inference.regression import Glm, glm, standard_errors, with_intercept


def fit_ogive(sizes: Floats, mature: Floats, total: Floats) -> Glm:
    """logit(p) = α + β·x, a binomial GLM of the number mature among the total at each x."""
    return glm("binomial", with_intercept(sizes), mature, total)


def size_at_maturity(fit: Glm, share: float) -> dict[str, Any]:
    """x = (logit(p) − α)/β, so L50 = −α/β. Its SE is by the delta method, with gradient −(1, x)/β."""
    intercept, slope = fit.coefficients
    size = (logit(share) - intercept) / slope
    return plus_minus(size, standard_errors(np.array([1, size]) / slope, fit.covariance))
