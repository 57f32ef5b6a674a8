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
from vitreus.core.declarations.source import TableSource
from vitreus.core.declarations.spelling import by_also
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes, Reading
from vitreus.core.results.result import Result
from vitreus.survey.catch_curve.inputs.layouts import CATCH, FISH, YEARS_ACROSS
from vitreus.survey.fish_tables import read_fish, require_whole_ages
from vitreus.tables.assumptions import varying_columns
from vitreus.tables.faults import rows_named
from vitreus.tables.grouping import groups_of_result, named
from vitreus.tables.reader import Loaded
from vitreus.tables.roles import role_of

_RATE = re.compile(r"cpu?e|rate|\bper\b|percent|pct|proportion|%", re.IGNORECASE)


class Settings(NamedTuple):
    first_age: int | None
    last_age: int | None
    methods: Sequence[str]


class Catches(NamedTuple):
    """An age that is absent had no catch, and a blank catch is unknown. An age key gives a `covariance`.

    One that was corrected for net selectivity also gives the fish that were `caught`, and apart from that covariance,
    the `tilt`: that of the selectivity curve.
    """

    ages: Floats
    catch: Floats
    covariance: Floats | None = None
    rates: bool = False
    caught: Floats | None = None
    tilt: Floats | None = None


class DescendingLimb(NamedTuple):
    """The catch at every age that is fitted. It is 0 where it is `unknown`."""

    ages: Floats
    catch: Floats
    unknown: NDArray[np.bool_]
    covariance: Floats | None
    rates: bool
    caught: Floats
    tilt: Floats | None

    @property
    def recoded_ages(self) -> Floats:
        """Ages counted from the first."""
        recoded: Floats = self.ages - self.ages[0]
        return recoded


Tally = Callable[[pd.DataFrame, Notes], Catches]


def read_catches(fish: TableSource, methods: Sequence[str], by: By, notes: Notes) -> tuple[Loaded, Tally, By]:
    """The table, what turns one group's rows into catch at age, and the groups."""
    table = read_fish(fish, FISH, by, notes, check=_check_table)
    if "catch" not in table.frame:
        return table, partial(_of_fish, table.name, table.reading), by
    if table.layout.wide == YEARS_ACROSS.wide and by is None:
        by, table.frame["by:year"] = ["year"], table.frame["year"]
        notes.inform("years_apart", f"{table.name} has a column for each year, and each was estimated apart.")
    rates = _are_rates(table)
    if rates and methods == ["chapman_robson"]:
        raise InputError(
            f"{table.name}: '{table.reading.columns['catch']}' holds catch rates, and chapman_robson needs counts of "
            'fish. Give the counts, or use method = "regression".'
        )
    _warn_of_repeated_ages(table, by, notes)
    return table, partial(_of_counts, rates), by


def _check_table(table: Loaded) -> None:
    require_whole_ages(table)
    if table.headers.keys() & {"catch", "count"} or table.sheet is None or table.sheet.named("length"):
        return
    # With one row for each age, of each lake or species, the rows are not fish.
    frame, numbers = table.frame, table.could_be(CATCH)
    labels = [
        cells.codes[table.kept]
        for header, cells in zip(table.sheet.body.headers, table.sheet.body.columns, strict=True)
        if len(cells.values) <= len(cells.codes) / 3
        and (header not in numbers or role_of(header) in ("lake", "site", "gear", "year"))
    ]
    ages = frame["age"].groupby([np.zeros(len(frame)), *labels])
    if numbers and ages.size().median() > 2 and (ages.nunique() == ages.size()).all():
        raise InputError(
            f"{table.name} has one row for each age, but no column of catches was recognised. If it is '{numbers[0]}', "
            f"name it: {table.advice('columns', {'catch': numbers[0]})}"
        )


def _are_rates(table: Loaded) -> bool:
    """Rows of a wide table that each add up to 100 are percents."""
    catch = table.frame["catch"]
    totals = catch.groupby(level=0).sum()
    percents = 1 < len(totals) < len(catch) and bool(totals.between(99, 101).all())
    return bool(_RATE.search(table.headers["catch"]) or (catch % 1 > 0).any() or percents)


def _warn_of_repeated_ages(table: Loaded, by: By, notes: Notes) -> None:
    frame = table.frame
    repeated = frame.duplicated([*(column.key for column in named("by", by)), "age"], keep=False)
    if not repeated.any() or frame["catch"].max() <= 1 or notes.has("several_species"):
        return
    varying = (
        ["year"]
        if "year" in frame
        else [h for h, role in varying_columns(table).items() if role or h not in table.could_be(CATCH)]
    )
    fix = f"set {by_also(by, varying[0])}" if varying else "add a column for that, and set `by`"
    notes.warn(
        "rows_added_together",
        f"{table.name}: ages are repeated ({rows_named(frame.index[repeated], 5)}), and their catches were added "
        f"together. If they are of different waters or years, {fix}.",
    )


def _of_fish(name: str, reading: Reading, fish: pd.DataFrame, notes: Notes) -> Catches:
    ages, counts = np.unique(fish["age"], return_counts=True)
    if len(ages) > 2 and counts.max() == 1:
        raise InputError(f"{name} has one row for each age, and no catches. Add a column 'catch', or more fish.")
    if (unaged := reading.left_out.get("no age", 0)) > 0.1 * reading.rows:
        notes.warn(
            "partly_aged",
            f"{unaged:,} fish in {name} have no age. If fish were chosen for ageing by length, these ages are "
            "not those of the catch and Z is wrong: pass an `age_key` result instead.",
        )
    return Catches(ages, counts.astype(float))


def _of_counts(rates: bool, frame: pd.DataFrame, notes: Notes) -> Catches:
    plus = frame["age"][frame["age_plus"]].min()
    if not np.isnan(plus):
        notes.inform("plus_group", f"The plus group {plus:g}+ holds many ages, and was left out.")
        frame = frame[frame["age"] < plus]
    catch = frame.sort_values("catch").groupby("age")["catch"].sum(min_count=1)
    return Catches(catch.index.to_numpy(float), catch.to_numpy(), rates=rates)


def groups_of_key(key: Result, by: list[str], notes: Notes) -> Groups:
    """An age key's numbers at age and their covariance, for each of its groups."""
    notes.inherit(key.warnings, "the age key")
    return groups_of_result(key["covariance"].merge(key["numbers"], on=[*by, "age"]), by)


def of_key(frame: pd.DataFrame, notes: Notes) -> Catches:
    pairs = frame.pivot(index="age", columns="other_age", values="covariance")
    fish = frame.groupby("age")["fish"].first()
    catches = Catches(fish.index.to_numpy(float), fish.to_numpy(), pairs.to_numpy())
    if "from_selectivity" not in frame:
        return catches
    tilt = frame.pivot(index="age", columns="other_age", values="from_selectivity").to_numpy()
    caught = frame.groupby("age")["caught"].first().to_numpy()
    return catches._replace(covariance=pairs.to_numpy() - tilt, caught=caught, tilt=tilt)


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
    covariance, tilt = (
        None if own is None else same_age @ own @ same_age.T for own in (catches.covariance, catches.tilt)
    )
    caught = catch if catches.caught is None else same_age @ catches.caught
    return DescendingLimb(ages, catch, unknown, covariance, catches.rates, caught, tilt)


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
