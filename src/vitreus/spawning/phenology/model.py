"""Counts that rise and fall with one predictor: negative binomial, with an intercept for each site."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import jax.numpy as jnp
import jax.scipy.special
import numpy as np
import scipy.special

from vitreus.biology.arrays import Array, namespace
from vitreus.inference.bounded import beta_prior, logit_of, share

_PRIOR_SD = 10.0
_UNIFORM_UP_TO = {"site_variance": 100.0, "dispersion": 50.0}


class Data(NamedTuple):
    """By count. `x` is standardised, `site` is one-hot, and `used` is 0 for a count that is held out."""

    fish: Array
    x: Array
    site: Array
    used: Array


def log_means(intercept: Array, linear: Array, quadratic: Array, data: Data) -> Array:
    return intercept @ data.site.T + linear[..., None] * data.x + quadratic[..., None] * data.x**2


def log_likelihood(log_mean: Array, dispersion: Array, count: Array) -> Array:
    xp, size = namespace(log_mean), dispersion[..., None]
    gammaln = scipy.special.gammaln if xp is np else jax.scipy.special.gammaln
    both = xp.logaddexp(xp.log(size), log_mean)
    return (
        gammaln(count + size)
        - gammaln(size)
        - gammaln(count + 1)
        + size * (xp.log(size) - both)
        + count * (log_mean - both)
    )


@dataclass(frozen=True)
class RunModel:
    held: ClassVar[tuple[str, ...]] = ("site_variance",)

    def values(self, free: Mapping[str, Array], data: Data) -> dict[str, Array]:
        return dict(free) | {name: most * share(free[name]) for name, most in _UNIFORM_UP_TO.items()}

    def log_density(self, free: Mapping[str, Array], data: Data) -> Array:
        values, sites = self.values(free, data), data.site.shape[1]
        intercept, linear, quadratic = (values[name] for name in ("intercept", "linear", "quadratic"))
        priors = sum(beta_prior(free[name]) for name in _UNIFORM_UP_TO) - (linear**2 + quadratic**2) / _PRIOR_SD**2 / 2
        # The intercepts' grand mean is integrated out, since with a few sites it makes a funnel.
        variance, mean = values["site_variance"], intercept.mean()
        of_mean = variance / sites + _PRIOR_SD**2
        between = (sites - 1) * jnp.log(variance) + ((intercept - mean) ** 2).sum() / variance
        counts = log_likelihood(log_means(intercept, linear, quadratic, data), values["dispersion"], data.fish)
        return priors - (between + jnp.log(of_mean) + mean**2 / of_mean) / 2 + counts @ data.used

    def start(self, data: Data) -> dict[str, Any]:
        level = np.full(data.site.shape[1], np.log(data.fish.mean()))
        return {"intercept": level, "linear": 0.0, "quadratic": -0.3} | {
            name: logit_of(1 / most) for name, most in _UNIFORM_UP_TO.items()
        }
