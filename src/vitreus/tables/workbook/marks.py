"""What a workbook says about its cells, beyond the values that the library gives."""

from __future__ import annotations

import datetime
import re
from collections import defaultdict
from dataclasses import dataclass, field

from vitreus.tables.grid import DAY_ZERO

Place = tuple[int, int]
"""A cell's row and column, from 0."""

DAY_ZERO_1904 = datetime.date(1904, 1, 1)
ERROR_CODES = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!"}
"""As the binary formats store them. #N/A is left as the blank that the library gives."""
SOME_ERROR = "#ERROR!"


@dataclass
class Marks:
    """One sheet's. Rows and columns count from 0.

    Attributes
    ----------
    texts
        The rows that hold an error or the like, by their column and that text.
    padded
        The rows whose numbers are shown with leading zeros, by their column and the digits shown.
    lowest, rightmost
        The furthest filled cells, where the format lets them be found.
    filled
        How many cells hold something, likewise.
    """

    texts: dict[tuple[int, str], list[int]] = field(default_factory=lambda: defaultdict(list))
    padded: dict[tuple[int, int], list[int]] = field(default_factory=lambda: defaultdict(list))
    hidden: list[int] = field(default_factory=list)
    lowest: Place = (0, 0)
    rightmost: Place = (0, 0)
    filled: int | None = None

    def reach(self, row: int, column: int) -> None:
        self.lowest = max(self.lowest, (row, column))
        if column > self.rightmost[1]:
            self.rightmost = row, column

    @property
    def extent(self) -> int:
        """The library makes room for every cell out to the furthest, so a small file can ask for gigabytes."""
        return max((self.lowest[0] + 1) * (self.rightmost[1] + 1), self.filled or 0)


@dataclass
class Book:
    """`sheets` are by their place in the workbook. `data` is what the library is to read."""

    data: bytes
    sheets: dict[int, Marks] = field(default_factory=lambda: defaultdict(Marks))
    day_zero: datetime.date = DAY_ZERO


def digits_shown(number_format: str) -> int:
    """4 for the format 0000, and 0 for any that does more than put zeros before a whole number."""
    found = re.fullmatch(r"#*(0{2,20})(;@)?", number_format)
    return len(found[1]) if found else 0


def column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - 64
    return number - 1


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def cell_name(place: Place) -> str:
    return f"{column_letters(place[1])}{place[0] + 1}"
