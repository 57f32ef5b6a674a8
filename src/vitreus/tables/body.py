"""Finding the table in a grid: its header, and the rows that are data."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vitreus.tables.grid import Cells, Grid, is_missing
from vitreus.tables.header_rows import NUMBER, find_header
from vitreus.tables.headers import Vocabulary

_TOTAL = re.compile(
    r"(grand |sub ?-?)?totals?( .*|:)?|.* totals?:?|(sum|mean|average|avg|summe|gesamt):?", re.IGNORECASE
)
_STATISTIC = re.compile(
    r"(n|count|all|overall|min(imum)?|max(imum)?|median|range|"
    r"s\.?[de]|st(d|dev)|std\.? (dev|err(or)?)|mean|avg|average)\b.{0,20}",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"[*#†]|(notes?|sources?|comments?)\b|.* .* .* .* ", re.IGNORECASE)


@dataclass(frozen=True)
class Body:
    """A table's data rows under their headers.

    Attributes
    ----------
    rows
        Each row's number as the user sees it; in a stacked table, with its file or sheet.
    overflow
        Rows of a text file that have more cells than the header.
    merged
        Rows, by column, whose value was copied down from a merged cell.
    origins
        For a column that was stacked from several, the header that each row came from.
    added
        The headers of the last columns, where those hold the name of the file or sheet.
    """

    grid: Grid
    header_row: int
    headers: list[str]
    columns: list[Cells]
    rows: NDArray[Any]
    left_out: dict[str, list[int]]
    overflow: list[int]
    merged: dict[int, list[int]]
    origins: dict[int, Cells] = field(default_factory=dict)
    added: list[str] = field(default_factory=list)

    @property
    def stacked(self) -> list[str]:
        """The file's headers of the columns that were stacked."""
        return next(iter(self.origins.values())).values if self.origins else []

    def take(self, rows: Any) -> Body:
        return replace(self, columns=[cells.take(rows) for cells in self.columns], rows=self.rows[rows])


def find_body(grid: Grid, vocabulary: Vocabulary, *, keeps_totals: bool = False) -> Body:
    """Split a grid that has at least one row."""
    head = grid.head()
    first, last, headers = (0, 0, head[0]) if grid.first_row < 0 else find_header(head, vocabulary)
    numbers = np.arange(grid.height) + grid.first_row
    filled = np.array([~cells.test(is_missing) for cells in grid.columns])
    data = np.asarray(filled.any(axis=0))
    data[: last + 1] = False
    left_out = {}
    for reason, rows in _not_data(
        grid, head[first], head[last], filled, data, [vocabulary.count([each]) > 0 for each in headers]
    ).items():
        if (rows := rows & data).any() and not (keeps_totals and reason == "totals"):
            left_out[reason] = numbers[rows].tolist()
            data &= ~rows
    width = max(grid.fields[first : last + 1], default=len(headers))
    overflow = numbers[filled[width:].any(axis=0) & data].tolist()
    merged = {column: numbers[rows].tolist() for column, rows in grid.merged.items()}
    body = Body(grid, int(numbers[first]), headers, grid.columns, numbers, left_out, overflow, merged)
    return body.take(data)


def _not_data(
    grid: Grid, top: list[str], bottom: list[str], filled: NDArray[np.bool_], data: NDArray[np.bool_], known: list[bool]
) -> dict[str, NDArray[np.bool_]]:
    """Rows below the header that are not data, by what they are."""
    leading = filled.argmax(axis=0)
    totals = _summaries(grid, filled, data, known)
    repeats = np.zeros(grid.height, bool)
    for header in (top, bottom):
        same = data.copy()
        for cells, text in zip(grid.columns, header, strict=True):
            if text and same.any():
                same &= cells.test(lambda value, text=text: value == text)
        repeats |= same
    footnotes = np.zeros(grid.height, bool)
    if sum(map(bool, bottom)) > 1:
        for row in np.flatnonzero(data)[::-1]:
            text = grid.columns[leading[row]].text(row)
            if filled[:, row].sum() > 1 or NUMBER.fullmatch(text):
                break
            if _FOOTNOTE.match(text) or not filled[:, row - 1].any():
                footnotes[row:] = True
    return {"totals": totals, "a repeat of the header": repeats, "a footnote": footnotes}


def _summaries(grid: Grid, filled: NDArray[np.bool_], data: NDArray[np.bool_], known: list[bool]) -> NDArray[np.bool_]:
    """Totals anywhere; and at the foot, a block of statistics or a sum with no label."""
    found, rows = np.zeros(grid.height, bool), np.flatnonzero(data)
    if not len(rows):
        return found
    leading, top = filled.argmax(axis=0), rows[: min(len(rows) // 2 + 1, 200)]
    numeric = [
        np.mean([value is not None and not np.isnan(value) for value in cells.take(top).numbers()]) >= 0.5
        for cells in grid.columns
    ]
    # A comment, or a column such as "length type", may say "total" of a real fish.
    for index, cells in enumerate(grid.columns):
        if index == leading[rows].min() or ((known[index] or numeric[index]) and index < leading[rows].min() + 3):
            found |= cells.test(is_total)
        elif known[index] or numeric[index]:
            found |= cells.test(is_total) & (leading == index)

    block = []
    for row in rows[::-1][:12].tolist():
        if not (found[row] or _STATISTIC.fullmatch(grid.columns[leading[row]].text(row))):
            break
        block.append(row)
    # N and SE can be sites, so such a label counts only where something else marks the block.
    if block and (numeric[leading[block[-1]]] or not filled[:, block[-1] - 1].any() or found[block[-1]]):
        found[block] = True
    elif 3 < len(rows) <= 20_000 and (filled[:, rows[:-1]].all(axis=1) & ~filled[:, rows[-1]]).any() | (len(rows) > 20):
        columns = [
            np.array(cells.take(rows).numbers(), float)
            for cells, has in zip(grid.columns, filled[:, rows[-1]], strict=True)
            if has
        ]
        sums = [
            values[-1] > np.nanmax(values[:-1], initial=0) > 0
            and abs(np.nansum(values[:-1]) - values[-1]) < 1e-6 * values[-1]
            for values in columns
        ]
        found[rows[-1]] |= all(sums)
    return found


def is_total(value: Any) -> bool:
    return isinstance(value, str) and not value.isdigit() and bool(_TOTAL.fullmatch(value[:200]))
