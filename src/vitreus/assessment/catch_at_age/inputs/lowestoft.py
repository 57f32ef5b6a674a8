"""A stock's records from a folder of ICES files, in the Lowestoft format."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vitreus.assessment.catch_at_age.inputs.numbered_text import NumberedText
from vitreus.assessment.catch_at_age.inputs.records import Records, Series
from vitreus.assessment.catch_at_age.inputs.tables import check_size
from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed

# A file's header often gives the wrong type, so files are known by how their names end.
_ENDINGS = {
    "catch numbers": ("cn", "canum"),
    "stock weights": ("sw", "west"),
    "maturity": ("mo", "matprop", "mat"),
    "natural mortality": ("nm", "natmor"),
    "catch weights": ("cw", "weca"),
    "F before spawning": ("pf", "fprop"),
    "M before spawning": ("pm", "mprop"),
    "surveys": ("survey", "surveys", "fleet", "tun", "tuning"),
}
_NEEDED = 4
_FORM = "a Lowestoft file"
_CATCH_SD, _CATCH_SAMPLE, _SURVEY_SAMPLE = 0.1, 100, 50


class _Grid(NamedTuple):
    name: str
    years: range
    ages: range
    values: Floats

    def over(self, years: range, ages: range) -> Floats:
        if years[0] < self.years[0] or years[-1] > self.years[-1] or ages != self.ages:
            raise InputError(
                f"{self.name} has {self.years[0]} to {self.years[-1]} and ages {self.ages[0]} to {self.ages[-1]}, but "
                f"the catch has {years[0]} to {years[-1]} and ages {ages[0]} to {ages[-1]}. Make them agree."
            )
        values = self.values[years[0] - self.years[0] :][: len(years)]
        if len(gaps := np.argwhere(values < 0)):
            raise InputError(f"{self.name} has no value for age {ages[gaps[0, 1]]} in {years[gaps[0, 0]]}. Fill it in.")
        return values


def read_lowestoft(folder: Path, notes: Notes) -> Records:
    paths = _find(folder)
    grids = {kind: _grid(path, notes) for kind, path in paths.items() if kind != "surveys"}
    catch = grids.pop("catch numbers")
    surveys = _surveys(paths["surveys"], notes) if "surveys" in paths else []
    # A survey early in the year after the last catch is used, if the biology reaches that far.
    reach = min(grid.years[-1] for kind, grid in grids.items() if kind != "catch weights")
    beyond = reach > catch.years[-1] and any(grid.years[-1] > catch.years[-1] for grid, _ in surveys)
    years, ages = range(catch.years[0], catch.years.stop + beyond), catch.ages
    check_size(years, ages)

    fleet = _series(catch._replace(name="catch"), False, years, ages, notes)
    fleet.settings["catch_sd"] = _CATCH_SD
    if "catch weights" in grids:
        fleet.weight = np.pad(grids.pop("catch weights").over(catch.years, ages), ((0, int(beyond)), (0, 0)), "edge")
    series = [fleet]
    for grid, time in surveys:
        series.append(_series(grid, True, years, ages, notes))
        series[-1].month[:] = 1 + 12 * time
    notes.inform(
        "weights_assumed",
        f"Lowestoft files do not say how good their data are. The catch has a log SD of {_CATCH_SD}, its ages a sample "
        f"size of {_CATCH_SAMPLE}, and surveys' ages {_SURVEY_SAMPLE}; the oldest age is a plus group. `fleets` "
        f"changes these.",
    )
    values = {kind: grid.over(years, ages) for kind, grid in grids.items()}
    return Records(
        years,
        ages,
        series,
        values["stock weights"],
        values["stock weights"],
        values["maturity"],
        {"natural_mortality": values["natural mortality"]},
        before_spawning=(values.get("F before spawning", 0.0), values.get("M before spawning", 0.0)),
        defaults={"female_share": 1.0},
    )


def _find(folder: Path) -> dict[str, Path]:
    if not folder.is_dir():
        raise InputError(
            f"There is no folder {folder}. `lowestoft` names the folder that holds cn.dat, sw.dat and the rest."
        )
    files = [
        path for path in sorted(folder.iterdir()) if path.suffix.casefold() in (".dat", ".txt", "") and path.is_file()
    ]
    paths = {}
    for index, (kind, endings) in enumerate(_ENDINGS.items()):
        found = [path for path in files if path.stem.casefold().endswith(endings)]
        found = [path for path in found if path.stem.casefold() in endings] or found
        if len(found) > 1:
            raise InputError(f"{folder}: {listed(path.name for path in found)} could each hold the {kind}. Keep one.")
        if found:
            paths[kind] = found[0]
        elif index < _NEEDED:
            raise InputError(f"{folder} has no file of {kind}. Add it, named {endings[0]}.dat or {endings[1]}.dat.")
    return paths


def _span(text: NumberedText, what: str, most: int) -> range:
    first, last = text.row(f"the first and last {what}", 2)
    if first % 1 or last % 1 or not 0 <= first <= last < first + most:
        biomass = " A biomass index (age -1) is not supported here: give it in tables." * bool(first < 0)
        raise text.fault(f"{first:g} to {last:g} is no range of {what}s. Correct it.{biomass}")
    return range(int(first), int(last) + 1)


def _grid(path: Path, notes: Notes) -> _Grid:
    text = NumberedText(path, "lowestoft", _FORM, notes)
    text.text("a title", blank=True)
    text.text("the sex and file type")
    years, ages = _span(text, "year", limits.YEARS), _span(text, "age", limits.MODEL_AGES)
    [layout] = text.row("the layout code", 1)
    # A whole table, one row for all years, one value, or one column for all ages.
    shapes = {1: (len(years), len(ages)), 2: (1, len(ages)), 3: (1, 1), 5: (len(years), 1)}
    if layout not in shapes:
        raise text.fault(f"the layout code is {layout:g}, where 1, 2, 3 or 5 was expected. Correct it.")
    rows, columns = shapes[int(layout)]
    values = [text.row(f"the row for {years[row]}", columns) for row in range(rows)]
    return _Grid(path.name, years, ages, np.broadcast_to(values, (len(years), len(ages))))


def _surveys(path: Path, notes: Notes) -> list[tuple[_Grid, float]]:
    """Each survey's catch per unit of effort, and its time of year."""
    text = NumberedText(path, "lowestoft", _FORM, notes)
    text.text("a title", blank=True)
    text.text("the number of surveys")
    surveys: list[tuple[_Grid, float]] = []
    while not text.ended:
        limits.within("surveys", len(surveys) + 1, limits.GEARS, "Keep fewer.")
        name = re.sub(r"\s+", " ", text.text("a survey's name"))
        if name.casefold() in ("catch", *(grid.name.casefold() for grid, _ in surveys)):
            raise text.fault(f"the name '{name}' is already in use. Give this survey its own.")
        years = _span(text, "year", limits.YEARS)
        *_, start, end = text.row(f"the sex, effort code and timing of {name}", 4)
        if not 0 <= start <= end <= 1:
            raise text.fault(
                f"{name} runs from {start:g} to {end:g}, where shares of the year were expected. Correct them."
            )
        ages = _span(text, "age", limits.MODEL_AGES)
        rows = np.array([text.row(f"the effort and catches of {name} in {year}", len(ages) + 1) for year in years])
        rates = np.where(rows[:, :1] > 0, rows[:, 1:] / np.maximum(rows[:, :1], 1e-300), -1)
        surveys.append((_Grid(name, years, ages, rates), (start + end) / 2))
    return surveys


def _series(grid: _Grid, survey: bool, years: range, ages: range, notes: Notes) -> Series:
    """Totals and proportions over the ages that each year has. Ages past the plus group join it."""
    by_year = (np.array(years)[:, None] == np.array(grid.years)).astype(float)
    by_age = (np.minimum(np.array(grid.ages), ages[-1])[:, None] == np.array(ages)).astype(float)
    if not by_year.any(axis=0).all() or not by_age.any(axis=1).all():
        notes.inform("rows_left_out", f"Years and ages of {grid.name} outside those of the catch were left out.")
    counted = (by_year @ (grid.values >= 0) @ by_age > 0) & (by_year @ (grid.values < 0) @ by_age == 0)
    numbers = by_year @ grid.values @ by_age * counted
    total = numbers.sum(axis=1)
    series = Series.blank(grid.name, survey, len(years), len(ages))
    series.totals, series.counted = (
        np.where(counted.any(axis=1), total, np.nan),
        counted | ~counted.any(axis=1)[:, None],
    )
    if not total.any() or (survey and (series.totals == 0).any()):
        which = listed(
            year for year, value in zip(years, series.totals, strict=True) if not value > 0 and year in grid.years
        )
        raise InputError(
            f"{grid.name} is 0 or missing in {which or 'every year'}, and 0 has no logarithm. Write -1 for no survey, "
            f"or take it out."
        )
    series.proportions = numbers / np.where(total > 0, total, 1)[:, None]
    series.sample_size = (_SURVEY_SAMPLE if survey else _CATCH_SAMPLE) * ((total > 0) & (counted.sum(axis=1) > 1)) * 1.0
    taken = np.array(ages)[counted.any(axis=0)]
    series.settings = {
        "first_age": int(taken[0]),
        "last_age": int(taken[-1]),
        "selectivity": "free" if len(taken) > 1 else "flat",
    }
    return series
