"""A state-space fit's residuals: how far each record lies from its forecast, given all those before it.

Residuals from the fitted random effects are too small, and are correlated. These are independent and standard normal
when the model is right: Thygesen and others (2017). They come from a Kalman filter on the model, made linear at the
fit. The fixed effects are taken as known.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from vitreus.assessment.catch_at_age.model import equations, state_space
from vitreus.assessment.catch_at_age.model.data import State, StateSpace
from vitreus.assessment.catch_at_age.model.fitting import Fit
from vitreus.biology.arrays import Floats

_STEP = 1e-6
_FLAT = 1e-6  # The precision that stands for a flat prior.
_UNFORESEEN = 10.0  # A forecast with a log SD above this rests on that prior, and has no residual.


class Residuals(NamedTuple):
    """By gear, year and age, as far as each goes. They are blank where there is no record or no forecast."""

    total_sd: Floats
    totals: Floats
    ages: Floats
    from_fit: Floats | None
    """With lognormal ages: each one's distance from its fitted value, in SDs."""


def forecast_residuals(fit: Fit, space: StateSpace, of_samples: Floats) -> Residuals:
    """`of_samples` holds the one-step-ahead residuals of multinomial ages, as if the fitted stock were the true one."""
    data, state = fit.design.data, fit.state
    totals, ages = state_space.totals_errors(state, data, space), None
    if space.lognormal:
        ages = state_space.at_age_errors(state, data)
        of_samples, age_sd = np.where(ages.used, ages.standardised, np.nan), ages.sd * np.ones(ages.values.shape)
    else:
        left = np.cumsum(data.observed.counts[..., ::-1], axis=-1)[..., ::-1]
        odds = np.exp(_logits(state, fit))
        age_sd = (1 + odds) / np.sqrt(np.maximum(left * odds, 1e-200))

    def errors(own: State) -> Floats:
        """Of the total and then each age, but for a constant."""
        by_age = state_space.at_age_errors(own, data).values if space.lognormal else -_logits(own, fit)
        return np.concatenate([state_space.totals_errors(own, data, space).values[..., None], by_age], axis=-1)

    found = np.concatenate([np.where(totals.used, totals.standardised, np.nan)[..., None], of_samples], axis=-1)
    if space.states.size:
        found = _filtered(fit, space, found, np.concatenate([totals.sd[..., None], age_sd], axis=-1), errors)
    if ages is None:
        return Residuals(totals.sd, found[..., 0], found[..., 1:], None)
    # A total is then not a record of its own. Its error is its ages', each by its share.
    shares = equations.recorded_at_age(state, data) * equations.weight_in_total(data) * ages.used
    parts = age_sd * shares / np.maximum(shares.sum(axis=-1, keepdims=True), 1e-300)
    aged, sd = ages.used.any(axis=-1), np.linalg.norm(parts, axis=-1)
    summed = np.where(ages.used, parts * found[..., 1:], 0).sum(axis=-1) / np.maximum(sd, 1e-300)
    return Residuals(np.where(aged, sd, totals.sd), np.where(aged, summed, found[..., 0]), found[..., 1:], of_samples)


def _logits(state: State, fit: Fit) -> Floats:
    """Of each age's share among itself and the older ages."""
    shares = equations.proportions(state, fit.design.data)
    older = np.cumsum(shares[..., :0:-1], axis=-1)[..., ::-1]
    logits: Floats = np.log(shares + 1e-100) - np.log(np.concatenate([older, 0 * shares[..., :1]], axis=-1) + 1e-100)
    return logits


def _filtered(fit: Fit, space: StateSpace, found: Floats, sd: Floats, errors: Callable[[State], Floats]) -> Floats:
    """From standardised errors at the fit, as (gear, year, record), to those of the forecasts."""
    data, used = fit.design.data, np.isfinite(found)

    def both(state: State) -> Floats:
        steps = [own.standardised for own in state_space.process_errors(state, data, space).values()]
        parts = [errors(state)[:, used] / sd[used], *steps]
        return np.concatenate([part.reshape(len(state.total), -1) for part in parts], axis=1)

    points = np.tile(fit.optimum.point, (space.states.size + 1, 1))
    points[np.arange(1, len(points)), space.states.ravel()] += _STEP
    values = np.concatenate([both(each) for each in equations.states_of(points, points[:, :0], data)])
    of_records, of_steps = np.split((values[1:] - values[0]).T / _STEP, [used.sum()])

    # With the steps made independent, the records' covariance is I + B Bᵀ. Its Cholesky factor, taken in the order
    # of the years, is the filter.
    flat = np.eye(space.states.shape[1], space.states.size) * _FLAT**0.5
    turn, root = np.linalg.qr(np.vstack([of_steps, flat]))
    order = np.argsort(np.nonzero(used)[1], kind="stable")
    spread = solve_triangular(root, of_records[order].T, trans="T").T
    centred = found[used][order] - spread @ (values[0, used.sum() :] @ turn[: len(of_steps)])
    factor = np.linalg.cholesky(np.eye(len(spread)) + spread @ spread.T)
    foreseen = np.sqrt(np.maximum(np.diag(factor) ** 2 - 1, 0)) * sd[used][order] < _UNFORESEEN
    filtered = found.copy()
    filtered[used] = np.where(foreseen, solve_triangular(factor, centred, lower=True), np.nan)[np.argsort(order)]
    return filtered
