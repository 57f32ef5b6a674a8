"""How sure a fit is: the Hessian, the delta method, and draws from the normal that they imply."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.data import State
from vitreus.assessment.catch_at_age.model.fitting import Fit, fitted_beside_deviations, is_sd, marginal_of, problem_of
from vitreus.biology.arrays import Floats

_STEP = 1e-5
_FURTHEST_DRAW = 3.0


@dataclass(frozen=True)
class Curvature:
    """What the Hessian says of a fit.

    Attributes
    ----------
    covariance
        Blank if the Hessian is not positive definite, and `worst` is then its least curved direction.
    sd_correction
        By gear: how many times larger than its estimate its SD is, once the fitted parameters are allowed for.
    bykill_slopes : (by-kill fleet, parameter)
    given_fixed
        The covariance of any random effects, were the fixed effects known. It is None if they have no mode.
    """

    fit: Fit
    covariance: Floats
    worst: Floats
    sd_correction: Floats
    bykill_slopes: Floats
    given_fixed: Floats | None = None

    @property
    def positive_definite(self) -> bool:
        return bool(np.isfinite(self.covariance).all())

    def states(self, shifts: Floats) -> Iterator[State]:
        """The stock at points shifted from the estimate, a chunk at a time."""
        return equations.states_of(*self._shifted(shifts), self.fit.design.data)

    def _shifted(self, shifts: Floats) -> tuple[Floats, Floats]:
        return self.fit.optimum.point + shifts, self.fit.optimum.extra + shifts @ self.bykill_slopes.T

    def standard_errors(self, function: Callable[[State], Floats]) -> Floats:
        """√(gᵀ Σ g), by the delta method, of a function from states to (point, value) whose gradient is g."""
        steps = _STEP * np.eye(len(self.covariance))
        above, below = (np.concatenate(list(map(function, self.states(shifts)))) for shifts in (steps, -steps))
        slopes = (above - below) / (2 * _STEP)
        errors: Floats = np.sqrt(np.maximum(((self.covariance @ slopes) * slopes).sum(axis=0), 0))
        return errors

    def draws(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """The parameters, and the by-kill's log catchabilities.

        A logarithm that the data leave open would make absurd draws, so none strays beyond a factor of 20.
        """
        shifts = rng.standard_normal((count, len(self.covariance))) @ np.linalg.cholesky(self.covariance).T
        return self._shifted(shifts.clip(-_FURTHEST_DRAW, _FURTHEST_DRAW))


def curvature_of(fit: Fit) -> Curvature:
    if fit.design.random:
        return _with_random_effects(fit)
    hessian, ones = problem_of(fit.design).hessian(fit.optimum.point), np.ones(len(fit.design.gears))
    sizes, directions = np.linalg.eigh(np.nan_to_num(hessian))
    if not sizes[0] > 0:
        return Curvature(fit, np.full_like(hessian, np.nan), directions[:, 0], ones, _bykill_slopes(fit))
    inverse = (directions / sizes) @ directions.T
    correction, extra = _allow_for_fitted_sds(fit, hessian)
    return Curvature(fit, inverse + inverse @ extra @ inverse, directions[:, 0], correction, _bykill_slopes(fit))


def _with_random_effects(fit: Fit) -> Curvature:
    """The random effects' covariance is their own, plus what the fixed effects' error passes on to them."""
    size, fixed = len(fit.design.labels), fit.design.fixed_effects
    correction: Floats = np.ones(len(fit.design.gears))
    blank, slopes = np.full((size, size), np.nan), _bykill_slopes(fit)
    if (found := marginal_of(fit.design).curvature(fit.optimum.point)) is None:
        return Curvature(fit, blank, np.zeros(fixed), correction, slopes)
    hessian, follow, given_fixed = found
    sizes, directions = np.linalg.eigh(np.nan_to_num(hessian))
    if not sizes[0] > 0:
        return Curvature(fit, blank, directions[:, 0], correction, slopes, given_fixed)
    root = follow @ directions / np.sqrt(sizes)
    covariance = root @ root.T
    covariance[fixed:, fixed:] += given_fixed
    if fitted_beside_deviations(fit.design).any():
        correction, extra = _allow_for_fitted_sds(fit, problem_of(fit.design).hessian(fit.optimum.point))
        covariance += covariance @ extra @ covariance
    return Curvature(fit, (covariance + covariance.T) / 2, directions[:, 0], correction, slopes, given_fixed)


def _allow_for_fitted_sds(fit: Fit, hessian: Floats) -> tuple[Floats, Floats]:
    """An SD that is fitted beside its own deviations comes out too small, by about √2, and so would every interval.

    As with a regression's residuals, each gear's variance is scaled up by its terms over those that are left once the
    parameters that they determine are taken off. Returns those factors on the SDs, and what they add to the
    variance of the score. The correction is the project's own.
    """
    design, gears = fit.design, len(fit.design.gears)
    data, others = design.data, ~is_sd(design)
    inverse, correction, extra = np.linalg.inv(hessian[np.ix_(others, others)]), np.ones(gears), np.zeros_like(hessian)
    lognormal = bool(data.state_space and data.state_space.lognormal)
    at_age = (data.observed.counts > 0).sum(axis=2) * lognormal
    for gear in np.flatnonzero(fitted_beside_deviations(design)):
        weights = data.weights * np.isin(
            np.arange(len(data.weights)), [gear, gears + gear, 2 * gears + gear][: 2 + lognormal]
        )
        own = problem_of(design.with_data(weights=weights)).hessian(fit.optimum.point, rough=True)
        sizes, directions = np.linalg.eigh(own[np.ix_(others, others)])
        own = (directions * np.maximum(sizes, 0)) @ directions.T
        records = data.observed.has_total * np.maximum(at_age, 1)
        terms = (records + data.penalties.white + (data.penalties.walk > 0))[gear].sum()
        factor = terms / max(terms - (inverse * own).sum(), 1)
        correction[gear] = np.sqrt(factor)
        extra[np.ix_(others, others)] += (factor - 1) * own
    return correction, extra


def _bykill_slopes(fit: Fit) -> Floats:
    """How each by-kill catchability moves with the parameters, so that its catch stays matched."""
    point, log_q = fit.optimum.point, fit.optimum.extra
    if not len(log_q):
        return np.zeros((0, len(point)))
    if space := fit.design.data.state_space:
        return np.equal.outer(space.index.bykill, np.arange(len(point))) * 1.0
    steps = _STEP * np.eye(len(point) + len(log_q))

    def residuals(shifts: Floats) -> Floats:
        moved = log_q + shifts[:, len(point) :]
        state = equations.state_of(point + shifts[:, : len(point)], moved, fit.design.data)
        found: Floats = equations.bykill_residuals(state, moved, fit.design.data)
        return found

    slopes = (residuals(steps) - residuals(-steps)).T
    return -np.linalg.solve(slopes[:, len(point) :], slopes[:, : len(point)])
