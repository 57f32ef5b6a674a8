"""How well a fit explains the returns: deviance, pointwise likelihood and predictive checks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln, xlogy

from vitreus.biology.arrays import Floats
from vitreus.inference.comparison import Loo, dic, loo
from vitreus.tagging.movement.inputs.cohorts import Cohorts

_CHUNK_VALUES = 1_000_000
_LOO_VALUES = 40_000_000


@dataclass(frozen=True)
class GoodnessOfFit:
    """Cohort arrays are (year, site); `cell_means` follows `Cohorts.observed`."""

    dic: float
    dic_error: float
    loo: Loo
    chi_square_p: float
    cohort_p: Floats
    cohort_totals: Floats
    """Predicted totals: their mean, and 2.5% and 97.5% points."""
    cell_means: Floats


def goodness_of_fit(
    cohorts: Cohorts,
    expected: Callable[[slice], Floats],
    chains: int,
    draws: int,
    rng: np.random.Generator,
    tallied: Callable[[slice], list[Floats]] = lambda _: [],
) -> GoodnessOfFit:
    """`expected` gives mean returns for a run of the pooled draws, which are taken a chunk at a time.

    `tallied` gives the log likelihood of all else that was counted, as (draw, count). It joins the deviance and the
    leave-one-out score. The predictive checks are of the returns alone.
    """
    observed, total = cohorts.observed, chains * draws
    counts = cohorts.recovered[observed]
    constant = gammaln(counts + 1)
    # In a very large study, leave-one-out makes do with evenly spaced draws.
    spacing = -(-total * counts.size // _LOO_VALUES)
    chunk = spacing * max(1, _CHUNK_VALUES // (observed.size * spacing))
    deviance, pointwise, worse, totals, cell_sums = [], [], 0, [], np.zeros(counts.size)
    for start in range(0, total, chunk):
        cells = expected(slice(start, start + chunk))
        mean = cells[:, observed] + 1e-300
        log_likelihood = xlogy(counts, mean) - mean - constant
        if others := tallied(slice(start, start + chunk)):
            log_likelihood = np.concatenate([log_likelihood, *others], axis=1)
        deviance.append(-2 * log_likelihood.sum(axis=1))
        pointwise.append(log_likelihood[::spacing].astype(np.float32))
        cell_sums += mean.sum(axis=0)
        replicate = rng.poisson(mean)
        worse += int(np.sum(_chi_square(replicate, mean) >= _chi_square(counts, mean)))
        cells[:] = 0
        cells[:, observed] = replicate
        totals.append(cells.sum(axis=(1, 4)))
    predicted, actual = np.concatenate(totals), cohorts.recovered.sum(axis=(0, 3))
    return GoodnessOfFit(
        *dic(np.concatenate(deviance).reshape(chains, draws)),
        loo=loo(np.concatenate(pointwise)),
        chi_square_p=worse / total,
        # Ties count half, so that a perfect fit gives 0.5 even for small counts.
        cohort_p=(predicted > actual).mean(axis=0) + (predicted == actual).mean(axis=0) / 2,
        cohort_totals=np.stack([predicted.mean(axis=0), *np.quantile(predicted, [0.025, 0.975], axis=0)]),
        cell_means=cell_sums / total,
    )


def _chi_square(counts: NDArray[np.number], mean: Floats) -> Floats:
    statistic: Floats = ((counts - mean) ** 2 / mean).sum(axis=-1)
    return statistic
