"""Mean length as a Gaussian model of categorical terms, and proportional size distribution (PSD).

Fish with the same level of every term make one cell. `vitreus.survey.model_selection` ranks the subsets of the terms
by AICc. Netted fish may each have a weight w, of 1 over their retention.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import proportion
from vitreus.inference.regression import gaussian_log_likelihood, least_squares, standard_errors
from vitreus.survey.retention import Retention


class LengthFit(NamedTuple):
    """Each cell's fitted mean length and its SE. `parameters` counts σ."""

    means: Floats
    errors: Floats
    df: Any
    log_likelihood: float
    parameters: int


def fit_mean_length(design: Floats, means: Floats, counts: Floats, within: float) -> LengthFit:
    """L = β₀ + β[year] + β[sex] + … + ε, with ε ~ Normal(0, σ²).

    Dower (2020), chapter 1, "Size structure", which prints no equation. The cells' means, weighted by their counts,
    give the same fit as single fish do once the sum of squares `within` cells is added.
    """
    line, n = least_squares(design, means, counts), max(round(counts.sum()), 1)
    rss, df = line.rss + within, n - design.shape[1]
    fitted = np.array([cell @ line.coefficients for cell in design])
    errors = standard_errors(design, line.unscaled * rss / (df if df > 0 else np.nan))
    return LengthFit(fitted, errors, df, gaussian_log_likelihood(round(rss, 9), n), len(line.coefficients) + 1)


def psd(of_size: float, of_stock_size: float) -> dict[str, Any]:
    """PSD-X = 100 × fish of length X and up / fish of stock length and up, with Wilson's interval.

    X is the quality, preferred, memorable or trophy length of Gabelhouse (1984). Ogle (2016), chapter 6.
    """
    return {end: 100 * value for end, value in proportion(of_size, of_stock_size).items()}


def worth(lengths: Floats, weights: Floats, cells: NDArray[np.intp]) -> Floats:
    """The weights, scaled to sum to the size of a random sample whose mean is as sure: s²·(Σw)²/Σw²e².

    Kish's size would be too large, since the heaviest weights are on the lengths farthest from the mean.
    """
    squares = (lengths - (np.bincount(cells, weights * lengths) / np.bincount(cells, weights))[cells]) ** 2 + 1e-12
    scaled: Floats = weights * (weights @ squares) / (weights**2 @ squares)
    return scaled


def with_net_errors(
    fit: LengthFit, design: Floats, lengths: Floats, weights: Floats, cells: NDArray[np.intp], retention: Retention
) -> LengthFit:
    """The fit with SEs from each fish's influence on it (Binder 1983), and from the drawn selectivity curves.

    The degrees of freedom are Satterthwaite's, and are few where a few fish carry much of the weight.
    """
    unscaled = np.linalg.inv((design.T * np.bincount(cells, weights)) @ design)
    on_cell = design @ unscaled @ design.T
    pulls = weights * (lengths - fit.means[cells])
    own = pulls**2 / np.maximum(1 - weights * np.diag(on_cell)[cells], 1e-9)
    sampling = on_cell**2 @ np.bincount(cells, own)
    of_curve = retention.errors(lengths, weights, pulls[:, None] * design[cells]) @ unscaled @ design.T
    variance = sampling + (of_curve**2).mean(axis=0)
    df = np.minimum(
        variance**2 / (on_cell**4 @ np.bincount(cells, own**2) / 3 + 1e-300), len(lengths) - design.shape[1]
    )
    return fit._replace(errors=np.where(df > 0, np.sqrt(variance), np.nan), df=df)


def weighted_psd(lengths: Floats, size: float, retention: Retention) -> dict[str, Any]:
    """PSD-X among fish of stock length and up, with Wilson's interval on the sample size p(1 − p)/Var(p).

    Korn and Graubard (1998). Where all or none reach the size, the other side's weight is that at the size itself.
    """
    weights, reaches = retention.weights(lengths), lengths >= size
    share = float(weights @ reaches / weights.sum())
    if reaches.all() or not reaches.any():
        count = weights.sum() / max(retention.weights(np.array([size]))[0], weights @ weights / weights.sum())
        return psd(count * bool(reaches[0]), count)
    influence = weights * (reaches - share) / weights.sum()
    variance = influence @ influence + (retention.errors(lengths, weights, influence[:, None]) ** 2).mean()
    count = share * (1 - share) / variance
    return psd(share * count, count)
