"""The catch at each age, from whichever form it came in, and the ages of the descending limb."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.survey.catch_curve.inputs.layouts import FISH
from vitreus.survey.fish_tables import read_fish, require_whole_ages
from vitreus.tables.faults import rows_named
from vitreus.tables.grouping import groups_of_result
from vitreus.tables.reader import Loaded

_RATE = re.compile(r"cpu?e|rate|\bper\b|percent|proportion|%", re.IGNORECASE)


class Settings(NamedTuple):
    first_age: int | None
    last_age: int | None
    methods: Sequence[str]


class Catches(NamedTuple):
    """An age that is absent had no catch, and a blank catch is unknown. An age key gives a `covariance`."""

    ages: Floats
    catch: Floats
    covariance: Floats | None = None
    rates: bool = False


class DescendingLimb(NamedTuple):
    """The catch at every age that is fitted. It is 0 where it is `unknown`."""

    ages: Floats
    catch: Floats
    unknown: NDArray[np.bool_]
    covariance: Floats | None
    rates: bool

    @property
    def recoded_ages(self) -> Floats:
        """Ages counted from the first."""
        recoded: Floats = self.ages - self.ages[0]
        return recoded


Tally = Callable[[pd.DataFrame, Notes], Catches]


def read_catches(fish: Table, methods: Sequence[str], by: By, notes: Notes) -> tuple[Loaded, Tally]:
    """The table, and what turns one group's rows into catch at age."""
    table = read_fish(fish, FISH, by, notes, check=require_whole_ages)
    rates = "catch" in table.headers and bool(
        _RATE.search(table.headers["catch"]) or (table.frame["catch"] % 1 > 0).any()
    )
    if rates and methods == ["chapman_robson"]:
        raise InputError(
            f"{table.name}: '{table.headers['catch']}' holds catch rates, and chapman_robson needs counts of fish. "
            'Give the counts, or use method = "regression".'
        )
    return table, partial(_of_counts, rates) if "catch" in table.frame else partial(_of_fish, table)


def _of_fish(table: Loaded, fish: pd.DataFrame, notes: Notes) -> Catches:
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


def _of_counts(rates: bool, frame: pd.DataFrame, notes: Notes) -> Catches:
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


def groups_of_key(key: Result, by: list[str], notes: Notes) -> Groups:
    """An age key's numbers at age and their covariance, for each of its groups."""
    notes.inherit(key.warnings, "the age key")
    return groups_of_result(key["covariance"].merge(key["numbers"], on=[*by, "age"]), by)


def of_key(frame: pd.DataFrame, notes: Notes) -> Catches:
    pairs = frame.pivot(index="age", columns="other_age", values="covariance")
    fish = frame.groupby("age")["fish"].first()
    return Catches(fish.index.to_numpy(float), fish.to_numpy(), pairs.to_numpy())


def descending_limb(settings: Settings, catches: Catches, notes: Notes) -> DescendingLimb:
    first, last = _age_range(settings, catches, notes)
    ages = np.arange(first, last + 1.0)
    # (fitted age, age in the table): 1 where they are the same, so that an absent age gets no catch.
    same_age = (ages[:, None] == catches.ages).astype(float)
    unknown = same_age @ np.isnan(catches.catch) > 0
    catch = same_age @ np.nan_to_num(catches.catch)
    if (catch > 0).sum() < 3:
        raise AnalysisError(
            f"A catch curve needs three ages with a catch, and from age {first} on there are {(catch > 0).sum()}. "
            "If the catch rises with age, there is no curve; otherwise lower `first_age`, or pool years."
        )
    covariance = None if catches.covariance is None else same_age @ catches.covariance @ same_age.T
    return DescendingLimb(ages, catch, unknown, covariance, catches.rates)


def _age_range(settings: Settings, catches: Catches, notes: Notes) -> tuple[int, int]:
    caught = catches.ages[catches.catch > 0]
    if not len(caught):
        raise AnalysisError("No age has a catch. Check the column of catches, and any `where`.")
    peak = int(catches.ages[np.nanargmax(catches.catch)])
    first = peak + 1 if settings.first_age is None else settings.first_age
    # Ages outside the table were not reported, which is not to say that none were caught.
    last = int(caught[-1] if settings.last_age is None else min(settings.last_age, catches.ages[-1]))
    if settings.first_age is None:
        notes.inform("first_age_assumed", f"The curve starts at age {first}, one past the peak. `first_age` sets it.")
    elif first < peak <= last:
        notes.warn(
            "ascending_limb",
            f"The catch peaks at age {peak}, after first_age = {first}. Unless that is a strong year class, the gear "
            "misses younger fish and Z is too low: raise `first_age`.",
        )
    return max(first, int(catches.ages[0])), last
