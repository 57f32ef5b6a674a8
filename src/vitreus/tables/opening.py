"""From a table option to the one sheet that holds the table."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from vitreus.core import limits
from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.body import Body, find_body
from vitreus.tables.decoding import decode
from vitreus.tables.delimited import read_delimited
from vitreus.tables.files import read_bytes
from vitreus.tables.grid import Grid, from_frame
from vitreus.tables.headers import Vocabulary, key
from vitreus.tables.sheet import Sheet, choose_layout
from vitreus.tables.workbook import is_workbook, read_sheets


def open_bodies(source: TableSource, layouts: Sequence[Layout], notes: Notes) -> tuple[dict[str | None, Body], str]:
    """The table on each sheet that has one, by the sheet's title, and the SHA-256 of what they were read from."""
    columns = [column for layout in layouts for column in layout.columns]
    vocabulary = Vocabulary(columns, [*source.columns.values(), *source.where, *(n.name for n in layouts[0].named)])
    grids: dict[str | None, Grid]
    if isinstance(source.file, Path):
        data = read_bytes(source.file, limits.FILE_BYTES)
        digest = hashlib.sha256(data).hexdigest()
        grids = dict(_grids(data, source, vocabulary, notes))
    else:
        limits.within(f"rows in {source.name}", len(source.file), limits.ROWS, "Split it.")
        grids = {None: from_frame(source.file)}
        digest = _frame_digest(grids[None])
    bodies = {title: find_body(grid, vocabulary) for title, grid in grids.items() if any(map(any, grid.head()))}
    if not bodies:
        raise InputError(f"{source.name} is empty. It needs a header row, with the data under it.")
    return bodies, digest


def sheet_name(source: TableSource, title: str | None, among: int) -> str:
    return f"{source.name}, sheet '{title}'" if among > 1 or source.sheet else source.name


def open_sheet(source: TableSource, layouts: Sequence[Layout], notes: Notes) -> tuple[Sheet, str]:
    """The sheet that fits one of the layouts, and the SHA-256 of what it was read from."""
    bodies, digest = open_bodies(source, layouts, notes)
    sheets = {
        title: choose_layout(sheet_name(source, title, len(bodies)), body, layouts, source)
        for title, body in bodies.items()
    }
    fitting = [title for title, sheet in sheets.items() if not sheet.lacking()]
    # Of several that fit, a sheet named for the option is the one.
    fitting = [title for title in fitting if key(str(title)) == key(source.option)] or fitting
    if len(fitting) > 1:
        setting = f'sheet = "{fitting[0]}"'
        raise InputError(
            f"{source.name}: the sheets {listed(map(repr, fitting))} could each be `{source.option}`. "
            f"Say which: {source.with_setting(setting)}"
        )
    for title in sheets if fitting and not source.sheet else ():
        if title != fitting[0] and len(set(bodies[title].headers) ^ set(bodies[fitting[0]].headers)) <= 2:
            notes.warn(
                "sheet_passed_over",
                f"{source.name}: only the sheet '{fitting[0]}' was read, though '{title}' looks much like it. Name the "
                f"one you want with `sheet`.",
            )
    return sheets[fitting[0]] if fitting else min(sheets.values(), key=lambda sheet: len(sheet.lacking())), digest


def _grids(data: bytes, source: TableSource, vocabulary: Vocabulary, notes: Notes) -> Iterator[tuple[str | None, Grid]]:
    if is_workbook(data):
        yield from read_sheets(data, source.name, source.sheet)
        return
    if source.sheet:
        raise InputError(f"{source.name} is a text file, and has no sheets. Take `sheet` out.")
    text, encoding, guessed = decode(data, source.name, source.encoding)
    if text[:200].lstrip().casefold().startswith(("<html", "<!doctype", "<?xml", "<table")):
        raise InputError(f"{source.name} is HTML or XML. Open it in Excel and save it as xlsx or CSV.")
    if guessed:
        setting = source.with_setting('encoding = "cp1250"')
        (notes.inform if encoding == "cp1252" else notes.warn)(
            "encoding_guessed",
            f"{source.name} does not say how its accents are stored, and was read as {encoding}. "
            f"If names look wrong, save it as CSV UTF-8 or name its encoding: {setting}",
        )
    yield None, read_delimited(text, source.name, encoding, vocabulary.count)


def _frame_digest(grid: Grid) -> str:
    digest = hashlib.sha256()
    for cells in grid.columns:
        digest.update(cells.codes.astype("<i4").tobytes() + repr(cells.values).encode(errors="replace"))
    return digest.hexdigest()
