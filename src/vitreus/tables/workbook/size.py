"""Sheets that are too large to hold, most often because of one stray cell far from the table."""

from __future__ import annotations

from vitreus.core import limits
from vitreus.core.wording import listed
from vitreus.tables.workbook.marks import Marks, cell_name, column_letters


def fits(marks: Marks) -> bool:
    return marks.extent <= limits.WORKBOOK_CELLS


def too_large(name: str, title: str, marks: Marks, cells: int, corner: tuple[int, int] | None = None) -> str:
    """The refusal. `corner` is the sheet's last row and column, for when its furthest cells were not found."""
    last_row, last_column = corner or (marks.lowest[0], marks.rightmost[1])
    if cells > limits.WORKBOOK_CELLS:
        what, size, limit, far = "cells", cells, limits.WORKBOOK_CELLS, [marks.lowest, marks.rightmost]
    else:
        what, size, limit, far = "columns", last_column + 1, limits.COLUMNS, [marks.rightmost]
    if marks.rightmost[1] == last_column and marks.filled != 0:
        reach = listed(dict.fromkeys(f"cell {cell_name(place)}" for place in far))
    else:
        reach = f"column {column_letters(last_column)} and row {last_row + 1}"
    return (
        f"Too many {what} in {name}, sheet '{title}': {size:,}, where the limit is {limit:,}. It has something as far "
        f"out as {reach}. Delete whatever has strayed there, or save the table alone as CSV."
    )
