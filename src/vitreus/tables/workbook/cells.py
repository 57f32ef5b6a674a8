"""One sheet's grid, from its values and its marks."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from vitreus.tables.cell_errors import is_error_cell
from vitreus.tables.grid import Cells, Grid
from vitreus.tables.workbook.marks import Book, Marks


def bounds(sheet: dict[str, Any], marks: Marks) -> tuple[int, int, int, int]:
    """Top, left, height and width. A formula with no result can lie outside the cells that the library saw."""
    corners = [(end(rows), column) for (column, _), rows in marks.texts.items() for end in (min, max)]
    if sheet["start"] is not None:
        (top, left), (height, width) = sheet["start"], sheet["size"]
        corners += [(top, left), (top + height - 1, left + width - 1)]
    if not corners:
        return 0, 0, 0, 0
    rows, columns = zip(*corners, strict=True)
    return min(rows), min(columns), max(rows) - min(rows) + 1, max(columns) - min(columns) + 1


def grid_of(sheet: dict[str, Any], book: Book, form: str) -> Grid:
    marks = book.sheets[sheet["index"]]
    top, left, height, width = bounds(sheet, marks)
    columns = [Cells(np.zeros(height, np.int32), [""]) for _ in range(width)]
    for offset, (codes, values) in enumerate(sheet["columns"]):
        own = Cells.of(np.array([*values, ""], object))
        placed, first = np.full(height, len(values)), sheet["start"][0] - top
        placed[first : first + sheet["size"][0]] = np.frombuffer(codes, np.intc)
        columns[sheet["start"][1] - left + offset] = own.take(placed)
    for (column, digits), rows in marks.padded.items():
        if 0 <= column - left < width:
            _pad(columns[column - left], [row - top for row in rows if 0 <= row - top < height], digits)
    for (column, text), rows in marks.texts.items():
        _put(columns[column - left], np.array(rows) - top, [text], 0)
    if marks.texts:
        _clear_idle_rows(columns)
    for column in {column - left for column, _ in (*marks.padded, *marks.texts) if 0 <= column - left < width}:
        columns[column] = _without_repeats(columns[column])
    merged: dict[int, list[int]] = {}
    for (first, column), (last, _) in sheet["merged"]:
        # A cell merged down a column holds for each of its rows.
        first, last, column = first - top, min(last - top, height - 1), column - left
        if 0 <= first < last and 0 <= column < width:
            columns[column].codes[first + 1 : last + 1] = columns[column].codes[first]
            merged.setdefault(column, []).extend(range(first + 1, last + 1))
    hidden = [row + 1 for row in marks.hidden]
    return Grid(columns, form, first_row=top + 1, merged=merged, hidden=hidden, day_zero=book.day_zero)


def _put(cells: Cells, rows: Any, values: list[Any], codes: Any) -> None:
    cells.codes[rows] = len(cells.values) + codes
    cells.values.extend(values)


def _pad(cells: Cells, rows: list[int], digits: int) -> None:
    """7 in the format 0000 is the label 0007, as it is on the screen and in a CSV saved from the sheet."""
    old, full = cells.take(places := np.array(rows, int)), 10 ** (digits - 1)
    shown = [
        str(int(value)).zfill(digits) if type(value) in (int, float) and 0 <= value < full and not value % 1 else value
        for value in old.values
    ]
    _put(cells, places, shown, old.codes)


def _clear_idle_rows(columns: list[Cells]) -> None:
    """A formula filled down past the data, or across a spacing row, gives errors in rows that hold no record."""
    errors = np.array([cells.test(is_error_cell) for cells in columns])
    blanks = np.array([cells.test(lambda value: value == "") for cells in columns])
    typed = ~errors & ~blanks
    if not typed.any():
        return
    blanks = blanks[typed.any(axis=1)]
    below = np.arange(typed.shape[1]) > np.flatnonzero(typed.any(axis=0))[-1]
    idle = ~typed.any(axis=0) & blanks[0] & (below | (blanks.sum(axis=0) > 1))
    for cells, own in zip(columns, errors, strict=True):
        if (own & idle).any():
            _put(cells, own & idle, [""], 0)


def _without_repeats(cells: Cells) -> Cells:
    codes, distinct = pd.factorize(np.array(cells.values, object))
    return Cells(codes.astype(np.int32), distinct.tolist()).take(cells.codes)
