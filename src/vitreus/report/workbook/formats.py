"""How the workbook's cells look."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from vitreus.report.blocks import Cell


class Formats:
    def __init__(self, book: Any) -> None:
        self._book, self._numbers = book, dict[str, Any]()
        self.title = book.add_format({"bold": True, "font_size": 16})
        self.heading = book.add_format({"bold": True, "font_size": 13, "font_color": "#005C90"})
        self.wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        self.caption = book.add_format({"text_wrap": True, "valign": "bottom", "italic": True})
        self.caution = book.add_format({"text_wrap": True, "valign": "top", "bg_color": "#FDF6E5"})
        self.alarm = book.add_format({"text_wrap": True, "valign": "top", "bg_color": "#FCEBE2", "bold": True})
        top = {"bold": True, "bottom": 1, "bg_color": "#EEF6FB", "text_wrap": True, "valign": "bottom"}
        self.header, self.right_header = book.add_format(top), book.add_format(top | {"align": "right"})

    def number(self, decimals: int, *, share: bool = False) -> Any:
        code = "#,##0" + ("." + "0" * min(decimals, 12)) * (decimals > 0) + "%" * share
        if code not in self._numbers:
            self._numbers[code] = self._book.add_format({"num_format": code, "valign": "top"})
        return self._numbers[code]

    def of(self, cell: Cell) -> Any:
        return self.number(cell.decimals, share=cell.share)


def write_headings(sheet: Any, row: int, headings: Sequence[str], formats: Formats, right: Sequence[bool] = ()) -> None:
    for column, heading in enumerate(headings):
        sheet.write_string(row, column, heading, formats.right_header if right and right[column] else formats.header)


def write_number(sheet: Any, row: int, column: int, value: float, form: Any) -> None:
    if math.isfinite(value):
        sheet.write_number(row, column, value, form)
    elif not math.isnan(value):
        sheet.write_string(row, column, str(value))
