"""A stock's records from a workbook with a sheet for each quantity, years down and ages across."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.inputs.layouts import BY_FLEET, SHEET_OF_BIOLOGY, SHEET_OF_SAMPLES
from vitreus.assessment.catch_at_age.inputs.records import Records, Series
from vitreus.assessment.catch_at_age.inputs.tables import check_size
from vitreus.biology.arrays import Floats
from vitreus.biology.lognormal import log_sd_of
from vitreus.core import limits
from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.files import read_bytes
from vitreus.tables.joins import require_once
from vitreus.tables.reader import Loaded, cross_checking
from vitreus.tables.workbook import is_workbook, read_sheets

# A sheet is of the first kind whose words are in its name. What is left of the name is its fleet's or survey's.
_KINDS = {
    "spawning weight": r"(spawning|spawn|ssb) weights?",
    "weight": r"weights?|waa|wt",
    "length": r"lengths?|laa",
    "maturity": r"maturity|mature|mat",
    "natural mortality": r"natural mortality|^m$",
    "effort": r"effort",
    "totals": r"totals?( (catch|harvest))?|yield",
    "survey": r"surveys?|index|cpu?e",
    "catch": r"catch|harvest|landings|caa",
}
_FILLER = re.compile(r"\(.*?\)|\b((at|by) age|mean|stock|numbers?|in|of)\b", re.IGNORECASE)
_OF_STOCK = ("spawning weight", "length", "maturity", "natural mortality")
_RANGES = {"maturity": (0, 1), "natural mortality": (1e-4, 5), "length": (1e-9, np.inf)}
_ASSUMED_SIZE = {"catch": 100.0, "survey": 50.0}
_ROUNDING = 0.05
_Key = tuple[str, str]


def read_workbook(path: Path, notes: Notes) -> Records:
    titles = _sheets(path, notes)
    wanted = [(TableSource("workbook", path, title), _layout(*key)) for key, title in titles.items()]
    with cross_checking(notes, *wanted) as tables:
        for table in tables:
            require_once(table, *(key for key in ("fleet", "year", "age") if key in table.headers))
    sheets = dict(zip(titles, tables, strict=True))
    caught = pd.concat([table.frame["year"] for (kind, _), table in sheets.items() if kind in ("catch", "totals")])
    described = sheets["weight", ""].frame["age"]
    years = range(int(caught.min()), int(caught.max()) + 1)
    ages = range(int(described.min()), int(described.max()) + 1)
    check_size(years, ages)

    biology = {
        kind: _biology(table, kind, years, ages)
        for (kind, name), table in sheets.items()
        if not name and kind in (*_OF_STOCK, "weight")
    }
    beside = {kind: _by_fleet(table, years) for (kind, _), table in sheets.items() if kind in ("effort", "totals")}
    series = [
        _series(table, kind, name or kind, years, ages, beside, notes)
        for own in ("catch", "survey")
        for (kind, name), table in sheets.items()
        if kind == own
    ]
    series += _without_ages(series, beside, years, ages)
    in_totals = {name.casefold() for name in beside.get("totals", {})}
    for each in series:
        if each.name.casefold() in in_totals:
            each.headings = (titles["totals", ""],)
        else:
            key = ("survey" if each.survey else "catch", each.name)
            key = key if key in titles else (key[0], "")
            each.headings = (titles[key], sheets[key].headers.get("total", ""))
    limits.within("fleets and surveys", len(series), limits.GEARS, "Merge some.")
    _add_weights(series, sheets, years, ages)
    _check_series(series, path.name, years)
    natural = {"natural_mortality": biology["natural mortality"]} if "natural mortality" in biology else {}
    spawning = biology.get("spawning weight", biology["weight"])
    return Records(
        years, ages, series, biology["weight"], spawning, biology["maturity"], natural, biology.get("length")
    )


def _layout(kind: str, _name: str) -> Layout:
    return SHEET_OF_SAMPLES if kind in _ASSUMED_SIZE else BY_FLEET if kind in ("effort", "totals") else SHEET_OF_BIOLOGY


def _sheets(path: Path, notes: Notes) -> dict[_Key, str]:
    """Each sheet's title, by its kind and the name of its fleet or survey, if it has one."""
    if not is_workbook(data := read_bytes(path, limits.FILE_BYTES)):
        raise InputError(f"{path.name} is not a workbook. Give a text file as one of the tables, such as `catch`.")
    titles: dict[_Key, str] = {}
    unread = []
    for title, _ in read_sheets(data, path.name, None):
        key = _kind_of(title)
        if key is None or (key[1] and key[0] in (*_OF_STOCK, "effort", "totals")):
            unread.append(title)
        elif titles.setdefault(key, title) != title:
            raise InputError(f"{path.name}: the sheets '{titles[key]}' and '{title}' hold the same thing. Keep one.")
    example = "'Catch trap nets', 'Survey fall', 'Weight', 'Maturity', 'M' or 'Effort'"
    lacking = [kind for kind in ("weight", "maturity") if (kind, "") not in titles]
    if lacking := lacking + ["catch"] * all(kind != "catch" for kind, _ in titles):
        raise InputError(
            f"{path.name} has no sheet of {listed(lacking, last='or')} at age. Name its sheets like {example}."
        )
    if unread:
        notes.warn(
            "sheet_passed_over",
            f"{path.name}: the sheet {listed(map(repr, unread), 20)} was not read. If it holds data for the "
            f"assessment, name it like {example}.",
        )
    return titles


def _kind_of(title: str) -> _Key | None:
    words = " ".join(_FILLER.sub(" ", re.sub(r"[_,:.-]", " ", title)).split())
    for kind, pattern in _KINDS.items():
        name, found = re.subn(rf"\b({pattern})\b", " ", words, flags=re.IGNORECASE)
        if found:
            return kind, " ".join(name.split())
    return None


def _grid(table: Loaded, years: range, ages: range) -> Floats:
    """(year, age), and blank where the sheet is. A sheet with no years has one row for them all."""
    frame = table.frame
    if "year" not in table.headers:
        return np.tile(frame.set_index("age")["value"].reindex(ages).to_numpy(float), (len(years), 1))
    grid: Floats = (
        frame.pivot(index="year", columns="age", values="value").reindex(index=years, columns=ages).to_numpy(float)
    )
    return grid


def _biology(table: Loaded, kind: str, years: range, ages: range) -> Floats:
    grid, (low, high) = _grid(table, years, ages), _RANGES.get(kind, (0, np.inf))
    if len(bad := np.argwhere(~((grid >= low) & (grid <= high)))):
        year, age = bad[0]
        fault = "no value" if np.isnan(grid[year, age]) else f"an impossible {kind}, {grid[year, age]:g},"
        raise InputError(f"{table.name} has {fault} for age {ages[age]} in {years[year]}. Correct it.")
    return grid


def _by_fleet(table: Loaded, years: range) -> dict[str, Floats]:
    grid = table.frame.pivot(index="year", columns="fleet", values="value").reindex(years)
    return {
        " ".join(_FILLER.sub(" ", re.sub(r"[_,:.-]", " ", str(name))).split()): grid[name].to_numpy(float)
        for name in grid
    }


def _series(
    table: Loaded,
    kind: str,
    name: str,
    years: range,
    ages: range,
    beside: Mapping[str, dict[str, Floats]],
    notes: Notes,
) -> Series:
    frame = table.frame
    for column, span in (("year", years), ("age", ages)):
        if len(outside := sorted(set(frame[column]) - set(span))):
            raise InputError(
                f"{table.name} has the {column} {listed(f'{each:g}' for each in outside)}, outside the {span[0]} to "
                f"{span[-1]} of the {'catch' if column == 'year' else 'weights'}. Make them agree."
            )
    yearly = frame.groupby("year").first().reindex(years)

    def given(column: str, sheet: str = "") -> Floats:
        others = beside.get(sheet, {})
        own = next((values for other, values in others.items() if other.casefold() == name.casefold()), None)
        if own is not None and yearly[column].notna().any():
            raise InputError(f"{table.name} has a column '{column}', which the sheet of {sheet} gives too. Keep one.")
        return yearly[column].to_numpy(float) if own is None else own

    series, values = Series.blank(name, kind == "survey", len(years), len(ages)), _grid(table, years, ages)
    sums, totals = np.where(np.isnan(values).all(axis=1), np.nan, np.nansum(values, axis=1)), given("total", "totals")
    filled = sums[sums > 0]
    shares = any(len(filled) > 1 and (np.abs(filled / whole - 1) < _ROUNDING).all() for whole in (1, 100))
    if shares and np.isnan(totals).all():
        raise InputError(f"{table.name} holds proportions, so it needs each year's total. Add a column 'total'.")
    series.summed = bool(np.isnan(totals).all() or np.allclose(totals, sums, rtol=1e-3, equal_nan=True))
    series.totals, series.log_sd = sums if series.summed else totals, log_sd_of(given("cv"))
    series.proportions = np.nan_to_num(values) / np.where(sums > 0, sums, 1)[:, None]
    series.listed, series.month = (int(frame["age"].min()), int(frame["age"].max())), given("month")
    if frame["age_plus"].any():
        series.settings["plus_age"] = int(frame["age"][frame["age_plus"]].min())
    if not series.survey:
        series.effort = given("effort", "effort")
    elif not np.isnan(effort := given("effort", "effort")).all():
        series.totals = series.totals / np.where(effort > 0, effort, np.nan)
        notes.inform("index_per_effort", f"{table.name}: each year's catch was divided by its effort.")
    if (unsized := np.isnan(sizes := given("sample_size")) & (sums > 0)).any():
        # Beside a total, whole numbers at age are the fish that were aged.
        aged = not series.summed and not shares and bool((np.nan_to_num(values) % 1 == 0).all())
        sizes = np.where(unsized, sums if aged else _ASSUMED_SIZE[kind], sizes)
        notes.inform(
            "weights_assumed",
            f"{table.name} has no sample size for {listed(np.array(years)[unsized], 3)}, so it was taken as "
            f"{'the sum of the row' if aged else f'{_ASSUMED_SIZE[kind]:g}'}. Add a column 'sample size' to set it.",
        )
    series.sample_size = np.where(sums > 0, sizes, 0) * (series.listed[0] < series.listed[1])
    return series


def _without_ages(
    series: list[Series], beside: Mapping[str, dict[str, Floats]], years: range, ages: range
) -> list[Series]:
    """Fleets that have totals and no sheet of their own."""
    efforts = {name.casefold(): values for name, values in beside.get("effort", {}).items()}
    names, found = [each.name for each in series], []
    for name, totals in beside.get("totals", {}).items():
        if name.casefold() not in map(str.casefold, names):
            found.append(each := Series.blank(name, False, len(years), len(ages)))
            each.totals, each.effort = totals, efforts.get(name.casefold(), each.effort)
    names += [each.name for each in found]
    for name in beside.get("effort", {}):
        if name.casefold() not in map(str.casefold, names):
            raise InputError(f"The sheet of effort has '{name}', which has no catch. {suggest(name, names)}")
    return found


def _add_weights(series: list[Series], sheets: Mapping[_Key, Loaded], years: range, ages: range) -> None:
    """A sheet of weights that names a fleet or survey is its own, and one that names the catch is every fleet's."""
    for (kind, name), table in sheets.items():
        if kind == "weight" and name:
            rest = (_kind_of(name) or ("", name))[1].casefold()
            own = [each for each in series if each.name.casefold() in (name.casefold(), rest)]
            if not (own := own or [each for each in series if _kind_of(name) == ("catch", "") and not each.survey]):
                known = [each.name for each in series]
                raise InputError(f"{table.name} is for '{name}', which is no fleet or survey. {suggest(name, known)}")
            for each in own:
                each.weight = _biology(table, kind, years, ages)


def _check_series(series: list[Series], file: str, years: range) -> None:
    names = [each.name.casefold() for each in series]
    for each in series:
        faults = {
            "an index of 0, which has no logarithm,": each.survey & (each.totals == 0),
            "a catch with no effort": (each.effort > 0).any() & (each.totals > 0) & ~(each.effort > 0),
            "no catch or index above 0": np.full(len(years), not (each.totals > 0).any()),
        }
        for fault, marked in faults.items():
            if marked.any():
                raise InputError(
                    f"{file}: {each.name} has {fault} in {listed(np.array(years)[marked], 4)}. Correct it."
                )
        if names.count(each.name.casefold()) > 1:
            raise InputError(f"{file}: two fleets or surveys are named '{each.name}'. Rename one's sheet.")
