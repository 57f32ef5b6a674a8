"""Millar's SELECT model for gill nets. Millar and Holst (1997).

Of the fish of length l that were caught, mesh j takes the share p[l, j] = E[j]·S[j](l) / Σ E·S(l), where E is its
effort and S is `vitreus.biology.selectivity.log_gill_net`. How many such fish the lake holds cancels. Parameters are
fitted as logarithms, and functions take many sets of them at once, as (set, parameter).
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import chdtrc, gammaln, xlogy

from vitreus.biology.arrays import Floats
from vitreus.biology.selectivity import NET_PARAMETERS, NetCurve, gang_retention, log_gill_net
from vitreus.core.results.estimates import Row, spread

_STEP = 1e-5
_CANDIDATES, _STARTS = 256, {"binormal": 12}
_CLASSES = 25


class Catches(NamedTuple):
    """`counts` is (length, mesh), zeros included. `ratios` are the meshes over the smallest."""

    lengths: Floats
    ratios: Floats
    efforts: Floats
    counts: Floats


class Fit(NamedTuple):
    """`covariance` is of `logs`, and is widened by any `dispersion` over 1, which has `df` and a `p`."""

    curve: NetCurve
    logs: Floats
    covariance: Floats
    bounds: Floats
    fitted: Floats
    deviance: float
    log_likelihood: float
    dispersion: float
    df: float
    p: float

    @property
    def at_a_bound(self) -> bool:
        return bool((np.abs(self.bounds - self.logs[:, None]) < 1e-3).any())

    @property
    def error_df(self) -> float:
        return self.df if self.dispersion > 1 else np.inf


def log_shares(curve: NetCurve, logs: Floats, catches: Catches) -> Floats:
    """ln p, as (set, length, mesh)."""
    parameters = list(np.exp(logs).T[:, :, None, None])
    each = np.log(catches.efforts) + log_gill_net(curve, catches.lengths[:, None], catches.ratios, parameters)
    each -= each.max(axis=-1, keepdims=True)
    shares: Floats = each - np.log(np.exp(each).sum(axis=-1, keepdims=True))
    return shares


def fit_curve(curve: NetCurve, catches: Catches) -> Fit:
    """By maximum likelihood, from the best of many starts."""
    counts, size = catches.counts, len(NET_PARAMETERS[curve])
    steps = _STEP * np.r_[np.zeros((1, size)), np.eye(size), -np.eye(size)]

    def losses(logs: Floats) -> Floats:
        found: Floats = -(counts * log_shares(curve, logs, catches)).sum(axis=(1, 2)) / counts.sum()
        return found

    def with_gradient(logs: Floats) -> tuple[float, Floats]:
        near = losses(logs + steps)
        return near[0], (near[1 : size + 1] - near[size + 1 :]) / (2 * _STEP)

    likely, bounds = _ranges(curve, catches)
    candidates = np.random.default_rng(0).uniform(likely[:, 0], likely[:, 1], (_CANDIDATES, size))
    order = np.concatenate([losses(some) for some in np.split(candidates, 8)]).argsort()
    options: Any = {"ftol": 1e-13, "gtol": 1e-8}
    tried = (
        minimize(with_gradient, start, jac=True, method="L-BFGS-B", bounds=bounds.tolist(), options=options)
        for start in candidates[order[: _STARTS.get(curve, 1)]]
    )
    logs = min(tried, key=lambda found: found.fun).x

    near, totals = log_shares(curve, logs + steps, catches), counts.sum(axis=1, keepdims=True)
    fitted, scores = totals * np.exp(near[0]), (near[1 : size + 1] - near[size + 1 :]) / (2 * _STEP)
    information = np.einsum("alm,blm,lm->ab", scores, scores, fitted)
    kernel = float((counts * near[0]).sum())
    dispersion, df, p = overdispersion(catches, fitted, size)
    return Fit(
        curve,
        logs,
        # What the catches say nothing of gets a vast variance, where a pseudoinverse would give it none.
        max(dispersion, 1) * np.linalg.inv(information + 1e-4 * np.eye(size)),
        bounds,
        fitted,
        2 * (float(xlogy(counts, counts / totals).sum()) - kernel),
        kernel + float(gammaln(totals + 1).sum() - gammaln(counts + 1).sum()),
        dispersion,
        df,
        p,
    )


def _ranges(curve: NetCurve, catches: Catches) -> tuple[Floats, Floats]:
    """Where to start from, and where to stop, as (parameter, 2). Both go by the mean of length over mesh."""
    typical = float((catches.counts * catches.lengths[:, None] / catches.ratios).sum() / catches.counts.sum())
    mode = typical * np.array([[0.8, 1.25], [0.25, 4]])
    width = np.array([[0.04, 0.4], [0.005, 5]]) * (1 if curve == "lognormal" else typical)
    second = [typical * np.array([[0.7, 1.8], [0.25, 4]]), width * [[1.5], [1]], np.array([[0.02, 0.9], [1e-4, 1]])]
    likely, bounds = np.log([mode, width, *second][: len(NET_PARAMETERS[curve])]).transpose(1, 0, 2)
    return likely, bounds


def in_classes(lengths: Floats, *tables: Floats) -> list[Floats]:
    """Each length class's mean length, then each (length, mesh) table's totals. Few lengths are classes already."""
    classes = np.arange(len(lengths))
    if len(lengths) > 2 * _CLASSES:
        classes = np.floor((_CLASSES - 1e-9) * np.log(lengths / lengths[0]) / np.log(lengths[-1] / lengths[0]))
    _, starts, sizes = np.unique(classes, return_index=True, return_counts=True)
    return [np.add.reduceat(lengths, starts) / sizes, *(np.add.reduceat(table, starts) for table in tables)]


def deviance_residuals(counts: Floats, fitted: Floats) -> Floats:
    """±√(2·[n·ln(n/fitted) − (n − fitted)])."""
    squares = 2 * (xlogy(counts, counts / np.maximum(fitted, 1e-300)) - counts + fitted)
    residuals: Floats = np.sign(counts - fitted) * np.sqrt(np.maximum(squares, 0))
    return residuals


def overdispersion(catches: Catches, fitted: Floats, parameters: int) -> tuple[float, float, float]:
    """The deviance of the length classes over its degrees of freedom, those, and its p.

    Most cells of a wide gang expect no fish and hold none. Counted as usual they would hide any misfit, so the degrees
    of freedom are the deviance that chance alone would give, less the parameters. That is this project's own.
    """
    _, counts, fitted = in_classes(catches.lengths, catches.counts, fitted)
    df = float(expected_deviance(fitted).sum()) - parameters
    if df < 1:
        return 1.0, 0.0, 1.0
    deviance = float((deviance_residuals(counts, fitted) ** 2).sum())
    return deviance / df, df, float(chdtrc(df, deviance))


def expected_deviance(fitted: Floats) -> Floats:
    """Each cell's mean of 2n·ln(n/fitted), for n binomial in its length's total. With many fish it tends to 1 − p."""
    totals, n = fitted.sum(axis=1, keepdims=True).round(), np.arange(1.0, 80)[:, None, None]
    shares, rest = (fitted / totals).clip(1e-300, 1 - 1e-15), np.maximum(totals - n, 0)
    ways = gammaln(totals + 1) - gammaln(n + 1) - gammaln(rest + 1)
    chances = np.exp(np.where(n <= totals, ways + n * np.log(shares) + rest * np.log1p(-shares), -np.inf))
    expected: Floats = np.where(fitted < 30, (chances * 2 * n * np.log(n / (shares * totals))).sum(axis=0), 1 - shares)
    return expected


def draw_parameters(fit: Fit, count: int, rng: np.random.Generator) -> Floats:
    """(draw, parameter), from the normal or t distribution that the intervals are of."""
    errors = rng.multivariate_normal(
        np.zeros(len(fit.logs)), fit.covariance, count, method="eigh", check_valid="ignore"
    )
    if np.isfinite(fit.error_df):
        errors /= np.sqrt(rng.chisquare(fit.df, (count, 1)) / fit.df)
    draws: Floats = np.exp((fit.logs + errors).clip(*fit.bounds.T))
    return draws


def retention(fit: Fit, draws: Floats, catches: Catches, lengths: Floats, peak_among: Floats | None = None) -> Row:
    """The whole gang's, with its SE and interval. At the peak every draw is 1 or less, so the interval is stretched."""
    point, drawn = (
        gang_retention(fit.curve, each, catches.ratios, catches.efforts, lengths, peak_among)
        for each in (np.exp(fit.logs), draws)
    )
    ends = spread(drawn)
    return ends | {"estimate": point, "lower": np.fmin(ends["lower"], point), "upper": np.fmax(ends["upper"], point)}
