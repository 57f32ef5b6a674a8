"""The stock-recruit curves of one population, as estimates and tables."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import single
from vitreus.core.streams import stream
from vitreus.inference.regression import aic, gaussian_log_likelihood, ranked
from vitreus.survey.stock_recruit import checks, figures, findings
from vitreus.survey.stock_recruit.inputs.series import usable_years
from vitreus.survey.stock_recruit.model.covariates import covariate_p
from vitreus.survey.stock_recruit.model.curves import FITS, residual_sd
from vitreus.survey.stock_recruit.model.refits import Series, draw_curves, widened


def estimate(
    models: Sequence[str],
    columns: Sequence[Named],
    assessed: Series | None,
    seed: int,
    series: pd.DataFrame,
    notes: Notes,
) -> Piece:
    """`assessed` has an assessment's draws of the series. The curves then have a draw to go with each."""
    series = usable_years(series, columns, notes)
    stock, recruits = series["stock"].to_numpy(), series["recruits"].to_numpy()
    covariates, n = series[[column.key for column in columns]].to_numpy(float), len(series)
    names = ["log_a", "b", *(column.name for column in columns)]
    fits = {model: FITS[model](stock, recruits, covariates) for model in models}
    draws = []
    if assessed is not None:
        assessed = Series(*(values[:, series.index] for values in assessed))
        for model, fit in fits.items():
            rng = stream(seed, "recruitment curve")
            refits = draw_curves(model, fit, Series(stock, recruits), covariates, len(assessed.stock), rng, assessed)
            fits[model] = widened(model, fit, refits)
            draws.append(({"model": model}, {"log_a": refits.log_a, "b": refits.b, "sigma": refits.sigma}))
    records, table, bands = [], [], {model: fit.band for model, fit in fits.items()}
    for model, fit in fits.items():
        records += [single(name, values, model=model) for name, values in zip(names, fit.values, strict=True)]
        records.append(single("sigma", residual_sd(fit), model=model))
        table.append(
            {"model": model, "n": n, "rss": fit.rss, "aic": aic(gaussian_log_likelihood(fit.rss, n), len(names) + 1)}
        )
        checks.check_curve(findings.NAMES[model], fit, np.log(recruits) - fit.fitted, series["year"], notes)
    table = ranked(table, "aic")
    best = str(table[0]["model"])
    text = findings.finding(best, fits, names, n, covariate_p(fits[best], recruits, covariates))
    fitted = series[["stock", "recruits"]].assign(**{each.name: series[each.key] for each in columns})
    tables: dict[str, Any] = {"models": table, "series": fitted.to_dict("records")}
    return Piece(
        records, text, {"stock_recruit": partial(figures.stock_recruit, stock, recruits, bands)}, tables, draws
    )
