"""A run's counts, each with the value of every predictor."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from vitreus.core import limits
from vitreus.core.declarations.layout import Column, Named
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.spawning.phenology.inputs.layouts import COUNTS
from vitreus.spawning.phenology.inputs.predictors import NEEDS, Calendar
from vitreus.spawning.temperatures.reader import read_temperatures
from vitreus.spawning.temperatures.years import note_filled, years_of
from vitreus.tables.dates import NO_YEAR
from vitreus.tables.labels import in_order
from vitreus.tables.reader import Loaded, cross_checking, note_misspellings

_FEWEST = 8
_LONGEST_SEASON = 200


@dataclass(frozen=True)
class Records:
    """`frame` has date, site, count, year and day, and `values` a column for each predictor.

    Only the predictors in `calculated` are known on days with no count, so only they can forecast.
    """

    frame: pd.DataFrame
    values: pd.DataFrame
    sites: list[str]
    calendar: Calendar
    calculated: list[str]


def read_run(options: Mapping[str, Any], notes: Notes) -> Records:
    possible = [name for name, need in NEEDS.items() if need is None or options[need] is not None]
    names: list[str] = options["predictor"] or possible
    calculated = [name for name in names if name in possible]
    columns = {
        name: Named("predictor", name, "number", name not in NEEDS, keeps_blanks=True)
        for name in names
        if name not in possible
    }
    with cross_checking(notes, (options["counts"], COUNTS.naming(*columns.values()))) as [table]:
        for name, column in columns.items():
            if column.key not in table.headers:
                raise InputError(
                    f"The predictor {name} needs `{NEEDS[name]}`, or a column of that name in {table.name}. Give one."
                )
        table.fault(table.frame.index[table.frame["date"].dt.year == NO_YEAR], "date", "the date has no year. Add it.")
    frame = _daily(table, columns, notes)
    if (blank := frame[[each.key for each in columns.values()]].isna().any(axis=1)).any():
        notes.warn(
            "rows_left_out",
            f"{table.name}: left out {counted(blank.sum(), 'count')} with no {listed(columns, last='or')}, for every "
            f"predictor.",
        )
        frame = frame[~blank]
    weather = {}
    if any(NEEDS[name] == "temperatures" for name in calculated):
        weather = years_of(read_temperatures(options["temperatures"], None, notes).frame, options["max_gap"])
        note_filled(
            (weather[year] for year in sorted({*frame["year"], options["forecast_year"]} & weather.keys())), notes
        )
    calendar = Calendar(weather, options["base"], options["latitude"])
    for name in calculated:
        by_year = {year: calendar.observed(name, year) for year in frame["year"].unique()}
        frame[f"predictor:{name}"] = [
            by_year[year][day - 1] for year, day in zip(frame["year"], frame["day"], strict=True)
        ]
    values = frame[[f"predictor:{name}" for name in names]].set_axis(names, axis=1)
    known = _with_weather(frame, values, calendar, notes)
    frame, values = frame[known].reset_index(drop=True), values[known].reset_index(drop=True)
    _check(frame, values, table.name, notes)
    if year := options["forecast_year"]:
        if not calculated:
            raise InputError(
                "A forecast needs a predictor that is known ahead, which a column of the counts is not. Add "
                "day_of_year, or give `temperatures`."
            )
        if year in weather and weather[year].long_gap:
            notes.warn(
                "long_gap",
                f"There are no temperatures from {weather[year].long_gap}, so none after that was used. Add them, or "
                f"raise `max_gap`.",
            )
    return Records(
        frame[["date", "site", "count", "year", "day"]], values, in_order(frame["site"].unique()), calendar, calculated
    )


def _daily(table: Loaded, columns: Mapping[str, Named], notes: Notes) -> pd.DataFrame:
    """One row for each site on each date."""
    frame = table.frame.assign(site=table.frame["site"].fillna("all"), count=table.frame["count"].fillna(1))
    note_misspellings(table.name, frame["site"], notes)
    if "count" not in table.headers:
        if not frame.duplicated(["date", "site"]).any():
            header = next(iter(table.could_be(Column("count", "count", "fish, number, total"))), "Your header")
            raise InputError(
                f"{table.name} has one row for each site and date, but no column of counts. Name it, as in "
                f"{table.advice('columns', {'count': header})}"
            )
        notes.inform("rows_are_fish", f"{table.name} has no column of counts, so each row was taken as one fish.")
    elif (repeats := frame.duplicated(["date", "site"])).any():
        (notes.inform if frame["count"].median() <= 1 else notes.warn)(
            "rows_added",
            f"{table.name}: the counts of {counted(repeats.sum(), 'row')} were added to others of the same site and "
            f"date.",
        )
    how = {"count": "sum"} | {each.key: "mean" for each in columns.values()}
    daily = frame.groupby(["date", "site"], as_index=False).agg(how)
    return daily.assign(year=daily["date"].dt.year.astype(int), day=daily["date"].dt.day_of_year.astype(int))


def _with_weather(frame: pd.DataFrame, values: pd.DataFrame, calendar: Calendar, notes: Notes) -> pd.Series:
    known = values.notna().all(axis=1)
    if not known.all():
        years = sorted(frame["year"][~known].unique())
        gaps = [
            calendar.weather[year].long_gap
            for year in years
            if year in calendar.weather and calendar.weather[year].long_gap
        ]
        text = (
            f"{counted((~known).sum(), 'count')} in {listed(years)} fall outside the temperature record, which must "
            f"run from 1 January"
        )
        if gaps:
            text += f" (it has none from {listed(gaps, 3)})"
        if not known.any():
            raise InputError(f"All {text}. Add those temperatures, or raise `max_gap`.")
        notes.warn(
            "no_weather", f"{text}. They were left out for every predictor. Add those temperatures, or raise `max_gap`."
        )
    return known


def _check(frame: pd.DataFrame, values: pd.DataFrame, name: str, notes: Notes) -> None:
    limits.within("sites", frame["site"].nunique(), limits.SITES, "Merge some.")
    limits.within("years of counts", frame["year"].nunique(), limits.YEARS, "Check for a mistyped year.")
    if len(frame) < _FEWEST or (frame["count"] > 0).sum() < 3:
        raise InputError(
            f"A run's curve needs {_FEWEST} counts, three with fish, and {name} has {len(frame)} and "
            f"{(frame['count'] > 0).sum()}. Add more."
        )
    if flat := [own for own in values if values[own].nunique() < 4]:
        raise InputError(
            f"The counts were made at under four values of {listed(flat)}, which cannot fix a curve. Add dates, or "
            f"leave that predictor out."
        )
    days = frame["day"][frame["count"] > 0]
    if days.max() - days.min() > _LONGEST_SEASON:
        first, last = frame["date"][days.sort_values().index[[0, -1]]].dt.strftime("%Y-%m-%d")
        raise InputError(
            f"{name} has fish as early in the year as {first} and as late as {last}. The model is of one run within a "
            f"calendar year: correct those dates, or keep one season with `where`."
        )
    if frame["count"].all():
        notes.warn(
            "no_zero_counts",
            "No count is zero, so the run's start and end rest on extending the curve beyond the data. Add the visits "
            "that found no fish.",
        )
    if frame["year"].nunique() == 1:
        notes.warn(
            "one_year",
            "With one year of counts the predictors can hardly be told apart, and no forecast can be tested. Other "
            "years may differ by weeks.",
        )
    if frame["site"].nunique() == 1:
        notes.inform("one_site", "With one site, nothing is learnt of how sites differ.")
