"""Cells that hold a spreadsheet's error in place of a value."""

from __future__ import annotations

from typing import Any

from vitreus.tables.numbers import Unreadable

ERRORS = frozenset({"#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"})


def refuse_error_cell(value: Any) -> None:
    if isinstance(value, str) and value in ERRORS:
        raise Unreadable("is a spreadsheet's error, not a value. Correct its formula, or empty the cell.")
