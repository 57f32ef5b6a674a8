"""A table as an analysis receives it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core.declarations.layout import Column, Layout
from vitreus.core.declarations.spelling import setting
from vitreus.core.notes import Reading
from vitreus.tables.faults import Faults
from vitreus.tables.missing_columns import candidates
from vitreus.tables.sheet import Sheet


@dataclass
class Loaded:
    """A table under our column names and in our units, indexed by the row numbers that the user sees.

    An optional column that the file lacks is there, and empty; `headers` has only those it had.

    Attributes
    ----------
    faulty
        Whether some cells could not be read, so that totals and absences mean nothing.
    sheet, kept
        Every column of the file, and where in it the rows of `frame` are.
    unread
        For each forgiving column, the cells that were left blank because they could not be read.
    """

    name: str
    frame: pd.DataFrame
    layout: Layout
    headers: dict[str, str]
    reading: Reading
    faults: Faults
    faulty: bool
    sheet: Sheet | None
    kept: NDArray[np.intp]
    unread: dict[str, Faults] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, Any]:
        """A worker has no use for the file's other columns."""
        return vars(self) | {"sheet": None}

    def with_rows(self, frame: pd.DataFrame) -> Loaded:
        return replace(self, frame=frame)

    def keep(self, rows: Any) -> None:
        """Cut the table down, before its assumptions are tested, to the rows that a mask marks."""
        self.frame, self.kept = self.frame[rows].copy(), self.kept[np.asarray(rows)]

    def fault(self, rows: Any, column: str | None, message: str) -> None:
        """Record a fault that an analysis has found in these rows. `faults.check()` raises them all."""
        self.faults.add(rows, self.headers.get(column or ""), message)

    def advice(self, name: str, value: Any) -> str:
        """One more of this table's settings, for a message."""
        return f"{self.reading.option} = {{ file = ..., {setting(name, value)} }}"

    def could_be(self, column: Column, *, by_name: bool = False) -> list[str]:
        """The unused headers whose cells could be read as a column that the table lacks, the likeliest first."""
        found = candidates(self.sheet, column, by_name=by_name) if self.sheet else []
        return [header for header in found if header not in self.headers.values()]
