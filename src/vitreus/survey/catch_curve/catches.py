"""The catch at each age, from whichever form it came in."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.core.declarations.analysis import Plan
from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.groups import Piece, for_each_group
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.survey.catch_curve.estimate import FORM, Catches, Settings, estimate
from vitreus.survey.fish import plan_for, read_fish, require_whole_ages
from vitreus.tables.faults import rows_named
from vitreus.tables.grouping import groups_of_result, inherited_by
from vitreus.tables.reader import Loaded

_RATE = re.compile(r"cpu?e|rate|\bper\b|percent|proportion|%", re.IGNORECASE)


def plan_catches(fish: Table | Result, layouts: Sequence[Layout], settings: Settings, by: By, notes: Notes) -> Plan:
    if isinstance(fish, Result):
        return _plan_from_key(fish, settings, inherited_by(fish, by), notes)
    table = read_fish(fish, layouts, by, notes, check=require_whole_ages)
    rates = "catch" in table.headers and bool(
        _RATE.search(table.headers["catch"]) or (table.frame["catch"] % 1 > 0).any()
    )
    if rates and settings.methods == ["chapman_robson"]:
        raise InputError(
            f"{table.name}: '{table.headers['catch']}' holds catch rates, and chapman_robson needs counts of fish. "
            'Give the counts, or use method = "regression".'
        )

    def one(frame: pd.DataFrame, own: Notes) -> Piece:
        catches = _of_counts(frame, rates, own) if "catch" in frame else _of_fish(frame, table, own)
        return estimate(settings, catches, own)

    return plan_for(table, by, one, FORM, notes)


def _of_fish(fish: pd.DataFrame, table: Loaded, notes: Notes) -> Catches:
    ages, counts = np.unique(fish["age"], return_counts=True)
    if len(ages) > 2 and counts.max() == 1:
        raise InputError(
            f"{table.name} has one row for each age, but no column of catches was recognised. "
            'Name it: { file = ..., columns = { catch = "Your header" } }'
        )
    reading = table.reading
    if (unaged := reading.left_out.get("no age", 0)) > 0.1 * reading.rows:
        notes.warn(
            "partly_aged",
            f"{unaged:,} fish in {table.name} have no age. If fish were chosen for ageing by length, these ages are "
            "not those of the catch and Z is wrong: pass an `age_key` result instead.",
        )
    return Catches(ages, counts.astype(float))


def _of_counts(frame: pd.DataFrame, rates: bool, notes: Notes) -> Catches:
    plus = frame["age"][frame["age_plus"]].min()
    if not np.isnan(plus):
        notes.inform("plus_group", f"The plus group {plus:g}+ holds many ages, and was left out.")
        frame = frame[frame["age"] < plus]
    repeated = frame.duplicated("age", keep=False)
    if repeated.any() and frame["catch"].max() > 1:
        notes.warn(
            "rows_added_together",
            f"Ages are repeated ({rows_named(frame.index[repeated], 5)}), and their catches were added together. "
            "If they are from different waters or years, set `by`.",
        )
    catch = frame.sort_values("catch").groupby("age")["catch"].sum(min_count=1)
    return Catches(catch.index.to_numpy(float), catch.to_numpy(), rates=rates)


def _plan_from_key(key: Result, settings: Settings, by: list[str], notes: Notes) -> Plan:
    def one(frame: pd.DataFrame, own: Notes) -> Piece:
        pairs = frame.pivot(index="age", columns="other_age", values="covariance")
        fish = frame.groupby("age")["fish"].first()
        return estimate(settings, Catches(fish.index.to_numpy(float), fish.to_numpy(), pairs.to_numpy()), own)

    def run() -> Result:
        notes.inherit(key.warnings, "the age key")
        table = key["covariance"].merge(key["numbers"], on=[*by, "age"])
        return for_each_group(groups_of_result(table, by), one, FORM, notes)

    return Plan(run, notes, groups_of_result(key.estimates, by).outline())
