"""The marks of an Excel 97-2003 workbook: records ([MS-XLS]) inside a compound file ([MS-CFB])."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator

import numpy as np

from vitreus.tables.workbook.marks import DAY_ZERO_1904, ERROR_CODES, Book, Marks, digits_shown

_FORMULA, _END, _DATE_1904, _SHEET, _NUMBERS, _STYLE = 0x06, 0x0A, 0x22, 0x85, 0xBD, 0xE0
_NUMBER, _BOOL_OR_ERROR, _ROW, _SHORT_NUMBER, _FORMAT, _BEGIN = 0x203, 0x205, 0x208, 0x27E, 0x41E, 0x809
_HIDDEN = 0x20
_LAST_SECTOR = 0xFFFFFFFA
# The bytes of an error, a formula's error and a hidden row. With none of them, the records need not be gone through.
_SIGNS = (
    rb"\x05\x02[\x08\x09]\x00.{7}\x01",
    rb"\xff\xff(?<=\x02\x00[\x00\x07\x0f\x17\x1d\x24].{5})",
    rb"\x08\x02\x10\x00.{12}[\x20-\x3f\x60-\x7f\xa0-\xbf\xe0-\xff]",
)


def read_marks(book: Book) -> None:
    """Fill in `book`."""
    stream = _workbook_stream(book.data)
    starts, formats, styles = [], {}, []
    for kind, body in _records(stream, 0):
        if kind == _SHEET:
            starts.append(int.from_bytes(body[:4], "little"))
        elif kind == _DATE_1904 and body[0]:
            book.day_zero = DAY_ZERO_1904
        elif kind == _FORMAT and len(body) > 5 and body[4] < 2:
            formats[body[:2]] = digits_shown(body[5:].decode("utf-16-le" if body[4] else "latin-1", "replace"))
        elif kind == _STYLE:
            styles.append(body[2:4])
    padding = {index: digits for index, style in enumerate(styles) if (digits := formats.get(style))}
    if padding or any(re.search(sign, stream, re.DOTALL) for sign in _SIGNS):
        for index, start in enumerate(starts):
            _read_sheet(_records(stream, start), padding, book.sheets[index])


def _read_sheet(records: Iterator[tuple[int, bytes]], padding: dict[int, int], marks: Marks) -> None:
    for kind, body in records:
        if kind == _ROW:
            if body[12] & _HIDDEN:
                marks.hidden.append(int.from_bytes(body[:2], "little"))
        elif kind in (_BOOL_OR_ERROR, _FORMULA) or (padding and kind in (_NUMBER, _SHORT_NUMBER, _NUMBERS)):
            row, first = struct.unpack_from("<HH", body)
            code = None
            if kind == _BOOL_OR_ERROR and body[7]:
                code = body[6]
            elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
                code = body[8]
            if code in ERROR_CODES:
                marks.texts[first, ERROR_CODES[code]].append(row)
            for column, at in enumerate(range(4, len(body) - 2, 6) if kind == _NUMBERS else [4], first):
                if digits := padding.get(body[at] | body[at + 1] << 8):
                    marks.padded[column, digits].append(row)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The kind and body of each record of the sheet that begins here, without those of charts inside it."""
    depth, header = 0, struct.Struct("<HH").unpack_from
    while at + 4 <= len(stream):
        kind, size = header(stream, at)
        at += 4 + size
        if kind == _BEGIN:
            depth += 1
        elif kind == _END:
            if (depth := depth - 1) <= 0:
                return
        elif depth == 1:
            yield kind, stream[at - size : at]


def _workbook_stream(data: bytes) -> bytes:
    """A compound file keeps each stream as a chain of sectors, and small ones as chains inside one more stream."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory, _, cutoff, small_table, _, more = struct.unpack_from("<6I", data, 48)
    sectors = memoryview(data)[size:]

    def numbers(raw: bytes | memoryview) -> list[int]:
        found: list[int] = np.frombuffer(raw, "<u4", len(raw) // 4).tolist()
        return found

    def chain(source: bytes | memoryview, step: int, table: list[int], at: int) -> bytes:
        parts = []
        for _ in range(len(source) // step + 1):  # A damaged chain may go in a circle.
            if at >= len(table):
                break
            parts.append(source[at * step : (at + 1) * step])
            at = table[at]
        return b"".join(parts)

    listing, most = numbers(data[76:512]), len(data) // size
    while more < _LAST_SECTOR and len(listing) < most:
        *further, more = numbers(sectors[more * size : (more + 1) * size])
        listing += further
    table = numbers(b"".join(sectors[at * size : (at + 1) * size] for at in listing[: most // (size // 4) + 1]))
    entries = chain(sectors, size, table, directory)
    streams: dict[str, tuple[int, ...]] = {}
    for at in range(0, len(entries) - 127, 128):
        title = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        streams.setdefault(title.casefold(), struct.unpack_from("<II", entries, at + 116))
    start, length = streams.get("workbook") or streams["book"]
    if length >= cutoff:
        return chain(sectors, size, table, start)[:length]
    small = chain(sectors, size, table, struct.unpack_from("<I", entries, 116)[0])
    return chain(small, 64, numbers(chain(sectors, size, table, small_table)), start)[:length]
