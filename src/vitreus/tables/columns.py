"""One column's cells, parsed into values of its kind and in our units."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.species import find_species
from vitreus.core.declarations.layout import Column
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError
from vitreus.core.units import Unit, find_unit
from vitreus.tables import labels
from vitreus.tables.body import Body
from vitreus.tables.cell_errors import refuse_error_cell
from vitreus.tables.codes import codes_advice, decoded
from vitreus.tables.dates import NO_YEAR, DateReader
from vitreus.tables.grid import Cells, as_text, is_missing
from vitreus.tables.headers import header_unit
from vitreus.tables.numbers import NumberReader, Unreadable, decimal_marks, marks_thousands

TEXT_KINDS = ("label", "tag", "sex")
_SIMPLE: dict[str, Callable[[Any], Any]] = {
    "label": labels.label,
    "tag": labels.tag,
    "sex": labels.sex,
    "flag": labels.flag,
}


@dataclass(frozen=True)
class Parsed:
    """A value for each of a column's distinct cells (None if blank), and why any cannot be read."""

    cells: Cells
    values: list[Any]
    problems: dict[int, str]
    unit: Unit | None = None

    def blank(self) -> NDArray[np.bool_]:
        blank = np.fromiter((value is None for value in self.values), bool, len(self.values))
        blank[list(self.problems)] = False
        return blank[self.cells.codes]

    def numbers(self) -> NDArray[np.float64]:
        return np.array(self.values, float)[self.cells.codes]


def parse_column(body: Body, position: int, column: Column, source: TableSource, *, convert: bool = True) -> Parsed:
    """Parse the cells at `position` as `column`. Without `convert`, numbers keep the file's units."""
    raw = body.columns[position]
    cells = Cells(raw.codes, decoded(raw.values, position, body.headers, column, source))
    unit = _unit(body.headers[position], column, source) if convert else None
    if column.kind in _SIMPLE:
        read = _SIMPLE[column.kind]
    elif column.kind == "date":
        read = _date_reader(body, cells, source, year_only=False)
    else:
        read = _number_reader(body, cells, column, unit, source)
    parsed = _each(cells, read, unit)
    if coded := [index for index in parsed.problems if not as_text(cells.values[index]).startswith("#")]:
        advice = codes_advice(
            [raw.values[index] for index in coded], raw.values, body.headers[position], column, source
        )
        parsed.problems.update({index: parsed.problems[index] + advice for index in coded})
    return one_spelling(parsed, column) if column.kind == "label" else parsed


def is_plus_group(value: Any) -> bool:
    return isinstance(value, str) and value.endswith("+") and value[:-1].strip().isdecimal()


def years_of_dates(body: Body, position: int, source: TableSource) -> Parsed:
    read = _date_reader(body, body.columns[position], source, year_only=True)

    def year(value: Any) -> float:
        if (found := read(value).year) == NO_YEAR:
            raise Unreadable("has no year. Add the year to it, or add a year column.")
        return float(found)

    return _each(body.columns[position], year)


def _each(cells: Cells, read: Callable[[Any], Any], unit: Unit | None = None) -> Parsed:
    values, problems = [], {}
    for index, value in enumerate(cells.values):
        try:
            refuse_error_cell(value)
            values.append(None if is_missing(value) else read(value))
        except Unreadable as problem:
            values.append(None)
            problems[index] = str(problem)
    return Parsed(cells, values, problems, unit)


def one_spelling(parsed: Parsed, column: Column) -> Parsed:
    """Labels that differ only by case are one, and so are the names of one species."""
    counts: Counter[str] = Counter()
    for value, count in zip(parsed.values, np.bincount(parsed.cells.codes).tolist(), strict=False):
        if value is not None:
            counts[value] += count
    chosen = labels.spellings(counts)
    if column.name == "species":
        usual: dict[tuple[str, str], str] = {}
        for name in sorted(chosen.values(), key=lambda name: (-counts[name], name)):
            # A remark in brackets, such as the stage, is there to keep them apart.
            if (species := find_species(name)) and "(" not in name:
                chosen[name.casefold()] = usual.setdefault((species.name, species.habitat), name)
    return Parsed(
        parsed.cells, [value and chosen.get(value.casefold(), value) for value in parsed.values], parsed.problems
    )


def _date_reader(body: Body, cells: Cells, source: TableSource, *, year_only: bool) -> Callable[[Any], datetime.date]:
    ask = source.with_setting('date_order = "mdy"')
    return DateReader(cells.values, source.date_order, ask, body.grid.day_zero, year_only=year_only).read


def _unit(header: str, column: Column, source: TableSource) -> Unit | None:
    if column.quantity is None or column.keeps_units:
        return None
    written = header_unit(header, column.quantity) or find_unit(column.quantity, header.strip("()[]"))
    stated = find_unit(column.quantity, source.units.get(column.quantity, ""))
    if written and stated and written != stated:
        raise InputError(
            f"{source.name}: the header '{header}' says {written.name}, but `units` says {stated.name}. "
            "Correct whichever is wrong."
        )
    return written or stated


def _number_reader(
    body: Body, cells: Cells, column: Column, unit: Unit | None, source: TableSource
) -> Callable[[Any], float | None]:
    marks = {source.decimal} if source.decimal else decimal_marks(cells.values)
    if not marks:
        marks = decimal_marks(value for other in body.columns for value in other.values[:500])
    reader = NumberReader(
        decimal=next(iter(marks)) if len(marks) == 1 else None,
        usual=None if len(marks) > 1 else "," if body.grid.delimiter == ";" else ".",
        whole=column.kind != "number" or column.usually_whole,
        among_hundreds=not marks and marks_thousands(cells.values),
        quantity=None if column.keeps_units else column.quantity,
        ask=" or ".join(source.with_setting(f'decimal = "{mark}"') for mark in ".,"),
    )

    def read(value: Any) -> float | None:
        if is_plus_group(value):
            if not column.plus_group:
                raise Unreadable(
                    "ends in +. If that marks growth since the last annulus, take it off. "
                    "If it means this or more, give the true value or empty the cell."
                )
            value = value[:-1].strip()
        number, own_unit = reader.read(value)
        if number == 0 and column.zero_is_blank:
            return None
        if used := own_unit or unit:
            # Rounded, so that 38 cm is 380 mm exactly and falls in the same length class.
            number = round((number + used.offset) * used.factor, 9)
        _check_range(number, column)
        return number

    return read


def _check_range(number: float, column: Column) -> None:
    if column.kind == "year" and not (number.is_integer() and 0 <= number <= 9999):
        raise Unreadable("is not a year. Write it like 2013.")
    if column.kind == "count":
        if number < 0:
            raise Unreadable("is negative. A count must be 0 or more.")
        if not number.is_integer():
            raise Unreadable("is not a whole number. Give the number of fish counted, not a rate or an estimate.")
        if number > 1e12:
            raise Unreadable("is too large to be a count. Correct it.")
    if column.minimum is not None and number < column.minimum:
        raise Unreadable(f"is below {column.minimum:g}, the least that {column.name} can be. Correct it.")
    if column.maximum is not None and number > column.maximum:
        percent = " If these are percents, put (%) in the header." if column.quantity == "share" else ""
        raise Unreadable(f"is above {column.maximum:g}, the most that {column.name} can be. Correct it.{percent}")
