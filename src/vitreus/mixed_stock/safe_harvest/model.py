"""How adult abundance varies among lakes and years, and its forecast from a lake's earlier estimates.

For lake i in year t,

    ln N[i,t] = a + b·ln(area) + c·t + lake[i] + u[i,t] + e[i,t]

where lake ~ Normal(0, lake_sd), u is a stationary AR(1) with SD year_sd and yearly correlation persistence, and e is
independent with SD transient_sd. The log of an estimate is ln N plus a normal error of variance ln(1 + CV²). So a
lake's estimates are jointly normal, and a forecast is a conditional normal. The model is ours.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vitreus.biology.arrays import Floats


class Variation(NamedTuple):
    """How ln N varies about the regional line."""

    lake_sd: float
    year_sd: float
    persistence: float
    transient_sd: float

    def covariance(self, lag: Floats) -> Floats:
        """Of one lake's ln N in years that are `lag` apart."""
        same_year = self.transient_sd**2 * (lag == 0)
        covariance: Floats = self.lake_sd**2 + self.year_sd**2 * self.persistence**lag + same_year
        return covariance

    @property
    def variance(self) -> float:
        return self.lake_sd**2 + self.year_sd**2 + self.transient_sd**2

    def change_sd(self, years: ArrayLike) -> Floats:
        """The SD of the change in one lake's ln N over so many years."""
        sd: Floats = np.sqrt(2 * np.maximum(self.variance - self.covariance(np.asarray(years, float)), 0))
        return sd

    def unbounded(self) -> Floats:
        """The logarithm of each SD, and the logit of persistence."""
        return np.log(self._replace(persistence=self.persistence / (1 - self.persistence)))

    @classmethod
    def of_unbounded(cls, point: Floats) -> Variation:
        lake_sd, year_sd, odds, transient_sd = np.exp(point).tolist()
        return cls(lake_sd, year_sd, odds / (1 + odds), transient_sd)

    def slopes(self, lag: Floats) -> list[Any]:
        """The derivatives of `covariance` by each unbounded parameter."""
        lasting = self.year_sd**2 * self.persistence**lag
        transient = self.transient_sd**2 * (lag == 0)
        return [2 * self.lake_sd**2, 2 * lasting, lasting * lag * (1 - self.persistence), 2 * transient]


# Maximum-likelihood fit to 809 estimates of adult walleye in 334 lakes of Wisconsin's ceded territory, 1995 to 2015.
WISCONSIN = Variation(lake_sd=0.697, year_sd=0.575, persistence=0.880, transient_sd=0.261)
WISCONSIN_AREA_SLOPE, WISCONSIN_TREND = 1.058, -0.017

# The priors are normal about those values. Another region's SDs may well be half or twice Wisconsin's.
VARIATION_PRIOR_SD = np.array([0.5, 0.5, 1.0, 0.5])
AREA_SLOPE_PRIOR_SD, TREND_PRIOR_SD, INTERCEPT_PRIOR_SD = 0.2, 0.03, 1000.0

LATER_SEASONS = 3
"""How many seasons after the first are forecast too, for `quota` to look ahead."""


class LakeYears(NamedTuple):
    """Which lake and year, and the row of the regional line's design for each."""

    lake: NDArray[np.intp]
    year: Floats
    design: Floats

    def some(self, chosen: Any) -> LakeYears:
        return LakeYears(*(values[chosen] for values in self))


@dataclass(frozen=True)
class Surveys:
    """The estimates, in order of lake and then year, and the normal prior of the line's coefficients."""

    where: LakeYears
    log_estimate: Floats
    error_variance: Floats
    prior_mean: Floats
    prior_sd: Floats

    def before(self, year: int) -> Surveys:
        earlier = self.where.year < year
        values = (self.log_estimate[earlier], self.error_variance[earlier])
        return Surveys(self.where.some(earlier), *values, self.prior_mean, self.prior_sd)

    def batches(self) -> Iterator[_Batch]:
        """Lakes with the same number of estimates are worked on together, so the time is linear in lakes."""
        lakes, first, counts = np.unique(self.where.lake, return_index=True, return_counts=True)
        for count in np.unique(counts):
            rows = first[counts == count, None] + np.arange(count)
            year = self.where.year[rows]
            lag, error = np.abs(year[:, :, None] - year[:, None]), self.error_variance[rows, None] * np.eye(count)
            design = self.where.design[rows]
            yield _Batch(lakes[counts == count], rows, year, lag, error, design, self.log_estimate[rows])


class _Batch(NamedTuple):
    """Arrays are (lake, estimate, ...)."""

    lakes: NDArray[np.intp]
    rows: NDArray[np.intp]
    year: Floats
    lag: Floats
    error: Floats
    design: Floats
    log_estimate: Floats


class Conditional:
    """All that follows exactly once the variation is given: generalised least squares, with the coefficients' prior.

    `deviance` is −2 × the log likelihood with the coefficients integrated out, up to a constant.
    """

    def __init__(self, surveys: Surveys, batches: list[_Batch], variation: Variation) -> None:
        self._batches, self._variation = batches, variation
        covariances = [variation.covariance(batch.lag) + batch.error for batch in batches]
        self._precisions = [np.linalg.inv(covariance) for covariance in covariances]
        self._weighted = [own @ batch.design for own, batch in zip(self._precisions, batches, strict=True)]
        information, score = np.diag(surveys.prior_sd**-2), surveys.prior_mean / surveys.prior_sd**2
        for batch, weighted in zip(batches, self._weighted, strict=True):
            information = information + np.tensordot(batch.design, weighted, ([0, 1], [0, 1]))
            score = score + np.tensordot(batch.log_estimate, weighted)
        self.covariance: Floats = np.linalg.inv(information)
        self.coefficients: Floats = self.covariance @ score

        residuals = [batch.log_estimate - batch.design @ self.coefficients for batch in batches]
        self._pulls = [np.einsum("lij,lj->li", *pair) for pair in zip(self._precisions, residuals, strict=True)]
        self.deviance = float(
            sum(np.linalg.slogdet(covariance)[1].sum() for covariance in covariances)
            + sum((residual * pull).sum() for residual, pull in zip(residuals, self._pulls, strict=True))
            + np.linalg.slogdet(information)[1]
            + (((self.coefficients - surveys.prior_mean) / surveys.prior_sd) ** 2).sum()
        )

    def gradient(self) -> Floats:
        """Of `deviance`, by the unbounded variation: the trace of (P − P·y·y′·P) × each slope of the covariance."""
        gradient = np.zeros(len(Variation._fields))
        for batch, precision, weighted, pull in self._parts():
            weights = precision - weighted @ self.covariance @ weighted.mT - pull[:, :, None] * pull[:, None]
            gradient += [(weights * slope).sum() for slope in self._variation.slopes(batch.lag)]
        return gradient

    def forecast(self, wanted: LakeYears) -> tuple[Floats, Floats]:
        """The mean and variance of ln N. A lake with no estimates has the regional line and all of the variation."""
        mean, variance = wanted.design @ self.coefficients, np.full(len(wanted.lake), self._variation.variance)
        reliance = wanted.design.copy()  # On the coefficients, after the lake's own estimates have had their say.
        for batch, precision, weighted, pull in self._parts():
            these = np.flatnonzero(np.isin(wanted.lake, batch.lakes))
            own = np.searchsorted(batch.lakes, wanted.lake[these])
            shared = self._variation.covariance(np.abs(wanted.year[these, None] - batch.year[own]))
            mean[these] += (shared * pull[own]).sum(axis=1)
            variance[these] -= np.einsum("li,lij,lj->l", shared, precision[own], shared)
            reliance[these] -= np.einsum("li,lic->lc", shared, weighted[own])
        return mean, np.maximum(variance, 0) + ((reliance @ self.covariance) * reliance).sum(axis=1)

    def deleted_residuals(self) -> Floats:
        """How many SDs each estimate lies from what all the others predict: (P·y)ᵢ/√Pᵢᵢ, in the surveys' order."""
        residuals = np.zeros(sum(batch.rows.size for batch in self._batches))
        for batch, precision, weighted, pull in self._parts():
            variance = precision.diagonal(0, 1, 2) - ((weighted @ self.covariance) * weighted).sum(axis=-1)
            residuals[batch.rows] = pull / np.sqrt(np.maximum(variance, 1e-9))
        return residuals

    def _parts(self) -> Iterator[tuple[_Batch, Floats, Floats, Floats]]:
        return zip(self._batches, self._precisions, self._weighted, self._pulls, strict=True)


@dataclass(frozen=True)
class Fit:
    """The posterior mode of the unbounded variation, and its covariance by Laplace's approximation.

    `around` are the mode and points about it, with `weights` for the posterior there. Averaging over them carries the
    variation's own uncertainty into whatever follows from it.
    """

    mode: Floats
    covariance: Floats
    around: list[Conditional]
    weights: Floats
    converged: bool

    @property
    def variation(self) -> Variation:
        return Variation.of_unbounded(self.mode)

    def forecast(self, wanted: LakeYears) -> tuple[Floats, Floats]:
        """The mean m and SD s of ln N."""
        return self._mixed(*np.stack([own.forecast(wanted) for own in self.around], axis=1))

    def line(self, design: Floats) -> tuple[Floats, Floats]:
        """The mean and SD of these combinations of the coefficients."""
        means = np.array([design @ own.coefficients for own in self.around])
        variances = np.array([((design @ own.covariance) * design).sum(axis=1) for own in self.around])
        return self._mixed(means, variances)

    def _mixed(self, means: Floats, variances: Floats) -> tuple[Floats, Floats]:
        mean = self.weights @ means
        return mean, np.sqrt(self.weights @ (variances + (means - mean) ** 2))


def _central_composite(size: int) -> tuple[Floats, Floats]:
    """A centre, axial points and corners, with the weights that give them a standard normal's mean and covariance."""
    stretch, axial = 1.1, np.sqrt(size) * np.eye(size)
    sphere = np.vstack([axial, -axial, list(itertools.product((-1, 1), repeat=size))])
    weights = np.r_[1 - stretch**-2, np.full(len(sphere), stretch**-2 / len(sphere))]
    return np.vstack([np.zeros(size), stretch * sphere]), weights


def fit(surveys: Surveys) -> Fit:
    from scipy.optimize import minimize

    batches, centre, size = list(surveys.batches()), WISCONSIN.unbounded(), len(VARIATION_PRIOR_SD)

    def given(point: Floats) -> Conditional:
        return Conditional(surveys, batches, Variation.of_unbounded(point))

    def cost(point: Any, /) -> tuple[float, Any]:
        own, z = given(point), (point - centre) / VARIATION_PRIOR_SD
        return (own.deviance + z @ z) / 2, own.gradient() / 2 + z / VARIATION_PRIOR_SD

    bounds = list(zip(centre - 6, centre + 6, strict=True))
    mode = minimize(cost, centre, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-11}).x
    slope = cost(mode)[1]
    hessian = np.array([cost(mode + step)[1] - slope for step in 1e-5 * np.eye(size)]) / 1e-5
    curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
    # Data that conflict with the prior can flatten the mode. It is taken as no wider than the widest prior.
    root = directions / np.sqrt(np.maximum(curvatures, VARIATION_PRIOR_SD.max() ** -2))
    # The posterior is a bent ridge, so each point is weighted by how far it is above or below the normal there.
    steps, weights = _central_composite(size)
    points = mode + steps @ root.T
    around = [given(point) for point in points]
    excess = [own.deviance for own in around] + (((points - centre) / VARIATION_PRIOR_SD) ** 2 - steps**2).sum(axis=1)
    weights = weights * np.exp((excess.min() - excess) / 2)
    return Fit(mode, root @ root.T, around, weights / weights.sum(), converged=bool(np.abs(slope @ root).max() < 0.05))
