"""The weight-length relationship and relative weight, for weight W in g and length L in mm.

The curve W = a·L^b is `vitreus.biology.growth.weight_at_length`.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import weight_at_length
from vitreus.inference.regression import Line, least_squares, standard_errors, with_intercept


def fit_weight_length(lengths: Floats, weights: Floats) -> Line:
    """log₁₀W = log₁₀a + b·log₁₀L, by least squares: the logarithm of Kill (2013), equation 1-4."""
    return least_squares(with_intercept(np.log10(lengths)), np.log10(weights))


def standard_weights(lengths: Floats, standard: Mapping[str, float]) -> Floats:
    """log₁₀Ws = log₁₀a + b·log₁₀L. For walleye, −5.453 + 3.180·log₁₀L from 150 mm up (Murphy et al. 1990)."""
    weights: Floats = weight_at_length(lengths, standard["log10_a"], standard["b"])
    return weights


def relative_weights(weights: Floats, standards: Floats) -> Floats:
    """Wr = 100·W/Ws. Wege and Anderson (1978)."""
    return 100 * weights / standards


def find_outliers(lengths: Floats, line: Line) -> NDArray[np.bool_]:
    """The fish whose externally studentised residual is beyond the two-sided 5% Bonferroni bound on t.

    With residual e and leverage h, t² = [e²/(1 − h)]/s², where s² is the residual variance without that fish.
    """
    if line.df < 3 or line.variance < 1e-12:
        return np.zeros(len(lengths), bool)
    leverage = standard_errors(with_intercept(np.log10(lengths)), line.unscaled) ** 2
    own_rss = line.residuals**2 / np.maximum(1 - leverage, 1e-12)
    bound = stdtrit(line.df - 1, 1 - 0.025 / len(lengths))
    outlying: NDArray[np.bool_] = own_rss > bound**2 * (line.rss - own_rss) / (line.df - 1)
    return outlying
