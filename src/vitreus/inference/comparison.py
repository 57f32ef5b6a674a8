"""Comparing models by DIC and by leave-one-out cross-validation."""

from __future__ import annotations

import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vitreus.core.notes import Notes
from vitreus.core.wording import counted

HIGH_PARETO_K = 0.7


class Loo(NamedTuple):
    elpd: float
    se: float
    high_k: int
    """How many observations are too influential for the approximation."""
    pointwise: NDArray[np.float64]


def dic(deviance: NDArray[np.float64]) -> tuple[float, float]:
    """The mean deviance plus half its variance, and the Monte Carlo error of that, from (chain, draw)."""
    from arviz_stats.base.array import array_stats

    terms = deviance + (deviance - deviance.mean()) ** 2 / 2
    return float(deviance.mean() + deviance.var(ddof=1) / 2), float(array_stats.mcse(terms))


def loo(log_likelihood: NDArray[np.floating]) -> Loo:
    """Pareto-smoothed importance sampling on a pointwise log likelihood of (draw, observation)."""
    from arviz_stats.base.array import array_stats

    elpd, high_k = np.empty(log_likelihood.shape[1]), 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A high k is counted below.
        for index, column in enumerate(log_likelihood.T):
            if np.ptp(column) < 1e-9:
                elpd[index] = column[0]
                continue
            try:
                elpd[index], k, _ = array_stats.loo(column[None].astype(float))
            except ValueError:  # Stuck chains, or very few draws, leave no tail to smooth.
                elpd[index], k = np.log(len(column)) - np.logaddexp.reduce(-column.astype(float)), np.inf
            high_k += not k <= HIGH_PARETO_K
    return Loo(float(elpd.sum()), float(np.sqrt(elpd.size * elpd.var())), high_k, elpd)


def stacking_weights(pointwise: NDArray[np.float64]) -> NDArray[np.float64]:
    """The mixture of models that best predicts each observation left out: it maximises Σᵢ ln Σₖ wₖ·exp(elpd[k,i])."""
    from scipy.optimize import minimize

    densities, models = np.exp(pointwise - pointwise.max(axis=0)), len(pointwise)

    def cost(weights: Any, /) -> tuple[float, Any]:
        # With their sum as a penalty, the best weights sum to one of themselves.
        mixture = weights @ densities + 1e-12
        return weights.sum() - np.log(mixture).mean(), 1 - (densities / mixture).mean(axis=1)

    options: Any = {"ftol": 1e-14, "gtol": 1e-9}
    start, bounds = np.full(models, 1 / models), [(0, None)] * models
    found = minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    weights: NDArray[np.float64] = found.x / found.x.sum()
    return weights


def note_high_k(most: int, notes: Notes) -> None:
    """`most` is the largest `high_k` among the models."""
    if most:
        notes.inform(
            "loo_unreliable",
            f"The leave-one-out score is rough: {counted(most, 'count sways', 'counts sway')} a fit too much for it "
            f"(Pareto k over {HIGH_PARETO_K}). That does not bear on the estimates.",
        )
