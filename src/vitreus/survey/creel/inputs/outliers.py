"""Numbers so far above the rest that they are likelier codes or slips than counts."""

from __future__ import annotations

import pandas as pd

from vitreus.core.notes import Notes
from vitreus.tables.faults import rows_named
from vitreus.tables.reader import Loaded

_CODES = (99, 999, 9999)
_LEAST, _FEWEST_OTHERS = 50, 5


def warn_of_outliers(table: Loaded, numbers: pd.Series, what: str, notes: Notes) -> None:
    """One such row can be most of a season's total. A code for "unknown" need not stand as far out as a slip."""
    top = numbers.max()
    others = numbers[(numbers > 0) & (numbers < top)]
    if len(others) >= _FEWEST_OTHERS and top >= _LEAST and top > (3 if top in _CODES else 10) * others.max():
        notes.warn(
            "number_suspect",
            f"{table.name} has {top:,.0f} {what} ({rows_named(numbers.index[numbers == top].unique(), 5)}), and no "
            f"other number is over {others.max():,.0f}. It was used as it stands, and weighs heavily on the harvest. "
            "If it is a slip or means unknown, correct it or delete the row.",
        )
