"""One model's estimates by maximum likelihood, with their errors, and blanks where there can be none."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit, logit

from vitreus.biology.arrays import Array, Floats
from vitreus.core.results.estimates import Z95, times_divide
from vitreus.tagging.live_recapture.model.likelihood import Model

Values = dict[str, Any]
NUMBERS = ("abundance", "superpopulation")
EDGE = 1e-4
_STEP = 1e-20
_FLAT = 1e-3
"""A curvature below this is an SE of 30 radians on a chance."""
_WIDEST = 2.0
"""Past this SE on the logit, a Wald interval runs from nearly 0 to nearly 1 whatever the data say."""


class Maximum(NamedTuple):
    x: Floats
    information: Floats
    converged: bool


class Fit(NamedTuple):
    """`parameters` counts what the design can separate, and `confounded` marks the rates that it cannot."""

    values: dict[str, Values]
    confounded: dict[str, NDArray[np.bool_]]
    log_likelihood: float
    parameters: int
    converged: bool


def derivatives(function: Callable[[Array], Array], x: Floats) -> Floats:
    """By the complex step, which has no rounding error: (parameter, value)."""
    return np.asarray(function(x + 1j * _STEP * np.eye(len(x))).imag / _STEP)


def maximise(model: Model, start: Floats | None = None, *, penalty: float = 0) -> Maximum:
    """`penalty` is a number of fish that is added to both outcomes of every chance."""
    if start is None:
        known = model.data.recaptured[:-1].sum(), model.data.missed.sum()
        survival = np.clip(0.7 ** (1 / np.median(model.intervals)), 0.05, 0.98)
        start = model.parameters(survival, float(np.clip((known[0] + 1) / (sum(known) + 3), 0.02, 0.9)))
    chances = model.chances

    def loss(x: Floats) -> float:
        value = -model.log_likelihood(x)
        if penalty:  # The parameters after the chances are the square roots of odds.
            value -= (
                penalty * np.log(np.append(np.sin(2 * x[:chances]), x[chances:] / (1 + x[chances:] ** 2)) ** 2).sum()
            )
        return value if np.isfinite(value) else np.inf

    def slope(x: Array) -> Array:
        if not penalty:
            return -model.gradient(x)
        rest = x[..., chances:]
        inside = np.concatenate([2 / np.tan(2 * x[..., :chances]), 1 / rest - 2 * rest / (1 + rest**2)], axis=-1)
        return -model.gradient(x) - 2 * penalty * inside

    def curvature(x: Floats) -> Floats:
        matrix = derivatives(slope, x)
        return (matrix + matrix.T) / 2

    with np.errstate(all="ignore"):
        options = {"gtol": 1e-6, "initial_trust_radius": 0.2, "maxiter": 300}
        x = minimize(loss, start, jac=slope, hess=curvature, method="trust-exact", options=options).x
        information = curvature(x)
        sizes, directions = np.linalg.eigh(information)
        still_to_gain = ((slope(x) @ directions) ** 2 / np.maximum(sizes, _FLAT)).sum()
    return Maximum(x, information, bool(still_to_gain < 1e-3 and sizes[0] > -0.1))


def design_limits(model: Model) -> tuple[int, dict[str, NDArray[np.bool_]]]:
    """How many parameters can be estimated, and which rates cannot, however many fish are caught.

    The rank of the derivatives of what is observed, at values with nothing special about them (Catchpole and Morgan
    1997). Unlike the curvature at the estimates, it is not misled by an estimate of 0 or 1.
    """
    x = model.parameters(0.7 ** (1 / np.median(model.intervals)), 0.4)
    x *= 1 + 0.05 * np.sin(np.arange(len(x)) ** 2 + 1)
    directions, sizes, _ = np.linalg.svd(derivatives(model.observable, x))
    rank = int((sizes > 1e-9 * sizes[0]).sum())
    return rank, {name: _moves(own, directions[:, rank:], 1e-6) for name, own in _slopes(model.reported, x).items()}


def fit(model: Model, c_hat: float, averaged_over: NDArray[np.bool_]) -> Fit:
    """Variances are multiplied by `c_hat`. The mean survival is that of the intervals in `averaged_over`."""
    weights = model.intervals * averaged_over

    def reported(x: Array) -> dict[str, Array]:
        found = model.reported(x)
        return found | {"mean_survival": (found["survival"] @ weights)[..., None] / (weights.sum() or np.nan)}

    best, (rank, confounded) = maximise(model), design_limits(model)
    confounded["capture_probability"][0] |= model.capture_by_occasion and not model.popan
    confounded["mean_survival"] = np.array([not weights.any()])
    with np.errstate(all="ignore"):
        values = _wald(model, reported, best, len(best.x) - rank, c_hat)
        for name, own in values.items():
            own["estimate"] = np.where(confounded[name], np.nan, own["estimate"])
        at_zero = np.abs(best.x[model.chances :]) < EDGE**0.5
        if at_zero.any() or any(near_edge(name, own).any() for name, own in values.items()):
            inside = maximise(model, _moved_inside(model, best.x), penalty=0.5)
            refitted = _wald(model, reported, inside, 0, c_hat)
            values = {name: _widened(name, own, refitted[name]) for name, own in values.items()}
    values = {
        name: {key: np.where(np.isnan(own["estimate"]), np.nan, each) for key, each in own.items()}
        for name, own in values.items()
    }
    return Fit(values, confounded, model.log_likelihood(best.x), rank, best.converged)


def interval(name: str, estimate: Floats, se: Floats, model: Model) -> Values:
    """Wald's, on the logit of a chance and the logarithm of a number; for the superpopulation, of those not caught."""
    if name == "abundance":
        ends = times_divide(estimate, se)
        return ends | {"lower": np.maximum(ends["lower"], np.minimum(model.data.caught, estimate))}
    if name == "superpopulation":
        # Where nearly every fish was caught, the logarithm of the rest says nothing.
        rest = times_divide(np.maximum(estimate - model.tagged, se / _WIDEST), se)
        lower = np.minimum(model.tagged + rest["lower"], estimate)
        return {"estimate": estimate, "se": se, "lower": lower, "upper": model.tagged + rest["upper"]}
    centre, half = logit(estimate), Z95 * se / (estimate * (1 - estimate))
    return {"estimate": estimate, "se": se, "lower": expit(centre - half), "upper": expit(centre + half)}


def near_edge(name: str, values: Values) -> NDArray[np.bool_]:
    """Where a chance is too near 0 or 1 for a Wald interval."""
    spread = values["estimate"] * (1 - values["estimate"])
    return np.asarray(((spread < EDGE) | (values["se"] > _WIDEST * spread)) & (name not in NUMBERS))


def _slopes(reported: Callable[[Array], dict[str, Array]], x: Floats) -> dict[str, Floats]:
    return {name: own.imag / _STEP for name, own in reported(x + 1j * _STEP * np.eye(len(x))).items()}


def _moves(slopes: Floats, directions: Floats, tolerance: float) -> NDArray[np.bool_]:
    """Which values change along any of these directions."""
    return np.asarray(np.linalg.norm(directions.T @ slopes, axis=0) > tolerance * np.linalg.norm(slopes, axis=0))


def _wald(
    model: Model, reported: Callable[[Array], dict[str, Array]], at: Maximum, redundant: int, c_hat: float
) -> dict[str, Values]:
    """A value that changes where the likelihood is flat is blank."""
    sizes, directions = np.linalg.eigh(at.information)
    flat = (sizes < _FLAT) | (np.arange(len(sizes)) < redundant)
    found, estimates = {}, reported(at.x)
    for name, slopes in _slopes(reported, at.x).items():
        se = np.sqrt(c_hat * ((directions[:, ~flat].T @ slopes) ** 2 / sizes[~flat, None]).sum(axis=0))
        # At 0 or 1 a chance has no slope, and the direction of its rounding error means nothing.
        unknown = _moves(slopes, directions[:, flat], 0.02) & (np.abs(slopes).max(axis=0) > EDGE)
        found[name] = interval(name, np.where(unknown, np.nan, estimates[name]), se, model)
    return found


def _moved_inside(model: Model, x: Floats) -> Floats:
    chances = np.arcsin(np.sqrt(np.clip(np.sin(x[: model.chances]) ** 2, 0.01, 0.99)))
    return np.append(chances, np.maximum(np.abs(x[model.chances :]), 0.05))


def _widened(name: str, plain: Values, inside: Values) -> Values:
    """At an edge the curvature takes a rate as known exactly, and so also makes the others too sure.

    The estimates stay. Errors come from a refit with half a fish added to each outcome, as for a table's empty cell.
    """
    estimate, edge = plain["estimate"], near_edge(name, plain)
    se = np.where(edge, np.hypot(inside["se"], inside["estimate"] - estimate), np.fmax(inside["se"], plain["se"]))
    lower = np.fmin(inside["lower"], np.where(edge, estimate, plain["lower"]))
    upper = np.fmax(inside["upper"], np.where(edge, estimate, plain["upper"]))
    return {"estimate": estimate, "se": se, "lower": lower, "upper": upper}
