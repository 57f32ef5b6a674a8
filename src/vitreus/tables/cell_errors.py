"""Cells that hold a spreadsheet's error in place of a value."""

from __future__ import annotations

import re
from typing import Any

from vitreus.tables.numbers import Unreadable

UNSAVED = "=formula"
"""What stands in a grid for a formula whose workbook holds no result for it."""
# Excel's errors in any language, LibreOffice's, and a number too wide for its column. #N/A only means missing.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]{1,14}[!?]|#GETTING_DATA|Err:\d{3}|#{4,}")


def is_error_cell(value: Any) -> bool:
    return isinstance(value, str) and value[:1] in "#E=" and (value == UNSAVED or bool(_ERROR.fullmatch(value)))


def refuse_error_cell(value: Any) -> None:
    if not is_error_cell(value):
        return
    if value == UNSAVED:
        raise Unreadable(
            "has no saved result, as when a program wrote the workbook. Open it in Excel, recalculate, and save it."
        )
    raise Unreadable("is a spreadsheet's error, not a value. Correct its formula, or empty the cell.")
