"""Survival from one group's tag returns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from vitreus.biology.arrays import Floats
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, times_divide
from vitreus.core.wording import listed, percent, with_interval
from vitreus.inference.regression import aic, ranked
from vitreus.tagging.brownie import figures
from vitreus.tagging.brownie.model import Fit, Model, fit, lack_of_fit
from vitreus.tagging.brownie.returns import as_matrix

_SHARES = ("survival", "recovery_rate", "exploitation")


class Settings(NamedTuple):
    instantaneous: bool
    choices: Sequence[Mapping[str, str]]
    reporting: float | None
    retention: float


def form(settings: Settings) -> Form:
    rates = ""
    if settings.instantaneous:
        rates = " Here S = exp(−F − M) and f = reporting × F/(F + M) × (1 − S), with one M for all years."
    return Form(
        ["year"],
        ("survival", "Yearly survival"),
        {
            "rates": Chart("Yearly rates, with 95% intervals.", "Year", "Share of fish alive at the year's start"),
            "fit": Chart(
                "Each release's returns in each year, against the fit.", "Expected returns", "Observed returns"
            ),
        },
        (
            "A tag comes back in a given year with the chance that its fish survived (S) and kept it through each year "
            f"before, times that year's recovery rate (f).{rates} Tag retention is {settings.retention:g} a year. The "
            "multinomial likelihood was maximised with no ceiling on S. Intervals are from its curvature, on the log "
            "scale, and are not widened by ĉ. Each year runs from one tagging to the next.",
        ),
        {
            "survival": "The share of fish that live to the next year.",
            "recovery_rate": "The share of the tagged fish alive at the year's start that are caught and reported.",
            "exploitation": "The share that are caught, taking the reporting rate as exact.",
            "fishing_mortality": "The instantaneous rate of the fishery that returns tags.",
            "natural_mortality": "The instantaneous rate of every other loss.",
            "models": (
                "Each model, the best first. ĉ is Pearson's χ² over its degrees of freedom, and should be near 1."
            ),
            "all_estimates": "The estimates of every model.",
            "cells": "Every count of returns against the best model's mean.",
        },
    )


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
            which = listed(f"{name} = {value}" for name, value in choice.items())
            notes.warn("not_converged", f"The fit with {which} has not converged. Hold a rate the same in all years.")
    models = ranked(models, "aic")
    (fitted, records), *_ = [fits[model.pop("index")] for model in models]
    _note_doubts(records, models[0], notes)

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
    return Piece(records, _finding(records, models, released, returned, settings), panels, tables)


def _records(model: Model, fitted: Fit, years: range, reporting: float | None) -> list[Row]:
    rates = dict(fitted.rates)
    if reporting:
        rates["exploitation"] = (rates["recovery_rate"][0] / reporting, rates["recovery_rate"][1] / reporting)
    records = []
    for name, (values, se) in rates.items():
        count = len(years) * (model.yearly_recovery and name != "natural_mortality")
        if name == "survival" and model.reporting is None:
            count = (len(years) - 1) * model.yearly_survival
        with np.errstate(invalid="ignore"):
            ends = times_divide(values[: count or 1], se[: count or 1])
        if name in _SHARES:
            ends["upper"] = np.where(ends["estimate"] <= 1, np.minimum(ends["upper"], 1), ends["upper"])
        records += rows(name, {"year": years[:count]} if count else {}, **ends)
    return records


def _note_doubts(records: Sequence[Row], best: Row, notes: Notes) -> None:
    def which(found: Sequence[Row]) -> str:
        return listed(" in ".join(str(row[key]) for key in ("parameter", "year") if key in row) for row in found)

    if blank := [row for row in records if np.isnan(row["estimate"])]:
        notes.warn(
            "not_identified",
            f"The returns cannot separate {which(blank)}, which are left blank. Yearly rates need a release in that "
            'year and the next, and returns from them. Try survival_by = "none".',
        )
    if vague := [row for row in records if row["estimate"] == 0 or row["se"] > row["estimate"]]:
        notes.warn(
            "not_identified",
            f"Too few tags bear on {which(vague)}: each is at 0, or smaller than its standard error. Hold rates the "
            "same in all years, or tag more fish.",
        )
    if high := [row for row in records if row["parameter"] == "survival" and row["estimate"] > 1]:
        notes.warn(
            "survival_above_one",
            f"The estimate of {which(high)} is above 1. That is sampling error, new tags that had not mixed, or too "
            f'low a `tag_retention`: do not use it as it stands. Try survival_by = "none".',
        )
    if high := [row for row in records if row["parameter"] == "exploitation" and row["estimate"] > 1]:
        notes.warn(
            "exploitation_above_one", f"The estimate of {which(high)} is above 1, so `reporting_rate` is too low."
        )
    if best["p"] < 0.05:
        notes.warn(
            "poor_fit",
            f"The returns scatter more than the model allows (ĉ = {best['c_hat']:.2f}), so its intervals should be "
            f"about {np.sqrt(best['c_hat']):.1f} times as wide. Let more rates vary by year, and look at the table "
            f"`cells`.",
        )


def _finding(
    records: Sequence[Row], models: Sequence[Row], released: Floats, returned: Floats, settings: Settings
) -> str:
    def told(parameter: str, show: Callable[[float], str]) -> str:
        found = [row for row in records if row["parameter"] == parameter and not np.isnan(row["estimate"])]
        if len(found) < 2:
            return with_interval(found[0], show) if found else "not identified"
        low, high = (end(found, key=lambda row: row["estimate"]) for end in (min, max))
        return f"from {show(low['estimate'])} (year {low['year']}) to {show(high['estimate'])} (year {high['year']})"

    text = (
        f"With {returned.sum():,.0f} tags back from {released.sum():,.0f} fish, yearly survival is "
        f"{told('survival', percent)}."
    )
    if settings.reporting:
        text += f" The share caught each year is {told('exploitation', percent)}."
    if settings.instantaneous:
        text += f" Natural mortality is {told('natural_mortality', '{:.2f}'.format)}."
    if len(models) > 1:
        by = {"year": "varies by year", "none": "is constant"}
        survival = "" if settings.instantaneous else f"survival {by[models[0]['survival_by']]} and "
        text += f" In the best of {len(models)} models, {survival}the recovery rate {by[models[0]['recovery_by']]}."
    return text
