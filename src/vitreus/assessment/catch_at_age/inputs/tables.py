"""A stock's records from its tables, each checked against the others."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from vitreus.assessment.catch_at_age.inputs.layouts import AGES, BIOLOGY, CATCH, SURVEYS
from vitreus.assessment.catch_at_age.inputs.links import Harvest
from vitreus.assessment.catch_at_age.inputs.records import Records, Series
from vitreus.biology.arrays import Floats
from vitreus.biology.lognormal import log_sd_of
from vitreus.core import limits
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tables.grouping import named, with_named
from vitreus.tables.joins import require_known, require_once
from vitreus.tables.labels import in_order
from vitreus.tables.reader import Loaded, Wanted, cross_checking, note_misspellings

_ROUNDING = 0.05


def read_records(
    catch: Table | None,
    ages: Table,
    surveys: Table | None,
    biology: Table,
    mortality_columns: Sequence[str],
    notes: Notes,
    plus_group: int | None = None,
    harvest: Harvest | None = None,
) -> Records:
    """Where the biology reaches a `plus_group`, samples may have older fish than it has. They take its last row."""
    extra = named("natural_mortality", mortality_columns, "number")
    wanted: list[Wanted] = [] if catch is None else [(catch, CATCH)]
    wanted += [(ages, AGES), (biology, with_named(BIOLOGY, *extra))]
    with cross_checking(notes, *wanted, *([] if surveys is None else [(surveys, SURVEYS)])) as tables:
        caught, (aged, traits, *indexed) = tables[: catch is not None], tables[catch is not None :]
        fished = [table.frame["year"] for table in caught]
        if harvest:
            fished += (
                [each.frame["year"] for each in (aged, *indexed)]
                if harvest.seasons is None
                else [harvest.seasons["year"]]
            )
        years = range(int(min(each.min() for each in fished)), int(max(each.max() for each in fished)) + 1)
        sources = [table.name for table in caught] + ["the creel result"] * bool(harvest)
        age_range = range(int(traits.frame["age"].min()), int(traits.frame["age"].max()) + 1)
        described = age_range
        if plus_group in age_range and aged.frame["age"].max() > age_range[-1]:
            age_range = range(age_range[0], int(aged.frame["age"].max()) + 1)
        check_size(years, described)
        series = [each for table in caught for each in _series(table, "fleet", "catch", years, age_range, notes)]
        if harvest and harvest.fleet.casefold() in (each.name.casefold() for each in series):
            raise InputError(
                f"{sources[0]} has a fleet '{harvest.fleet}' too, so its fish would be counted twice. Leave it out of "
                "the table with `where`; or if the creel survey is of other anglers, name them in `creel_fleet`."
            )
        series += [harvest.series(years, age_range)] if harvest else []
        for table in indexed:
            _within(table, "year", years, listed(sources))
            table.fault(
                table.frame.index[table.frame["index"] == 0],
                "index",
                "an index of 0 has no logarithm. Leave it blank if there was no survey, or give a small value.",
            )
            shared = table.frame["survey"].str.casefold().isin([each.name.casefold() for each in series])
            table.fault(table.frame.index[shared], "survey", "a fleet has this name too. Rename one of them.")
            series += _series(table, "survey", "index", years, age_range, notes)
        require_known(
            aged, "fleet", [each.name for each in series], listed(sources + [t.name for t in indexed], last="or")
        )
        _within(aged, "year", years, listed(sources))
        _within(aged, "age", age_range, traits.name)
        for table in caught:
            _check_effort(table)
        _add_ages(aged, series, years, age_range, notes)
        columns = {name: name for name in traits.headers if name not in ("age", "year") and ":" not in name}
        grids = _grids(traits, columns | {f"M {each.name}": each.key for each in extra}, years, described)
    grids = {name: np.pad(grid, ((0, 0), (0, len(age_range) - len(described))), "edge") for name, grid in grids.items()}
    natural = {each.name: grids[f"M {each.name}"] for each in extra}
    natural |= {name: grids[name] for name in ("natural_mortality",) if name in grids}
    spawning = grids.get("weight_spawning", grids["weight"])
    return Records(years, age_range, series, grids["weight"], spawning, grids["maturity"], natural, grids.get("length"))


def check_size(years: range, ages: range) -> None:
    limits.within(
        f"years from {years.start} to {years.stop - 1}", len(years), limits.YEARS, "Check for a mistyped year."
    )
    limits.within("ages", len(ages), limits.MODEL_AGES, "Use a younger plus group.")
    if len(years) < 3 or len(ages) < 3:
        raise InputError(
            f"An assessment needs three years and three ages, and has {len(years)} and {len(ages)}. Add more."
        )


def _within(table: Loaded, column: str, span: range, source: str) -> None:
    values = table.frame[column]
    outside = values.notna() & ~values.isin(span)
    text = (
        f"{listed(f'{value:g}' for value in sorted(values[outside].unique()))} is not among the {column}s of {source}"
    )
    table.fault(
        values.index[outside], column, f"{text}, {span[0]} to {span[-1]}. Correct it, or leave it out with `where`."
    )


def _series(table: Loaded, key: str, value: str, years: range, ages: range, notes: Notes) -> list[Series]:
    require_once(table, key, "year")
    names = in_order(table.frame[key].unique())
    note_misspellings(table.name, table.frame[key], notes)
    limits.within(f"{key}s", len(names), limits.GEARS, "Merge some.")
    found = []
    for name in names:
        rows = table.frame[(table.frame[key] == name) & table.frame["year"].isin(years)]
        each, at = Series.blank(name, key == "survey", len(years), len(ages)), rows["year"].to_numpy(int) - years[0]
        each.totals[at], each.log_sd[at] = rows[value], log_sd_of(rows["cv"])
        each.headings = (table.headers[value],)
        (each.month if each.survey else each.effort)[at] = rows["month" if each.survey else "effort"]
        if not (each.totals > 0).any() and not table.faulty:
            table.fault(rows.index, value, f"{name} has no {value} above 0. Add one, or leave it out with `where`.")
        if rows["cv"].notna().any():
            lacking = rows.index[rows["cv"].isna() & (rows[value] > 0)]
            table.fault([] if table.faulty else lacking, "cv", f"other years of {name} have a CV. Fill it in.")
        found.append(each)
    return found


def _check_effort(table: Loaded) -> None:
    frame = table.frame
    with_effort = (frame["effort"] > 0).groupby(frame["fleet"]).transform("any")
    lacking = with_effort & (frame["catch"] > 0) & ~(frame["effort"] > 0)
    table.fault(
        frame.index[lacking].difference(table.faults.rows(table.headers.get("effort"))),
        "effort",
        "there is a catch with no effort, in a fleet that has effort in other years. Fill it in; or empty all of the "
        "fleet's effort, to estimate its F freely.",
    )


def _add_ages(table: Loaded, series: Sequence[Series], years: range, ages: range, notes: Notes) -> None:
    require_once(table, "fleet", "year", "age")
    frame = table.frame[table.frame["year"].isin(years) & table.frame["age"].isin(ages)]
    column, rescaled = "count" if "count" in frame else "proportion", []
    for each in series:
        own = frame[frame["fleet"] == each.name]
        each.listed = (int(own["age"].min()), int(own["age"].max())) if len(own) else None
        if each.listed and own["age_plus"].any():
            each.settings["plus_age"] = int(own["age"][own["age_plus"]].min())
        for year, rows in own.groupby("year"):
            at, total, sizes = years.index(int(str(year))), rows[column].sum(), rows["sample_size"].dropna().unique()
            # Counts that come to 1 are proportions under another name, as in a wide table.
            shares = column == "proportion" or (rows[column].max() < 1 and total > 0)
            if len(sizes) > 1:
                table.fault(
                    rows.index,
                    "sample_size",
                    f"{each.name} has several in {year}. Give the whole sample's in each row.",
                )
            elif total == 0 or (len(sizes) and sizes[0] == 0):
                continue
            elif shares and not len(sizes):
                table.fault(rows.index, column, "these are proportions, which need a column 'sample_size'. Add it.")
            elif shares and abs(total - 1) > _ROUNDING + 1e-9 and not table.faulty:
                percents = " If they are percents, put (%) in the header." * bool(abs(total - 100) < 6)
                table.fault(
                    rows.index,
                    column,
                    f"those of {each.name} in {year} sum to {total:.3g}, not 1. Correct them.{percents}",
                )
            else:
                each.proportions[at, rows["age"].to_numpy(int) - ages[0]] = rows[column].fillna(0) / total
                each.sample_size[at] = sizes[0] if len(sizes) else total
                rescaled += [abs(total - 1)] * bool(shares and abs(total - 1) > 1e-6)
    if rescaled:
        notes.inform(
            "proportions_rescaled",
            f"{table.name}: {counted(len(rescaled), 'sample')} of proportions, off by up to {max(rescaled):.2g}, were "
            f"rescaled to sum to 1.",
        )


def _grids(table: Loaded, columns: dict[str, str], years: range, ages: range) -> dict[str, Floats]:
    """Each column as (year, age)."""
    keys = ["year", "age"] if "year" in table.headers else ["age"]
    require_once(table, *keys)
    table.fault(table.frame.index[table.frame["age"] % 1 > 0], "age", "the age is not a whole number. Correct it.")
    rows = dict(zip(table.frame[keys].itertuples(index=False, name=None), table.frame.index, strict=True))
    cells = list(itertools.product(*(years, ages)[-len(keys) :]))
    if lacking := [cell for cell in cells if cell not in rows]:
        which = listed((" in ".join(map(str, cell[::-1])) for cell in lacking), 5)
        raise InputError(
            f"{table.name} has no row for age {which}. It needs every age in every year of the catch, or no year "
            f"column."
        )
    frame = table.frame.loc[[rows[cell] for cell in cells]]
    grids = {name: frame[key].to_numpy(float).reshape(-1, len(ages)) for name, key in columns.items()}
    return {name: np.broadcast_to(grid, (len(years), len(ages))).copy() for name, grid in grids.items()}
