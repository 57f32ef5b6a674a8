"""Survival from one group's tag returns."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, times_divide
from vitreus.core.wording import listed
from vitreus.inference.regression import aic, ranked
from vitreus.tagging.brownie import figures
from vitreus.tagging.brownie.checks import check_estimates
from vitreus.tagging.brownie.findings import VARIES, finding
from vitreus.tagging.brownie.inputs import Settings, as_matrix
from vitreus.tagging.brownie.model import Fit, Model, fit, lack_of_fit

_SHARES = ("survival", "recovery_rate", "exploitation")


def estimate(settings: Settings, frame: pd.DataFrame, notes: Notes) -> Piece:
    years, released, returned = as_matrix(frame)
    models: list[Row] = []
    every: list[Row] = []
    fits = []
    for index, choice in enumerate(settings.choices):
        yearly = (choice["survival_by"] == "year", choice["recovery_by"] == "year")
        model = Model(len(years), *yearly, settings.retention, settings.reporting if settings.instantaneous else None)
        fitted = fit(model, released, returned)
        records = _records(model, fitted, years, settings.reporting)
        fits.append((fitted, records))
        every += [dict(choice) | {"year": None} | record for record in records]
        chisq, df = lack_of_fit(released, returned, fitted)
        scores = {"k": fitted.parameters, "log_likelihood": fitted.log_likelihood}
        scores |= {"aic": aic(fitted.log_likelihood, fitted.parameters), "c_hat": chisq / df if df > 0 else np.nan}
        models.append({**choice, **scores, "p": chdtrc(df, chisq) if df > 0 else np.nan, "index": index})
        if not fitted.converged:
            which = listed(f"{name.removesuffix('_by')} {VARIES[value]}" for name, value in choice.items())
            notes.warn("not_converged", f"The fit with {which} has not converged. Hold a rate the same in all years.")
    models = ranked(models, "aic")
    (fitted, records), *_ = [fits[model.pop("index")] for model in models]
    check_estimates(records, models[0], notes)

    cells = [
        {
            "release_year": years[r],
            "recovery_year": years[j],
            "observed": int(returned[r, j]),
            "expected": fitted.expected[r, j],
        }
        for r, j in zip(*np.triu_indices(len(years)), strict=True)
        if released[r]
    ]
    panels = {"rates": partial(figures.rates, records, years), "fit": partial(figures.fit, cells)}
    tables: dict[str, list[Row]] = {"models": models, "all_estimates": every if len(models) > 1 else [], "cells": cells}
    return Piece(records, finding(records, models, years, released, returned, settings), panels, tables)


def _records(model: Model, fitted: Fit, years: range, reporting: float | None) -> list[Row]:
    rates = dict(fitted.rates)
    if reporting:
        rates["exploitation"] = (rates["recovery_rate"][0] / reporting, rates["recovery_rate"][1] / reporting)
    records = []
    for name, (values, se) in rates.items():
        # How many years have a rate of their own. At 0 there is one for them all.
        if name == "survival" and model.reporting is None:
            count = len(years) - 1 if model.yearly_survival else 0
        else:
            count = len(years) if model.yearly_recovery and name != "natural_mortality" else 0
        with np.errstate(invalid="ignore"):
            ends = times_divide(values[: count or 1], se[: count or 1])
        if name in _SHARES:
            ends["upper"] = np.where(ends["estimate"] <= 1, np.minimum(ends["upper"], 1), ends["upper"])
        records += rows(name, {"year": years[:count]} if count else {}, **ends)
    return records
