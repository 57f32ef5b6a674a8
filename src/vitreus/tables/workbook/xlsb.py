"""The marks of a binary Excel workbook ([MS-XLSB]): its errors, hidden rows and day zero."""

from __future__ import annotations

import re
from collections.abc import Iterator

from vitreus.tables.workbook.archive import Archive
from vitreus.tables.workbook.marks import DAY_ZERO_1904, ERROR_CODES, SOME_ERROR, Book

_ROW, _ERROR, _FORMULA_ERROR, _SETTINGS, _SHEET = 0, 3, 11, 153, 156
_HIDDEN, _NOT_AVAILABLE = 0x10, 0x2A
# How an error, a formula's error and a hidden row begin. With none of them, the records need not be gone through.
_SIGNS = (
    rb"\x03\x09..\x00\x00",
    rb"\x0b(?:[\x13-\x7f]|[\x80-\xff][\x01-\x7f])..\x00\x00..\x00[\x00\x01][\x00\x07\x0f\x17\x1d\x24\x2b].\x00",
    rb"\x00[\x11\x19\x21\x29\x31]...\x00..\x00\x00..[\x00-\x03][\x10-\x1f\x30-\x3f\x50-\x5f\x70-\x7f]",
)


def read_marks(archive: Archive, path: str, book: Book) -> None:
    """Fill in `book`. `path` is the part that lists the sheets."""
    archive.check_sizes(but=[])
    links, parts = archive.links(path), []
    for kind, body in _records(archive.read(path)):
        if kind == _SETTINGS and body[0] & 1:
            book.day_zero = DAY_ZERO_1904
        elif kind == _SHEET and (length := int.from_bytes(body[8:12], "little", signed=True)) >= 0:
            parts.append(links[body[12 : 12 + 2 * length].decode("utf-16-le")])
    for index, part in enumerate(parts):
        data, marks, row = archive.read(part), book.sheets[index], 0
        for kind, body in _records(data) if any(re.search(sign, data, re.DOTALL) for sign in _SIGNS) else ():
            if kind == _ROW:
                row = int.from_bytes(body[:4], "little")
                if body[11] & _HIDDEN:
                    marks.hidden.append(row)
            elif kind in (_ERROR, _FORMULA_ERROR) and body[8] != _NOT_AVAILABLE:
                marks.texts[int.from_bytes(body[:4], "little"), ERROR_CODES.get(body[8], SOME_ERROR)].append(row)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's kind and body. Its kind and size are written seven bits to a byte."""
    at = 0
    while at < len(data):
        kind, at = data[at], at + 1
        if kind > 127:
            kind, at = kind & 127 | data[at] << 7, at + 1
        size = 0
        for shift in (0, 7, 14, 21):
            size, at = size | (data[at] & 127) << shift, at + 1
            if data[at - 1] < 128:
                break
        yield kind, data[at : at + size]
        at += size
