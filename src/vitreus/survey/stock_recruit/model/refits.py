"""Draws of a fitted curve, by refitting it to series that differ as much as the real one might have."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.recruitment import beverton_holt
from vitreus.survey.stock_recruit.model.curves import LOG_B_LIMIT, Curve

_GRID = np.linspace(-LOG_B_LIMIT, LOG_B_LIMIT, 281)


class Series(NamedTuple):
    """By year, or as (draw, year) for an assessment's draws."""

    stock: Floats
    recruits: Floats


class Refits(NamedTuple):
    """By draw. `b` is 0 or less where there is no density dependence, and `level` marks curves that are level lines."""

    log_a: Floats
    b: Floats
    effects: Floats
    sigma: Floats
    level: Any


def _log_shape(model: str, stock: Floats, b: Any) -> Floats:
    """ln R for a = 1."""
    shape: Floats = np.log(stock) - b * stock if model == "ricker" else np.log(beverton_holt(stock, 1.0, b))
    return shape


def draw_curves(
    model: str,
    fit: Curve,
    series: Series,
    covariates: Floats,
    count: int,
    rng: np.random.Generator,
    assessed: Series | None = None,
) -> Refits:
    """Each draw takes σ² = RSS/χ²(df), adds normal errors with that SD to ln R, and refits. The method is ours.

    For Ricker's curve that is exactly the t distribution of its coefficients. For Beverton and Holt's it follows the
    bend and the boundaries of the profile, which a normal about the estimates does not.

    With `assessed`, each draw also moves every year's residual as that draw of the assessment does. Its error in the
    stock's overall size moves b alone. The stocks stay where they were estimated: they already hold their error once,
    and to scatter them again would make density dependence look stronger still.
    """
    stock, size = series.stock, np.ones((count, 1))
    sigma = np.sqrt(fit.rss / rng.chisquare(fit.df, count))
    logs = np.log(series.recruits) + sigma[:, None] * rng.standard_normal((count, len(stock)))
    if assessed is not None:
        size = np.exp(np.log(assessed.stock / stock).mean(axis=1, keepdims=True))
        logs += np.log(assessed.recruits / size / series.recruits)
        logs -= _log_shape(model, assessed.stock / size, fit.b) - _log_shape(model, stock, fit.b)

    typical = np.median(stock)
    design, level = np.column_stack([np.ones(len(stock)), covariates]), np.zeros(count, bool)
    basis, triangle = np.linalg.qr(design)

    def unexplained(values: Floats) -> Floats:
        left: Floats = values - values @ basis @ basis.T
        return left

    if model == "ricker":
        slope = unexplained(stock)
        b = -unexplained(logs - np.log(stock)) @ slope / (slope @ slope)
    else:
        shapes = unexplained(_log_shape(model, stock, np.exp(_GRID)[:, None] / typical))
        log_b = _lowest((shapes**2).sum(axis=1) - 2 * unexplained(logs) @ shapes.T)
        b, level = np.where(log_b > -LOG_B_LIMIT, np.exp(log_b) / typical, 0), log_b == LOG_B_LIMIT
    coefficients = np.linalg.solve(triangle, basis.T @ (logs - _log_shape(model, stock, b[:, None])).T).T
    return Refits(coefficients[:, 0], b / size[:, 0], coefficients[:, 1:], sigma, level)


def _lowest(rss: Floats) -> Floats:
    """Where each row is least: at an end of the grid, or on the parabola through its three lowest points."""
    nearest = rss.argmin(axis=1)
    inner = nearest.clip(1, len(_GRID) - 2)
    before, at, after = np.take_along_axis(rss, inner[:, None] + [-1, 0, 1], axis=1).T
    offset = np.where(inner == nearest, before - after, 0) / np.maximum(2 * (before - 2 * at + after), 1e-100)
    found: Floats = _GRID[nearest] + offset * (_GRID[1] - _GRID[0])
    return found


def widened(model: str, fit: Curve, refits: Refits) -> Curve:
    """A curve with no covariates, whose intervals and band reach as far as its draws do. SEs grow in proportion."""
    values = list(fit.values)
    for index, draws in enumerate((refits.log_a, refits.b)):
        own = values[index]
        lower, upper = np.quantile(np.where(refits.level, np.inf, draws), [0.025, 0.975], method="nearest")
        lower, upper = min(own["lower"], lower), max(own["upper"], upper)
        wider = (upper - lower) / (own["upper"] - own["lower"]) if own["lower"] < own["upper"] <= upper < np.inf else 1
        values[index] = own | {"se": own["se"] * wider, "lower": lower, "upper": upper}
    stocks, median, low, high = fit.band
    curves = refits.log_a[:, None] + _log_shape(model, stocks, refits.b[:, None])
    ends = np.exp(np.quantile(curves, [0.025, 0.975], axis=0))
    return fit._replace(values=values, band=np.array([stocks, median, np.fmin(low, ends[0]), np.fmax(high, ends[1])]))
