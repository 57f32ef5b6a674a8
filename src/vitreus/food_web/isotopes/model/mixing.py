"""The shares of several sources in a consumer's diet, by importance sampling from their prior.

A consumer's mean is the sources' means, mixed and enriched. All those means and the enrichment are uncertain, and
are integrated out. What is left has so few dimensions that weighting prior draws is exact, and needs no compiling.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from vitreus.biology.arrays import Floats

DRAWS = 4000
_BATCH, _MOST_BATCHES = 100_000, 30
_SMALLEST_VARIANCE = 0.01  # No laboratory measures to better than about 0.1‰.


class Group(NamedTuple):
    """By isotope. `variance` is among samples, and rests on `df` degrees of freedom."""

    mean: Floats
    variance: Floats
    size: int
    df: int

    def error_variance(self, rng: np.random.Generator) -> Floats:
        """Draws of the variance of its mean."""
        return np.maximum(self.variance, _SMALLEST_VARIANCE) / self.size * self.df / rng.chisquare(self.df, (_BATCH, 2))


class Mixture(NamedTuple):
    """`shares` is (draw, source). `misfit` is how many SDs the best mixture lies from the consumer."""

    shares: Floats
    ess: float
    outside: bool
    misfit: float


def mix(
    consumer: Group, sources: list[Group], enrichment: Floats, enrichment_sd: Floats, rng: np.random.Generator
) -> Mixture:
    """For each isotope, consumer mean ~ Normal(Σ p × source mean + enrichment, V), with shares p ~ Dirichlet(1, …, 1).

    V = enrichment_sd² + Var(consumer mean) + Σ p² Var(source mean). This form of the mixing model is the project's own.
    """
    means, target = np.array([each.mean for each in sources]), consumer.mean - enrichment
    shares, log_weights = np.zeros((0, len(sources))), np.zeros(0)
    for _ in range(_MOST_BATCHES):
        drawn = rng.dirichlet(np.ones(len(sources)), _BATCH)
        variance = enrichment_sd**2 + consumer.error_variance(rng)
        variance = variance + sum(
            own[:, None] ** 2 * each.error_variance(rng) for own, each in zip(drawn.T, sources, strict=True)
        )
        shares = np.vstack([shares, drawn])
        log_weights = np.r_[log_weights, -((target - drawn @ means) ** 2 / variance + np.log(variance)).sum(axis=1) / 2]
        plausible = log_weights > log_weights.max() - 20
        shares, log_weights = shares[plausible], log_weights[plausible]
        weights = np.exp(log_weights - log_weights.max())
        if (ess := weights.sum() ** 2 / (weights**2).sum()) >= DRAWS:
            break
    scale = np.sqrt(
        enrichment_sd**2
        + np.mean([np.maximum(each.variance, _SMALLEST_VARIANCE) / each.size for each in sources], axis=0)
        + consumer.variance / consumer.size
    )
    # The last row makes the shares sum to one.
    misfit = nnls(np.vstack([((means - target) / scale).T, np.full(len(sources), 1e4)]), np.array([0, 0, 1e4]))[1]
    return Mixture(
        shares[rng.choice(len(shares), DRAWS, p=weights / weights.sum())],
        float(ess),
        bool(misfit > 1e-6),
        float(misfit),
    )


def variance_against_prior(shares: Floats) -> Floats:
    """Each share's posterior variance over its prior's, which for k sources is (k − 1) / (k² (k + 1))."""
    sources = shares.shape[1]
    ratios: Floats = shares.var(axis=0) * sources**2 * (sources + 1) / (sources - 1)
    return ratios
