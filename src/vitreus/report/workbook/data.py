"""One whole table on a sheet, with every digit, under headers in words and with units."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.results.estimates import VALUES
from vitreus.core.results.presentation import SHARE, Label, View
from vitreus.core.results.result import Result
from vitreus.core.rounding import places
from vitreus.core.shown_units import shown_unit
from vitreus.core.wording import in_mid_sentence
from vitreus.report.cells import heading_of, unit_of
from vitreus.report.workbook.formats import Formats, write_headings, write_number

MOST_ROWS = 50_000


def write_table(sheet: Any, name: str, table: pd.DataFrame, result: Result, formats: Formats) -> None:
    table, words = table.head(MOST_ROWS), result.presentation
    long = {"parameter", "estimate"} <= set(table)
    of_rows = [words.label(each, name) for each in table["parameter"]] if long else []
    headings, right = list[str](), list[bool]()
    for column in table.columns:
        values, label = table[column], words.label(column, name)
        stem, _, end = column.rpartition("_")
        if column in VALUES and not long:
            own = words.label(name)
            label = Label(own.words if column == "estimate" else label.words, own.unit)
        elif end in VALUES and stem in table and column not in words.labels:
            own = words.label(stem, name)
            label = Label(f"{own.words}, {in_mid_sentence(words.label(end).words)}", own.unit)
        at, numeric = len(headings), values.dtype.kind in "if"
        headings.append(heading_of(label, result))
        right.append(numeric)
        if numeric:
            labels = of_rows if long and column in VALUES else [label] * len(table)
            _write_numbers(sheet, at, values, labels, result, formats, is_spread="se" in (column, end))
            sheet.set_column(at, at, max(12, *(len(word) + 4 for word in headings[-1].split())))
            continue
        texts = {value: _in_words(value, column, result) for value in values.dropna().unique()}
        _write_texts(sheet, at, headings[-1], [texts.get(value, "") for value in values.to_numpy(object, na_value="")])
        if column == "parameter" and long and any(units := [unit_of(each, result) for each in of_rows]):
            _write_texts(sheet, at + 1, "Unit", units)
            headings, right = [*headings, "Unit"], [*right, False]
    write_headings(sheet, 0, headings, formats, right)
    sheet.freeze_panes(1, 0)
    if len(table) and headings:
        sheet.autofilter(0, 0, len(table), len(headings) - 1)


def write_grid(sheet: Any, view: View, result: Result, formats: Formats) -> str:
    """One quantity by two keys, such as years down and ages across. Returns what it holds, in words."""
    [name], down, column, words = view.names, view.columns[0], view.columns[-1], result.presentation
    table, label = result.tables[name], words.label(column, name)
    for key, value in view.where.items():
        table = table[table[key] == value]
    grid = table.pivot(index=down, columns=view.across, values=column)
    side, top = words.label(down, name).words, words.label(view.across, name).words
    write_headings(sheet, 0, [side, *(f"{top} {each}" for each in grid)], formats, [True] * (grid.shape[1] + 1))
    sheet.write_column(1, 0, grid.index.tolist())
    for at, each in enumerate(grid, 1):
        _write_numbers(sheet, at, grid[each], [label] * len(grid), result, formats, is_spread=False)
    sheet.set_column(1, grid.shape[1], 12)
    sheet.freeze_panes(1, 1)
    whose = "".join(f"{words.value_in_words(key, value)}: " for key, value in view.where.items())
    return f"{whose}{heading_of(label, result)}, by {in_mid_sentence(side)} and {in_mid_sentence(top)}."


def _in_words(value: Any, column: str, result: Result) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return result.presentation.value_in_words(column, str(value))


def _write_texts(sheet: Any, column: int, heading: str, texts: Sequence[str]) -> None:
    for row, text in enumerate(texts, 1):
        if text:
            sheet.write_string(row, column, text)
    sheet.set_column(column, column, min(max(map(len, [*heading.split(), *set(texts)]), default=0) + 4, 60))


def _write_numbers(
    sheet: Any,
    column: int,
    values: pd.Series,
    labels: Sequence[Label],
    result: Result,
    formats: Formats,
    *,
    is_spread: bool,
) -> None:
    units = {label: shown_unit(label.unit, result.units) for label in set(labels)}
    for row, (value, label) in enumerate(zip(values.to_numpy(float, na_value=np.nan).tolist(), labels, strict=True), 1):
        # A spread in °C is not moved by 32 degrees.
        value = value * units[label].factor if is_spread else units[label].of(value)
        if label.unit == SHARE:
            form = formats.number(1, share=True)
        else:
            form = formats.number(max(places(value), label.decimals or 0, 0)) if value % 1 > 0 else None
        write_number(sheet, row, column, value, form)
