"""Survival from one group's tag returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from vitreus.biology.arrays import Floats
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, rows, times_divide
from vitreus.core.wording import listed
from vitreus.inference.regression import aic, aicc, ranked
from vitreus.tagging.brownie import figures
from vitreus.tagging.brownie.checks import check_estimates, check_reporting
from vitreus.tagging.brownie.findings import VARIES, finding
from vitreus.tagging.brownie.inputs import Group, Settings, group_of
from vitreus.tagging.brownie.model import plain, programme
from vitreus.tagging.brownie.model.averaging import averaged

_SHARES = (
    "survival",
    "recovery_rate",
    "first_year_recovery_rate",
    "exploitation",
    "reporting_rate",
    "initial_retention",
)


class _Fitted(NamedTuple):
    """`yearly` names the rates that differ among years. `expected` is (kind, release year, recovery year)."""

    rates: dict[str, tuple[Floats, Floats]]
    yearly: set[str]
    expected: Floats
    scores: Row
    converged: bool


def estimate(settings: Settings, frame: pd.DataFrame, notes: Notes) -> Piece:
    group = group_of(frame, settings, notes)
    fits = [_fit(choice, group, settings) for choice in settings.choices]
    models = [{**choice, **fits[index].scores, "index": index} for index, choice in enumerate(settings.choices)]
    for choice, fitted in zip(settings.choices, fits, strict=True):
        if not fitted.converged:
            which = listed(f"{name.removesuffix('_by')} {VARIES[value]}" for name, value in choice.items())
            notes.warn("not_converged", f"The fit with {which} has not converged. Hold a rate the same in all years.")
    inflation = _inflation(models) if settings.average else 1.0
    if settings.average:
        fish = int(group.released.sum())
        models = [own | {"qaicc": aicc(own["log_likelihood"] / inflation, own["k"], fish)} for own in models]
    models = ranked(models, "qaicc" if settings.average else "aic")
    if settings.average and inflation == 1:
        models = [{"aicc" if name == "qaicc" else name: value for name, value in own.items()} for own in models]
    in_order = [fits[model.pop("index")] for model in models]
    best = (
        _average(in_order, np.array([own["weight"] for own in models]), inflation) if settings.average else in_order[0]
    )
    records = _records(best, group, settings)
    check_estimates(records, models[0], settings, inflation, notes)
    if group.programme:
        check_reporting(records, group.programme, settings, notes)

    every = [
        dict(choice) | dict.fromkeys(settings.keys) | record
        for choice, fitted in zip(settings.choices, fits, strict=True)
        for record in (_records(fitted, group, settings) if len(fits) > 1 else [])
    ]
    cells = _cells(group, best.expected)
    panels = {"rates": partial(figures.rates, records, group.years), "fit": partial(figures.fit, cells)}
    tables = {"models": models, "all_estimates": every, "cells": cells}
    return Piece(records, finding(records, models, group, settings), panels, tables)


def _fit(choice: Mapping[str, str], group: Group, settings: Settings) -> _Fitted:
    by_year = (choice["survival_by"] == "year", choice["recovery_by"] == "year")
    reporting, df = settings.recording.reporting_rate, 0.0
    if group.programme is None:
        model = plain.Model(
            len(group.years), *by_year, settings.retention, reporting if settings.instantaneous else None
        )
        fitted = plain.fit(model, group.released[0], group.returned[0])
        chi_square, df = plain.lack_of_fit(group.released[0], group.returned[0], fitted)
        if reporting:
            recovery, se = fitted.rates["recovery_rate"]
            fitted.rates["exploitation"] = (recovery / reporting, se / reporting)
    else:
        form = (settings.instantaneous, *by_year, settings.retention, group.scaled, group.programme.records)
        fitted, (chi_square, df) = programme.fit(programme.ProgrammeModel(*form), group.released, group.returned)
    scores: Row = {"k": fitted.parameters, "log_likelihood": fitted.log_likelihood}
    scores |= {"aic": aic(fitted.log_likelihood, fitted.parameters), "c_hat": chi_square / df if df > 0 else np.nan}
    scores |= {"p": chdtrc(df, chi_square) if df > 0 else np.nan}
    yearly = {name for name in fitted.rates if settings.by_year(name, choice)}
    return _Fitted(fitted.rates, yearly, fitted.expected.reshape(group.returned.shape), scores, fitted.converged)


def _inflation(models: Sequence[Row]) -> float:
    """ĉ of the most general model that has one, where it is above 1. A simpler model's would count its own misfit."""
    general = max((own for own in models if not np.isnan(own["c_hat"])), key=lambda own: own["k"], default={"c_hat": 1})
    return max(float(general["c_hat"]), 1.0)


def _average(fits: Sequence[_Fitted], weights: Floats, inflation: float) -> _Fitted:
    rates = {
        name: averaged(
            [own.rates[name][0] for own in fits], [own.rates[name][1] * inflation**0.5 for own in fits], weights
        )
        for name in fits[0].rates
    }
    expected = np.tensordot(weights, [own.expected for own in fits], 1)
    return fits[0]._replace(rates=rates, yearly=set().union(*(own.yearly for own in fits)), expected=expected)


def _records(fitted: _Fitted, group: Group, settings: Settings) -> list[Row]:
    records, years, recorded = [], group.years, group.programme
    for name, (values, se) in fitted.rates.items():
        keys: dict[str, Sequence[Any]] = {}
        if name in fitted.yearly:
            # In Brownie's form, survival through the last year plays no part.
            keys = {"year": years[:-1] if name == "survival" and not settings.instantaneous else years}
        elif recorded and name == "natural_mortality" and len(recorded.blocks) > 1:
            keys = {"year": recorded.blocks}
        elif recorded and name == "reporting_rate" and recorded.levels:
            keys = {recorded.reporting_by: recorded.levels}
        count = len(next(iter(keys.values()), [0]))
        with np.errstate(invalid="ignore", over="ignore"):
            ends = times_divide(values[:count], se[:count])
        if name in _SHARES:
            ends["upper"] = np.where(ends["estimate"] <= 1, np.minimum(ends["upper"], 1), ends["upper"])
        records += rows(name, keys, **ends)
    if not settings.recording.mixing_year:
        return records
    # No tags are old in the first year, and none are new in a year without a release.
    unreleased = [year for year, count in zip(years, group.released.sum(axis=0), strict=True) if not count]
    return [
        row
        for row in records
        if not np.isnan(row["estimate"])
        or row.get("year") not in (unreleased if row["parameter"].startswith("first_year") else years[:1])
    ]


def _cells(group: Group, expected: Floats) -> list[Row]:
    kinds = group.programme.kinds if group.programme and len(group.released) > 1 else []
    return [
        {
            **({"tag_kind": kinds[kind]} if kinds else {}),
            "release_year": group.years[r],
            "recovery_year": group.years[j],
            "observed": int(group.returned[kind, r, j]),
            "expected": expected[kind, r, j],
        }
        for kind, r in np.argwhere(group.released)
        for j in range(r, len(group.years))
    ]
