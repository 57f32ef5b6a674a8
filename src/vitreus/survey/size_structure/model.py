"""Mean length as a Gaussian model of categorical terms, and proportional size distribution (PSD).

Fish with the same level of every term make one cell. `vitreus.survey.model_selection` ranks the subsets of the terms
by AICc.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import proportion
from vitreus.inference.regression import gaussian_log_likelihood, least_squares, standard_errors


class LengthFit(NamedTuple):
    """Each cell's fitted mean length and its SE. `parameters` counts σ."""

    means: Floats
    errors: Floats
    df: int
    log_likelihood: float
    parameters: int


def fit_mean_length(design: Floats, means: Floats, counts: Floats, within: float) -> LengthFit:
    """L = β₀ + β[year] + β[sex] + … + ε, with ε ~ Normal(0, σ²).

    Dower (2020), chapter 1, "Size structure", which prints no equation. The cells' means, weighted by their counts,
    give the same fit as single fish do once the sum of squares `within` cells is added.
    """
    line, n = least_squares(design, means, counts), int(counts.sum())
    rss, df = line.rss + within, n - design.shape[1]
    fitted = np.array([cell @ line.coefficients for cell in design])
    errors = standard_errors(design, line.unscaled * rss / (df or np.nan))
    return LengthFit(fitted, errors, df, gaussian_log_likelihood(round(rss, 9), n), len(line.coefficients) + 1)


def psd(of_size: int, of_stock_size: int) -> dict[str, Any]:
    """PSD-X = 100 × fish of length X and up / fish of stock length and up, with Wilson's interval.

    X is the quality, preferred, memorable or trophy length of Gabelhouse (1984). Ogle (2016), chapter 6.
    """
    return {end: 100 * value for end, value in proportion(of_size, of_stock_size).items()}
