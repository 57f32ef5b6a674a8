"""A sheet's cells before any meaning is given to them.

Each column is held as its distinct values and a code for each row. Field data repeat
themselves, so the careful work of parsing is done once for each value and not for each cell.
"""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

MISSING = frozenset({"", "na", "n/a", "n.a.", "#n/a", "nan", "null", "<na>", ".", "-", "--", "–", "—"})
_PLAIN = re.compile(r"-?[0-9]{1,15}([.,][0-9]+)?")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\x1a"))
DAY_ZERO = datetime.date(1899, 12, 30)
HEAD_ROWS = 60
"""How far down a header is looked for."""


def as_text(value: Any) -> str:
    """A cell as it looks on the screen, trimmed."""
    if isinstance(value, str):
        if not value.isascii() or "\x1a" in value:
            value = value.translate(_INVISIBLE)
        return " ".join(value.split())
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(float(value))
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value)


class Header(str):
    """A header that was put together from two rows, or put in plainer words. `own` is the text of its own cell."""

    own: str

    @classmethod
    def of(cls, text: str, own: str) -> Header:
        header = cls(text)
        header.own = own
        return header


@dataclass(frozen=True)
class Cells:
    """One column. `values` are text, or numbers and dates where the file typed them so."""

    codes: NDArray[np.int32]
    values: list[Any]

    @classmethod
    def of(cls, column: Any) -> Cells:
        codes, distinct = pd.factorize(column)
        values = [as_text(value) if isinstance(value, str | bool) else value for value in distinct.tolist()]
        codes[codes < 0] = len(values)
        return cls(codes.astype(np.int32), [*values, ""])

    def take(self, rows: Any) -> Cells:
        """These rows, with only the values that occur in them."""
        codes = self.codes[rows]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        renumbered = (np.cumsum(used) - 1).astype(np.int32)
        return Cells(renumbered[codes], [self.values[index] for index in np.flatnonzero(used).tolist()])

    def text(self, row: int) -> str:
        return as_text(self.values[self.codes[row]])

    def numbers(self) -> list[float | None]:
        """Each row as a plain number: None if it is missing, and NaN if it is anything else."""
        plain = [
            None
            if is_missing(value)
            else float(text.replace(",", "."))
            if _PLAIN.fullmatch(text := as_text(value))
            else np.nan
            for value in self.values
        ]
        return [plain[code] for code in self.codes.tolist()]

    def test(self, question: Any) -> NDArray[np.bool_]:
        """The answer for each row to a yes-or-no question about its value."""
        answers: NDArray[np.bool_] = np.fromiter(map(question, self.values), bool, len(self.values))
        return answers[self.codes]


def is_missing(value: Any) -> bool:
    return isinstance(value, str) and len(value) < 5 and value.casefold() in MISSING


@dataclass(frozen=True)
class Grid:
    """Every cell of a file or sheet, the header and whatever surrounds the table included.

    Attributes
    ----------
    form
        The kind of file, for the account of how it was read.
    first_row
        The number by which the user knows the first row.
    fields
        For delimited text, how many fields each of the top rows has.
    merged
        Rows, by column, whose value was copied down from a merged cell.
    hidden
        The rows that a filter or the user has hidden, by the numbers that the user knows.
    day_zero
        The day from which a workbook counts its dates.
    refusal
        For a sheet that was passed over, and so has no columns, why it could not be read.
    """

    columns: list[Cells]
    form: str
    first_row: int = 1
    delimiter: str | None = None
    fields: list[int] = field(default_factory=list)
    merged: dict[int, list[int]] = field(default_factory=dict)
    hidden: list[int] = field(default_factory=list)
    day_zero: datetime.date = DAY_ZERO
    refusal: str = ""

    @property
    def height(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0

    def head(self) -> list[list[str]]:
        return [[cells.text(row) for cells in self.columns] for row in range(min(self.height, HEAD_ROWS))]


def from_frame(frame: pd.DataFrame) -> Grid:
    """A DataFrame as a grid whose first row is its header. Its rows are numbered from 0, as by `iloc`."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(level=named) if named else frame
    columns = []
    for name, column in frame.items():
        try:
            body = Cells.of(column)
        except TypeError:  # Lists and the like, which cannot be hashed.
            body = Cells.of(column.map(str))
        columns.append(Cells(np.insert(body.codes, 0, len(body.values)), [*body.values, as_text(name)]))
    return Grid(columns, "DataFrame, rows counted from 0", first_row=-1)
