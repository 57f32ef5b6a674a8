"""The yearly survival of tags, from a number, a mean and SD, or another analysis's result."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.options import many
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Result
from vitreus.core.wording import group_in_words, listed

_ENDS = ["estimate", "lower", "upper"]


class Survival(NamedTuple):
    """Each rate is its estimate and 95% limits. `yearly` goes by the year that it starts in."""

    overall: Floats
    yearly: Mapping[int, Floats] = {}

    def between(self, first: int, last: int) -> Floats:
        rates = [self.yearly.get(year, self.overall) for year in range(first, last)]
        return np.asarray(np.clip(rates, 0, 1).prod(axis=0))


def check_source(given: float | Mapping[str, float] | Result, notes: Notes) -> None:
    if isinstance(given, Result):
        notes.inherit(given.warnings, "the survival estimate")
        if given.analysis == "brownie":
            notes.inform(
                "survival_of_tags",
                "Survival from tag returns includes fish that no longer come to where the samples are taken. If many "
                "leave, abundance is too high.",
            )
    elif not isinstance(given, Mapping) or not given["sd"]:
        notes.warn(
            "survival_exact",
            "`survival` was taken as exact, so the intervals are too narrow unless it is well known. Give its error, "
            f"as in survival = {{ mean = {given['mean'] if isinstance(given, Mapping) else given:g}, sd = 0.05 }}",
        )


def survival_of(given: float | Mapping[str, float] | Result, group: Mapping[str, Any], notes: Notes) -> Survival:
    """For one of the groups of `by`, its year aside."""
    if isinstance(given, Result):
        if "parameter" not in given.estimates:
            return Survival(np.ones(3))  # An outline, while the study is being checked.
        return _of_recaptures(given, group, notes) if given.analysis == "live_recapture" else _of_returns(given, group)
    mean, sd = (given["mean"], given["sd"]) if isinstance(given, Mapping) else (given, 0)
    if not sd:
        return Survival(np.full(3, mean))
    size = mean * (1 - mean) / sd**2 - 1
    return Survival(np.append(mean, betaincinv(mean * size, (1 - mean) * size, [0.025, 0.975])))


def _own_rows(result: Result, table: pd.DataFrame, group: Mapping[str, Any]) -> pd.DataFrame:
    ours = {name.casefold(): value for name, value in group.items()}
    for name in many(result.options.get("by") or []):
        if name.casefold() in ours:
            table = table[table[name].astype(str).str.casefold() == str(ours[name.casefold()]).casefold()]
        elif table[name].nunique() > 1:
            raise InputError(
                f"survival: the {result.analysis} result has a rate for each {name}, and these samples are not parted "
                "so. Give both the same `by`, leaving the year out of that result's."
            )
    return table


def _rates(result: Result, rows: pd.DataFrame, group: Mapping[str, Any]) -> pd.DataFrame:
    known = pick(rows, "survival").dropna(subset=_ENDS)
    if known.empty:
        raise AnalysisError(
            f"survival: the {result.analysis} result has no estimate{f' for {group_in_words(group)}' * bool(group)}. "
            "Fit it with no `by`, or give survival = { mean = 0.6, sd = 0.1 } with values of your own."
        )
    return known


def _of_recaptures(result: Result, group: Mapping[str, Any], notes: Notes) -> Survival:
    rows, occasions = (_own_rows(result, table, group) for table in (result.estimates, result["occasions"]))
    rates, unit = _rates(result, rows, group), occasions["time_unit"].iloc[0]
    if unit == "interval":
        notes.warn(
            "occasions_as_years",
            "The live_recapture result has no dates, so its occasions were taken to be a year apart. Give it "
            "`intervals` to say how far apart they are.",
        )
    elif unit != "year":
        raise InputError(f"survival: the live_recapture result is over a {unit}, within one year. Give a yearly rate.")
    if rates["occasion"].isna().all():
        return Survival(rates[_ENDS].to_numpy(float)[0])
    mean = pick(rows, "mean_survival").dropna(subset=_ENDS)
    overall = (mean if len(mean) else rates)[_ENDS].mean().to_numpy(float)
    dated = occasions.dropna(subset=["sample_year", "interval"]).merge(rates[["occasion", *_ENDS]], on="occasion")
    yearly: dict[int, Floats] = {}
    for year, own in dated.groupby("sample_year"):
        rate = np.prod(own[_ENDS].to_numpy(float).T ** own["interval"].to_numpy(float), axis=1)
        # Part of a year says too little of the whole. An interval of several years has one rate for them all.
        if (span := own["interval"].sum()) > 0.75:
            yearly |= {int(str(year)) + later: rate ** (1 / span) for later in range(round(span))}
    return Survival(overall, yearly)


def _of_returns(result: Result, group: Mapping[str, Any]) -> Survival:
    """That is the survival of fish, so the tags that it took as shed, or cut from released fish, are taken off."""
    rows = _own_rows(result, result.estimates, group)
    rates, released = _rates(result, rows, group), pick(rows, "release_rate").set_index("year")["estimate"].dropna()
    shed = pick(rows, "tag_loss")["estimate"].sum() or result.options.get("tag_loss") or 0.0
    cut = rates["year"].map(released).fillna(released.mean() if len(released) else 0.0).to_numpy(float)
    lost = shed + (1 - (result.options.get("release_mortality") or 0.0)) * cut
    values = rates[_ENDS].to_numpy(float) * result.options.get("tag_retention", 1) * np.exp(-lost)[:, None]
    yearly = {int(year): own for year, own in zip(rates["year"], values, strict=True) if pd.notna(year)}
    return Survival(values.mean(axis=0), yearly)


def note_borrowed(survival: Survival, years: range, notes: Notes) -> None:
    if survival.yearly and (lacking := [year for year in years if year not in survival.yearly]):
        notes.warn(
            "survival_borrowed",
            f"The linked result has no survival from {listed(lacking)} to the next year, so the mean of its other "
            'years was used, with no allowance for how years differ. If they do not, fit it with survival_by = "none".',
        )
