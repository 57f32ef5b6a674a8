"""The stock and recruits of one population."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtri

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import Named
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.display import number
from vitreus.core.results.estimates import single
from vitreus.core.wording import counted, listed
from vitreus.inference.regression import aic, gaussian_log_likelihood, ranked
from vitreus.survey.stock_recruit.curves import Curve, fit_beverton_holt, fit_ricker
from vitreus.survey.stock_recruit.figures import NAMES, stock_recruit
from vitreus.tables.faults import rows_named

_FITS = {"ricker": fit_ricker, "beverton_holt": fit_beverton_holt}
_EDGES = {
    "no_compensation": "recruits per spawner do not fall as the stock grows, so b is at or past its boundary of 0",
    "no_stock_effect": (
        "recruits do not rise with the stock, so the best curve is a level line and log_a and b are blank"
    ),
}


def form(covariates: Sequence[Named]) -> Form:
    average = ", at the covariates' averages" * bool(covariates)
    return Form(
        ["model"],
        ("log_a", "Log recruits per spawner at low stock"),
        {
            "stock_recruit": Chart(
                f"Recruits against stock, with each curve's median and its 95% band{average}.", "Stock", "Recruits"
            )
        },
        (
            "ln(R/S) was fitted by least squares as log_a − b·S (Ricker) or log_a − ln(1 + b·S) (Beverton-Holt), plus "
            "any covariates. Intervals are from t for the first, and from the profile of the sum of squares for the "
            "second. The curves give median recruitment; the mean is exp(sigma²/2) times that. Error in the stock, and "
            "a short series, both make density dependence look stronger than it is.",
        ),
        {
            "log_a": "The logarithm of recruits per spawner at a low stock, with any covariates at zero.",
            "b": "Density dependence, per unit of stock.",
            "sigma": "The SD of the logarithm of recruits about the curve.",
            "models": "Each curve's residual sum of squares and AIC, the best first.",
            "series": "The year classes that were fitted.",
        }
        | {
            each.name: "The change in the logarithm of recruits for each unit of this covariate." for each in covariates
        },
    )


def estimate(models: Sequence[str], columns: Sequence[Named], series: pd.DataFrame, notes: Notes) -> Piece:
    series = _usable(series, columns, notes)
    stock, recruits = series["stock"].to_numpy(), series["recruits"].to_numpy()
    covariates, n = series[[column.key for column in columns]].to_numpy(float), len(series)
    names = ["log_a", "b", *(column.name for column in columns)]
    fits = {model: _FITS[model](stock, recruits, covariates) for model in models}
    records, table, bands = [], [], {model: fit.band for model, fit in fits.items()}
    for model, fit in fits.items():
        sigma = np.sqrt(fit.rss / fit.df)
        lower, upper = np.sqrt(fit.rss / chdtri(fit.df, [0.025, 0.975]))
        spread = {"estimate": sigma, "se": sigma / np.sqrt(2 * fit.df), "lower": lower, "upper": upper}
        records += [single(name, values, model=model) for name, values in zip(names, fit.values, strict=True)]
        records.append(single("sigma", spread, model=model))
        table.append(
            {"model": model, "n": n, "rss": fit.rss, "aic": aic(gaussian_log_likelihood(fit.rss, n), len(names) + 1)}
        )
        _note_doubts(NAMES[model], fit, np.log(recruits) - fit.fitted, series["year"], notes)
    table = ranked(table, "aic")
    finding = _finding(str(table[0]["model"]), fits, names, n)
    fitted = series[["stock", "recruits"]].assign(**{each.name: series[each.key] for each in columns})
    tables: dict[str, Any] = {"models": table, "series": fitted.to_dict("records")}
    return Piece(records, finding, {"stock_recruit": partial(stock_recruit, stock, recruits, bands)}, tables)


def _usable(series: pd.DataFrame, columns: Sequence[Named], notes: Notes) -> pd.DataFrame:
    if (zero := (series["stock"] == 0) | (series["recruits"] == 0)).any():
        notes.warn(
            "zeros_left_out",
            f"Left out {counted(zero.sum(), 'year')} with no stock or no recruits ({rows_named(series.index[zero])}), "
            "since 0 has no logarithm. Without its failures recruitment looks too high: give them a small value, "
            "and see how much the choice matters.",
        )
    series = series[~zero].sort_values(["year", "stock", "recruits"])
    if len(series) < len(columns) + 4:
        raise AnalysisError(f"This curve needs {len(columns) + 4} years, and there are {len(series)}. Add years.")
    predictors = series[["stock", *(column.key for column in columns)]].to_numpy(float)
    centred = predictors - predictors.mean(axis=0)
    if not np.ptp(predictors, axis=0).all() or np.linalg.matrix_rank(centred / centred.std(axis=0), 1e-8) <= len(
        columns
    ):
        raise AnalysisError(
            "The stock or a covariate does not vary, or follows from the others. Leave that covariate out."
        )
    return series


def _note_doubts(name: str, fit: Curve, residuals: Floats, years: pd.Series, notes: Notes) -> None:
    b = fit.values[1]
    if fit.edge:
        notes.warn("not_identified", f"The {name} curve is not identified: {_EDGES[fit.edge]}. Do not project from it.")
    elif b["lower"] <= 0 or np.isinf(b["upper"]):
        what = "no density dependence" if b["lower"] <= 0 else "recruits that do not depend on the stock"
        notes.warn(
            "weakly_identified", f"The {name} curve's interval takes in {what}. More contrast in stock would tell."
        )
    following = np.diff(years.to_numpy(float, na_value=np.nan)) == 1
    if following.sum() >= 8 and fit.rss > 1e-12:
        correlation = (residuals[1:] * residuals[:-1])[following].mean() / residuals.var()
        if correlation > 2 / np.sqrt(following.sum()):
            notes.warn(
                "autocorrelated",
                f"Good and poor years come in runs about the {name} curve (lag-one correlation {correlation:.2f}), so "
                "its intervals are too narrow. A covariate may explain the runs.",
            )


def _finding(best: str, fits: dict[str, Curve], names: Sequence[str], n: int) -> str:
    fit = fits[best]
    log_a, b, *effects = fit.values
    text = f"Of the {len(fits)} curves, the {NAMES[best]} fits best. " * (len(fits) > 1)
    if fit.edge:
        text += f"Over {n} years, {_EDGES[fit.edge].split(', so')[0]}."
    else:
        point = "peaks" if best == "ricker" else "reaches half of its ceiling"
        text += f"Over {n} years, recruitment {point} at a stock of about {number(1 / b['estimate'])}."
        if not effects:
            text += f" At a low stock each spawner gives {number(np.exp(log_a['estimate']))} recruits."
    clear = [
        f"{'rises' if values['lower'] > 0 else 'falls'} with {name}"
        for name, values in zip(names[2:], effects, strict=True)
        if values["lower"] > 0 or values["upper"] < 0
    ]
    text += f" Recruitment {listed(clear)}." * bool(clear)
    return f"{text} One year in three is out by more than a factor of {np.exp(np.sqrt(fit.rss / fit.df)):.1f}."
