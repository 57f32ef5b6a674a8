"""Counts that rise and fall with one predictor, and the days on which the run starts, peaks and ends.

The model is that of Dower (2020), chapter 2, "Materials and Methods", whose equations are not numbered. The predictors
are day of the year, temperature, degree days (`vitreus.spawning.degree_days.model`) and day length
(`vitreus.biology.daylight`).
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import jax.numpy as jnp
import jax.scipy.special
import numpy as np
import scipy.special
from scipy.optimize import brentq

from vitreus.biology.arrays import Array, Floats, namespace
from vitreus.inference.bounded import beta_prior, logit_of, share
from vitreus.inference.posterior import Posterior

EVENTS = ("start_day", "peak_day", "end_day")
_PRIOR_SD = 10.0
_UNIFORM_UP_TO = {"site_variance": 100.0, "dispersion": 50.0}
_REACH = 60  # Days before the first fish ever counted, and after the last.
_MOST_DRAWS = 8000


class Data(NamedTuple):
    """By count. `x` is standardised, `site` is one-hot, and `used` is 0 for a count that is held out."""

    fish: Array
    x: Array
    site: Array
    used: Array


def log_means(intercept: Array, linear: Array, quadratic: Array, data: Data) -> Array:
    """ln λ = β₀[site] + β₁ x + β₂ x²: the third equation of Dower (2020), chapter 2."""
    return intercept @ data.site.T + linear[..., None] * data.x + quadratic[..., None] * data.x**2


def log_likelihood(log_mean: Array, dispersion: Array, count: Array) -> Array:
    """Y ~ NegativeBinomial(p, r), with p = r / (r + λ): that chapter's first two equations. Var Y = λ + λ²/r."""
    xp, size = namespace(log_mean), dispersion[..., None]
    gammaln = scipy.special.gammaln if xp is np else jax.scipy.special.gammaln
    log_sum = xp.logaddexp(xp.log(size), log_mean)
    return (
        gammaln(count + size)
        - gammaln(size)
        - gammaln(count + 1)
        + size * (xp.log(size) - log_sum)
        + count * (log_mean - log_sum)
    )


@dataclass(frozen=True)
class RunModel:
    """β₀[site] ~ Normal(μ, variance σ²); μ, β₁, β₂ ~ Normal(0, SD 10); σ² ~ Uniform(0, 100); r ~ Uniform(0, 50).

    Dower (2020), chapter 2, gives β₁ and β₂ a precision of 100, which is read here as a variance, since it calls those
    priors diffuse. It prints no prior for r.
    """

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


@dataclass(frozen=True)
class Fit:
    """The posterior for one predictor, which was standardised by `centre` and `scale`."""

    predictor: str
    centre: float
    scale: float
    data: Data
    posterior: Posterior

    def pooled(self, name: str) -> Floats:
        draws = self.posterior.draws[name]
        return draws.reshape(-1, *draws.shape[2:])

    def parabola(self, values: Array, step: int = 1) -> Floats:
        """The logarithm of the expected count, less the intercept. `values` is by point, or by draw and point."""
        x = (values - self.centre) / self.scale
        curve: Floats = self.pooled("linear")[::step, None] * x + self.pooled("quadratic")[::step, None] * x**2
        return curve

    @property
    def busiest(self) -> Floats:
        """Each draw's highest intercept, among the sites that were counted."""
        highest: Floats = self.pooled("intercept")[:, self.data.used @ self.data.site > 0].max(axis=1)
        return highest

    @property
    def peaks(self) -> Array:
        """x = −β₁ / 2β₂, in the predictor's units. It is blank for a draw whose curve has no peak."""
        quadratic = self.pooled("quadratic")
        return self.centre - self.scale * self.pooled("linear") / (2 * np.where(quadratic < 0, quadratic, np.nan))


class Forecast(NamedTuple):
    """`log_means` is the busiest site's, as (draw, day). `known` is the last day of weather that it rests on, or 0.

    `site_gaps` is each site's ln λ less that one's, as (draw, site), and `dispersion` is by draw.
    """

    year: int
    known: int
    days: Array
    log_means: Floats
    events: dict[str, Floats]
    site_gaps: Floats
    dispersion: Floats


def forecast(fit: Fit, paths: Floats, days_with_fish: Array, threshold: float, year: int, known: int) -> Forecast:
    """The busiest site's ln λ on each day of the season, and the run's dates from that.

    `paths` is the predictor, as (path, day) from 1 January, and the draws take the paths in turn. Dower (2020),
    chapter 2, forecasts from a year's own temperatures; continuing them with other years' is the project's own.
    """
    days = np.arange(1, paths.shape[1] + 1)
    season = (days >= days_with_fish.min() - _REACH) & (days <= days_with_fish.max() + _REACH)
    if fit.predictor == "photoperiod":  # Past the solstice, the same day lengths come again.
        lengthening = np.sign(np.gradient(paths[0]))
        half_year = np.cumsum(np.diff(lengthening, prepend=0) != 0)
        season &= half_year == half_year[int(np.median(days_with_fish)) - 1]
    step = math.ceil(len(fit.busiest) / _MOST_DRAWS)
    intercept = fit.busiest[::step, None]
    path_of_draw = np.arange(len(intercept)) % len(paths)
    expected = intercept + fit.parabola(paths[:, season][path_of_draw], step)
    dates, gaps = events(expected, days[season], threshold), fit.pooled("intercept")[::step] - intercept
    return Forecast(year, known, days[season], expected, dates, gaps, fit.pooled("dispersion")[::step])


def first_fish(coming: Forecast, visited: Array, rng: np.random.Generator) -> Floats:
    """For each draw, the day of the first count above 0, if the sites are `visited` as that says by (day, site).

    A count is 0 with the chance (r / (r + λ))^r. Many visits that each expect a fraction of a fish will find one, so
    this comes before λ reaches 1, and varies far more. It is infinite where none is found. The project's own.
    """
    size, hazard = coming.dispersion[:, None], np.zeros_like(coming.log_means)
    known = np.nan_to_num(coming.log_means, nan=-np.inf)
    for gap, days in zip(coming.site_gaps.T, visited.T, strict=True):
        hazard[:, days] += size * np.logaddexp(0, known[:, days] + gap[:, None] - np.log(size))
    found = hazard.cumsum(axis=1) > rng.exponential(size=(len(hazard), 1))
    return np.where(found.any(axis=1), coming.days[found.argmax(axis=1)], np.inf)


def year_sd(errors: Floats, sds: Floats) -> float:
    """The SD τ, in days, by which years differ beyond what their forecasts allowed. It may be 0.

    It makes the mean of error² / (sd² + τ²) equal 1, after Paule and Mandel (1982), so a vague year counts for little.
    """

    def excess(tau: float) -> float:
        return float((errors**2 / (sds**2 + tau**2 + 1e-9)).mean()) - 1

    return float(brentq(excess, 0, np.abs(errors).max() + 1)) if excess(0) > 0 else 0.0


def events(log_means: Floats, days: Array, threshold: float) -> dict[str, Floats]:
    """The first and last days with λ ≥ threshold, and the day of the highest λ.

    `log_means` is the busiest site's, as (draw, day), and is blank past the end of the weather.
    An event beyond the days given is infinite, and a draw with no run has none.
    """
    last_known = np.isfinite(log_means).sum(axis=1) - 1
    values = np.nan_to_num(log_means, nan=-np.inf)
    running = values >= np.log(threshold)
    start, peak, end = running.argmax(axis=1), values.argmax(axis=1), len(days) - 1 - running[:, ::-1].argmax(axis=1)
    # A curve that is still rising when the weather ends may yet reach the threshold.
    without_run = np.where(peak >= last_known, np.inf, np.nan)
    found = {}
    for name, index in zip(EVENTS, (start, peak, end), strict=True):
        day = np.where(index >= last_known, np.inf, np.where(index == 0, -np.inf, days[index]))
        found[name] = np.where(running.any(axis=1), day, without_run)
    return found
