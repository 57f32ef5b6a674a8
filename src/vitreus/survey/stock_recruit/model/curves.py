"""Stock-recruit curves, fitted by least squares to the logarithm of recruits R per spawner S, with covariates x.

The curves are `ricker` and `beverton_holt` in `vitreus.biology.recruitment`.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtri

from vitreus.biology.arrays import Floats
from vitreus.biology.recruitment import beverton_holt, ricker
from vitreus.core.results.estimates import plus_minus, t95
from vitreus.inference.regression import least_squares, standard_errors

# Beyond b × stock of e^±14, Beverton and Holt's curve cannot be told from a straight or a level line.
LOG_B_LIMIT = 14.0


class Curve(NamedTuple):
    """`values` are for log_a, b and each covariate. `fitted` is ln(recruits), and `boundary` names any that b is at.

    `band` is (4, point): stock, and median recruits with their 95% limits, at the covariates' means. `b` is the one
    that gives `fitted`, even at a boundary.
    """

    values: list[dict[str, Any]]
    fitted: Floats
    band: Floats
    rss: float
    df: int
    b: float
    boundary: str = ""


def _stocks(stock: Floats) -> Floats:
    return np.linspace(stock.min() / 2, stock.max(), 80)


def fit_ricker(stock: Floats, recruits: Floats, covariates: Floats) -> Curve:
    """ln(R/S) = ln a − b·S + Σc·x + ε. Ricker (1954).

    With one covariate this is Fielder (2014), Table 3.2, equation T2.5, where c has the opposite sign.
    """
    line = least_squares(np.column_stack([np.ones(len(stock)), -stock, covariates]), np.log(recruits / stock))
    values = [line.coefficient(index) for index in range(len(line.coefficients))]
    log_a, b, *effects = line.coefficients
    fitted = np.log(ricker(stock, 1.0, b)) + log_a + covariates @ effects
    grid = _stocks(stock)
    rows = np.column_stack([np.ones(len(grid)), -grid, np.tile(covariates.mean(axis=0), (len(grid), 1))])
    mean = plus_minus(rows @ line.coefficients, standard_errors(rows, line.unscaled * line.variance), line.df)
    band = np.array([grid, *(grid * np.exp(mean[end]) for end in ("estimate", "lower", "upper"))])
    return Curve(values, fitted, band, line.rss, line.df, b, "no_compensation" if b <= 0 else "")


def fit_beverton_holt(stock: Floats, recruits: Floats, covariates: Floats) -> Curve:
    """ln(R/S) = ln a − ln(1 + b·S) + Σc·x + ε. Beverton and Holt (1957).

    For a given b the rest is linear, so b is searched for alone. Intervals are from the profile of the RSS: they hold
    the values at which it is within (1 + t²/df) times its minimum.
    """
    design, typical = np.column_stack([np.ones(len(stock)), covariates]), float(np.median(stock))
    unscaled = least_squares(design, stock).unscaled
    df = len(stock) - design.shape[1] - 1

    def profile(log_b: Any) -> tuple[Floats, Floats]:
        response = np.log(recruits / beverton_holt(stock, 1.0, np.exp(log_b)[..., None] / typical))
        coefficients = response @ design @ unscaled
        return coefficients, ((response - coefficients @ design.T) ** 2).sum(axis=-1)

    def rss_at(log_b: float) -> float:
        return float(profile(np.array(log_b))[1])

    grid = np.linspace(-LOG_B_LIMIT, LOG_B_LIMIT, 281)
    nearest = int(profile(grid)[1].argmin())
    boundary, best = {0: "no_compensation", len(grid) - 1: "no_stock_effect"}.get(nearest, ""), grid[nearest]
    if not boundary:
        best = minimize_scalar(rss_at, bounds=(grid[nearest - 1], grid[nearest + 1]), options={"xatol": 1e-10}).x
    coefficients, rss = profile(np.array(best))[0], rss_at(best)
    bound = rss * (1 + t95(df) ** 2 / df) + 1e-300
    low, high = (
        end if rss_at(end) <= bound else brentq(lambda x: rss_at(x) - bound, best, end)
        for end in (-LOG_B_LIMIT, LOG_B_LIMIT)
    )
    # At each b in its interval, the other coefficients may move until the RSS meets the bound.
    log_bs = np.linspace(low, high, 401)
    profile_coefficients, profile_rss = profile(log_bs)
    half_widths = np.sqrt(np.maximum(bound - profile_rss, 0)[:, None] * np.diag(unscaled))

    b = np.exp(best) / typical
    jacobian = np.insert(design, 1, -stock / (1 + b * stock), axis=1)
    errors = np.sqrt(rss / df * np.diag(least_squares(jacobian, stock).unscaled))
    estimates = np.insert(coefficients, 1, 0 if boundary else b)
    lower = np.insert(
        (profile_coefficients - half_widths).min(axis=0), 1, np.exp(low) / typical if low > -LOG_B_LIMIT else 0
    )
    upper = np.insert((profile_coefficients + half_widths).max(axis=0), 1, np.exp(high) / typical)
    if high == LOG_B_LIMIT:
        upper[:2] = np.inf
    if boundary:
        errors[:] = np.nan
        estimates[:2] = np.nan if boundary == "no_stock_effect" else estimates[:2]
    ends = zip(estimates, errors, lower, upper, strict=True)
    values = [dict(zip(("estimate", "se", "lower", "upper"), each, strict=True)) for each in ends]

    stocks, middle = _stocks(stock), design.mean(axis=0)
    curves = beverton_holt(stocks, np.exp(profile_coefficients @ middle)[:, None], np.exp(log_bs)[:, None] / typical)
    factor = np.exp(np.sqrt(np.maximum(bound - profile_rss, 0) / len(stock)))[:, None]
    median = beverton_holt(stocks, np.exp(coefficients @ middle), b)
    band = np.array([stocks, median, (curves / factor).min(axis=0), (curves * factor).max(axis=0)])
    return Curve(values, np.log(beverton_holt(stock, 1.0, b)) + design @ coefficients, band, rss, df, b, boundary)


FITS = {"ricker": fit_ricker, "beverton_holt": fit_beverton_holt}


def residual_sd(curve: Curve) -> dict[str, Any]:
    """σ = √(RSS/df), with limits from RSS/σ² ~ χ²(df)."""
    sigma = np.sqrt(curve.rss / curve.df)
    lower, upper = np.sqrt(curve.rss / chdtri(curve.df, [0.025, 0.975]))
    return {"estimate": sigma, "se": sigma / np.sqrt(2 * curve.df), "lower": lower, "upper": upper}
