"""The two kinds of Lowestoft file: one quantity by year and age, and a tuning file of surveys."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np

from vitreus.assessment.catch_at_age.inputs.numbered_text import NumberedText
from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed

_FORM = "a Lowestoft file"
SPAWNERS = range(-1, 0)
"""The ages of an index of spawning biomass."""


class Grid(NamedTuple):
    """A negative value is missing."""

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


class Survey(NamedTuple):
    """Its catch per unit of effort, and its time of year."""

    grid: Grid
    time: float


def read_grid(path: Path, notes: Notes) -> Grid:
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
    values = np.array([text.row(f"the row for {years[row]}", columns) for row in range(rows)])
    if text.overfull and rows > 1 and (values[:, 0] == years).all():
        raise InputError(f"{text.name}: each row begins with its year, which the format does not have. Take those out.")
    _note_overfull(text, notes)
    if not text.ended:
        notes.warn(
            "lines_not_read",
            f"{text.name} goes on after line {text.line}, where its years and layout code say that it ends. The rest "
            "was not read. Correct its first lines if that is data.",
        )
    return Grid(path.name, years, ages, np.broadcast_to(values, (len(years), len(ages))))


def read_surveys(path: Path, taken: list[str], notes: Notes) -> list[Survey]:
    """`taken` holds the names that are in use, and gains these."""
    text = NumberedText(path, "lowestoft", _FORM, notes)
    text.text("a title", blank=True)
    code = text.text("the number of surveys").split()[0]
    surveys: list[Survey] = []
    while not text.ended:
        limits.within("surveys", len(taken), limits.GEARS, "Keep fewer.")
        name = " ".join(text.name_line("a survey's name").split())
        if name.casefold() in map(str.casefold, taken):
            raise text.fault(f"the name '{name}' is already in use. Give this survey its own.")
        taken.append(name)
        years = _span(text, "year", limits.YEARS)
        sex, effort, start, end = text.row(f"the sex, effort code and timing of {name}", 4)
        if not 0 <= start <= end <= 1:
            raise text.fault(
                f"{name} runs from {start:g} to {end:g}, where shares of the year were expected. Correct them."
            )
        if (sex, effort) != (1, 1):
            notes.inform(
                "codes_not_used",
                f"{text.name}: the sex and effort codes of {name}, {sex:g} and {effort:g}, are not used. It is taken "
                "to be of both sexes, and each row is divided by its first value.",
            )
        ages = _span(text, "age", limits.MODEL_AGES, spawners=True)
        rows = np.array([text.row(f"the effort and catches of {name} in {year}", len(ages) + 1) for year in years])
        if (rows[:, 0] == years).all():
            raise text.fault(f"each row of {name} begins with its year, where its effort should be. Write 1 for that.")
        rates = np.where(rows[:, :1] > 0, rows[:, 1:] / np.maximum(rows[:, :1], 1e-300), -1)
        surveys.append(Survey(Grid(name, years, ages, rates), (start + end) / 2))
    _note_overfull(text, notes)
    # The code is 100 more than the number of surveys, where anyone has kept it up.
    if code.isdecimal() and 100 < int(code) < 200 and (said := int(code) - 100) != len(surveys):
        (notes.warn if said > len(surveys) else notes.inform)(
            "survey_count",
            f"{text.name} says that it has {said} surveys ({code}), and has {len(surveys)}. All of those were read.",
        )
    return surveys


def _span(text: NumberedText, what: str, most: int, *, spawners: bool = False) -> range:
    first, last = text.row(f"the first and last {what}", 2)
    if spawners and first == last == SPAWNERS[0]:
        return SPAWNERS
    if first % 1 or last % 1 or not 0 <= first <= last < first + most:
        biomass = " An index of spawning biomass has -1 for both." * bool(spawners and first < 0)
        raise text.fault(f"{first:g} to {last:g} is no range of {what}s. Correct it.{biomass}")
    return range(int(first), int(last) + 1)


def _note_overfull(text: NumberedText, notes: Notes) -> None:
    if text.overfull:
        notes.warn(
            "values_not_read",
            f"{text.name} has more values than its range of ages calls for, on line {listed(text.overfull, 4)}. Those "
            "at the end were not read, nor added to the oldest age. Correct the range if they are data.",
        )
