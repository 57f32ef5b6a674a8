"""A workbook's sheets as grids: the library's values, corrected by the workbook's marks."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from vitreus.core import limits
from vitreus.core.errors import AnalysisError, InputError, suggest
from vitreus.tables.grid import Grid
from vitreus.tables.workbook import ods, xls, xlsb, xlsx
from vitreus.tables.workbook.archive import Archive
from vitreus.tables.workbook.cells import bounds, grid_of
from vitreus.tables.workbook.marks import Book
from vitreus.tables.workbook.size import fits, too_large

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_READER = Path(__file__).with_name("process.py")
_STARTED = b"\0started\0"
_FEW_CELLS = 10


def is_workbook(data: bytes) -> bool:
    """By content, since files are often named for what they are not."""
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes, name: str, sheet: str | None) -> Iterator[tuple[str, Grid]]:
    """The named sheet, or else each visible one.

    A sheet that reaches too far is refused. If it holds too little to be the table, and another can be read, it is
    given as an empty grid with its `refusal`.
    """
    book = _marked(data, name, sheet)
    titles, sheets = _values(book, name, sheet)
    if sheet is not None and not sheets:
        raise InputError(f"{name} has no sheet '{sheet}'. {suggest(sheet, titles)}")
    refusals = [_refusal(found, book, name) for found in sheets]
    readable = [int(np.prod(found["size"])) for found, refusal in zip(sheets, refusals, strict=True) if not refusal]
    for found, refusal in zip(sheets, refusals, strict=True):
        filled = book.sheets[found["index"]].filled
        if refusal and (not any(readable) or filled is None or filled > max(_FEW_CELLS, max(readable) / 10)):
            raise InputError(refusal + " If the table is on another sheet, name that with `sheet`." * any(readable))
    for found, refusal in zip(sheets, refusals, strict=True):
        form = f"workbook, sheet '{found['title']}'"
        yield found["title"], Grid([], form, refusal=refusal) if refusal else grid_of(found, book, form)


def _damaged(name: str) -> InputError:
    return InputError(
        f"{name} cannot be opened as a workbook. It may be damaged, have a password, or need too much memory. "
        "Open it in Excel, and save a copy with no password or save the table as CSV."
    )


def _marked(data: bytes, name: str, sheet: str | None) -> Book:
    book = Book(data)
    try:
        if data.startswith(_OLD_EXCEL):
            xls.read_marks(book)
            return book
        archive = Archive(data, name)
        paths = (archive.links("").get("officeDocument"), "xl/workbook.xml", "xl/workbook.bin")
        path = next((each for each in paths if each in archive.parts), None)
        if path is None:
            ods.read_marks(archive, book, name)
        elif path.endswith(".bin"):
            xlsb.read_marks(archive, path, book)
        else:
            xlsx.read_marks(archive, path, book, sheet)
    except InputError:
        raise
    except Exception:  # A damaged file raises errors of many kinds.
        raise _damaged(name) from None
    return book


def _values(book: Book, name: str, sheet: str | None) -> tuple[list[str], list[dict[str, Any]]]:
    unread = [index for index, marks in book.sheets.items() if not fits(marks)]
    # Python itself passes over whatever on its path is not text.
    path = os.pathsep.join(entry for entry in sys.path if entry and isinstance(entry, str))
    try:
        answer = subprocess.run(
            [sys.executable or "", "-P", _READER],
            input=pickle.dumps((_STARTED, (book.data, sheet, unread, limits.WORKBOOK_CELLS, limits.COLUMNS))),
            env=os.environ | {"PYTHONPATH": path, "RUST_BACKTRACE": "0"},
            capture_output=True,
            check=False,
        )
    except OSError as error:
        raise _not_started(name, str(error)) from None
    if (start := answer.stdout.find(_STARTED)) < 0:
        said = answer.stderr.decode(errors="replace").strip().splitlines()
        raise _not_started(name, said[-1][:300] if said else f"it ended with status {answer.returncode}")
    if answer.returncode:
        raise _damaged(name)
    titles, sheets = pickle.loads(memoryview(answer.stdout)[start + len(_STARTED) :])
    return titles, sheets


def _not_started(name: str, reason: str) -> AnalysisError:
    return AnalysisError(
        f"{name} was not read, through no fault of its own. Workbooks are read by a second Python, and "
        f"'{sys.executable}' did not start as one: {reason}. Fix that installation, or save the table as CSV."
    )


def _refusal(found: dict[str, Any], book: Book, name: str) -> str:
    marks = book.sheets[found["index"]]
    if not fits(marks):
        return too_large(name, found["title"], marks, marks.extent)
    top, left, height, width = bounds(found, marks)
    if height * width > limits.WORKBOOK_CELLS or width > limits.COLUMNS:
        return too_large(name, found["title"], marks, height * width, (top + height - 1, left + width - 1))
    return ""
