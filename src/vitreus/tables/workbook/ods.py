"""The marks of an OpenDocument workbook, in which one tag can stand for many rows or cells."""

from __future__ import annotations

import datetime
import html
import re

from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.tables.cell_errors import UNSAVED, is_error_cell
from vitreus.tables.grid import is_missing
from vitreus.tables.workbook.archive import Archive
from vitreus.tables.workbook.marks import SOME_ERROR, Book, Marks
from vitreus.tables.workbook.size import too_large

CONTENT = "content.xml"
_TAG = re.compile(
    rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^>]*)>"
    rb"(?:\s*<text:p>([#0E][^<]{1,20})</text:p>|(</table:table-cell>))?"
)
_REPEATS = re.compile(rb"""-repeated=["'](\d{1,18})""")
_TITLE = re.compile(rb"""table:name=(["'])(.*?)\1""")
_HIDDEN = re.compile(rb"""visibility=["'](?:collapse|filter)""")
_DAY_ZERO = re.compile(rb"""<table:null-date[^>]*date-value=["'](\d{4}-\d\d-\d\d)""")


def read_marks(archive: Archive, book: Book, name: str) -> None:
    """Fill in `book`. The library opens all of its sheets at once, so one that is too large stops the rest."""
    titles: list[str] = []
    marks, row, column, height, width = Marks(), 0, 0, 1, 0
    for piece in archive.pieces(CONTENT):
        if not titles and (zero := _DAY_ZERO.search(piece)):
            book.day_zero = datetime.date.fromisoformat(zero[1].decode())
        formulas = b":formula=" in piece or b'"error"' in piece
        for tag, attributes, shown, closed in _TAG.findall(piece):
            repeats = int(found[1]) if (found := _REPEATS.search(attributes)) else 1
            if tag == b"table":
                marks, row, width = book.sheets[len(titles)], 0, 0
                titles.append(html.unescape(title[2].decode()) if (title := _TITLE.search(attributes)) else "")
            elif tag == b"table-row":
                row, column, height = row + repeats, 0, repeats
                if _HIDDEN.search(attributes) and row <= limits.ROWS:
                    marks.hidden += range(row - height, row)
            else:
                column += repeats
                if b"value" in attributes or not attributes.endswith(b"/") or (formulas and b":formula=" in attributes):
                    marks.lowest = row - 1, column - 1
                    if column > width:
                        marks.rightmost, width = marks.lowest, column
                    if (shown or formulas) and (text := _text(attributes, shown.decode(), bool(closed))):
                        _check_size(book, titles, name)
                        for each in range(column - repeats, column):
                            marks.texts[each, text] += range(row - height, row)
        _check_size(book, titles, name)
    archive.check_sizes(but=[CONTENT])


def _text(attributes: bytes, shown: str, closed: bool) -> str | None:
    """What to read in place of the cell's value, if anything."""
    formula = b":formula=" in attributes
    if b'value-type="error"' in attributes or (formula and (shown == "#N/A" or is_error_cell(shown))):
        return shown if is_error_cell(shown) or (shown and is_missing(shown)) else SOME_ERROR
    if formula and b"value-type" not in attributes and (closed or attributes.endswith(b"/")):
        return UNSAVED
    return shown if shown.isdecimal() and b':value="%d"' % int(shown) in attributes else None


def _check_size(book: Book, titles: list[str], name: str) -> None:
    if (cells := sum(marks.extent for marks in book.sheets.values())) > limits.WORKBOOK_CELLS:
        index = max(book.sheets, key=lambda each: book.sheets[each].extent)
        raise InputError(too_large(name, titles[index], book.sheets[index], cells))
