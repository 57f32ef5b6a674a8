"""From a table option to the sheet, or the stack of sheets, that holds the table."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from vitreus.core import limits
from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.options import many
from vitreus.core.declarations.source import EVERY_SHEET, TableSource
from vitreus.core.errors import InputError
from vitreus.core.notes import Note, Notes
from vitreus.core.wording import listed
from vitreus.tables.body import Body, find_body, is_total
from vitreus.tables.decoding import decode
from vitreus.tables.delimited import read_delimited
from vitreus.tables.files import read_bytes
from vitreus.tables.grid import Grid, from_frame
from vitreus.tables.headers import Vocabulary
from vitreus.tables.leaving_out import without_rows
from vitreus.tables.mark_text import is_mark_file, read_mark_text
from vitreus.tables.parts import Part, with_names
from vitreus.tables.sheet import Sheet, choose_layout
from vitreus.tables.sheet_choice import choose_sheets, columns_asked_for
from vitreus.tables.stacking import stack
from vitreus.tables.workbook import is_workbook, read_sheets


class _Opened(NamedTuple):
    grids: dict[str | None, Grid]
    digest: str
    notes: list[Note]


_kept: ContextVar[dict[Any, _Opened] | None] = ContextVar("opened files", default=None)


@contextmanager
def opening_files_once(memory: dict[Any, Any] | None = None) -> Iterator[None]:
    """For a block that reads one file in several ways. Blocks that share a `memory` must drop it if a file changes."""
    known = _kept.get() if memory is None else memory
    token = _kept.set({} if known is None else known)
    try:
        yield
    finally:
        _kept.reset(token)


def open_sheet(source: TableSource, layouts: Sequence[Layout], notes: Notes) -> tuple[Sheet, str]:
    """The table in whichever of the layouts it has, and the SHA-256 of what it was read from."""
    parts, digests, files = [], [], source.files()
    for index, file in enumerate(files):
        bodies, digest = open_bodies(file, layouts, notes)
        stem = _stem(files, index)
        sheets = [
            Part(file, sheet_name(file, title, len(bodies)), "", {"file": stem, "sheet": title or ""}, body)
            for title, body in bodies.items()
        ]
        parts += without_rows(choose_sheets(sheets, layouts, notes), notes)
        digests.append(digest)
    digest = digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()
    if len(parts) == 1:
        return choose_layout(parts[0].name, parts[0].body, layouts, parts[0].source), digest
    parts, added = with_names(parts, columns_asked_for(source, layouts))
    telling = [kind for kind in ("file", "sheet") if len({part.names[kind] for part in parts}) > 1] or ["file"]
    parts = [part._replace(label=f"'{', '.join(part.names[kind] for kind in telling)}'") for part in parts]
    notes.inform(
        "tables_stacked",
        f"{source.name}: {listed(part.label for part in parts)} were stacked into one table"
        + (f", with their names under {listed(map(repr, added))}." if added else "."),
    )
    return stack(parts, layouts, source, notes), digest


def _stem(files: Sequence[TableSource], index: int) -> str:
    """A file's name; or, where each year's folder has a file of one name, its folder's."""
    paths = [each.file for each in files if isinstance(each.file, Path)]
    if not isinstance(file := files[index].file, Path):
        return f"DataFrame {index + 1}"
    return file.parent.name if len({p.stem for p in paths}) == 1 < len({p.parent.name for p in paths}) else file.stem


def open_bodies(source: TableSource, layouts: Sequence[Layout], notes: Notes) -> tuple[dict[str | None, Body], str]:
    """The table on each of one file's sheets, by the sheet's title, and the SHA-256 of what they were read from."""
    columns = [column for layout in layouts for column in layout.columns]
    vocabulary = Vocabulary(columns, columns_asked_for(source, layouts))
    grids, digest, remarks = _opened(source, vocabulary)
    notes.items += remarks
    totals = any(is_total(value) for wanted in source.where.values() if isinstance(wanted, list) for value in wanted)
    bodies = {
        title: find_body(grid, vocabulary, keeps_totals=totals)
        for title, grid in grids.items()
        if any(map(any, grid.head()))
    }
    refusals = [grid.refusal for grid in grids.values() if grid.refusal]
    if refusals and (source.sheet or not bodies):
        raise InputError("\n".join(refusals))
    for refusal in refusals:
        notes.inform("sheet_passed_over", f"A sheet was not read. {refusal}")
    if not bodies:
        raise InputError(f"{source.name} is empty. It needs a header row, with the data under it.")
    return bodies, digest


def sheet_name(source: TableSource, title: str | None, among: int) -> str:
    return f"{source.name}, sheet '{title}'" if among > 1 or source.sheet else source.name


def _opened(source: TableSource, vocabulary: Vocabulary) -> _Opened:
    known = {} if (kept := _kept.get()) is None else kept
    file = source.file
    which = (file if isinstance(file, Path) else id(file), source.encoding)
    whole, identity = known.get((*which, "None")), (*which, str(source.sheet))
    if whole and source.sheet and all(title in whole.grids for title in many(source.sheet)):
        return whole._replace(grids={title: whole.grids[title] for title in many(source.sheet)})
    if identity not in known:
        if isinstance(file, Path):
            data, notes = read_bytes(file, limits.FILE_BYTES), Notes()
            grids = dict(_grids(data, source, vocabulary, notes))
            known[identity] = _Opened(grids, hashlib.sha256(data).hexdigest(), notes.items)
        else:
            assert not isinstance(file, tuple)
            limits.within(f"rows in {source.name}", len(file), limits.ROWS, "Split it.")
            grid = from_frame(file)
            known[identity] = _Opened({None: grid}, _frame_digest(grid), [])
    return known[identity]


def _grids(data: bytes, source: TableSource, vocabulary: Vocabulary, notes: Notes) -> Iterator[tuple[str | None, Grid]]:
    if is_workbook(data) and isinstance(source.sheet, list):
        visible = {title.strip().casefold(): (title, grid) for title, grid in read_sheets(data, source.name, None)}
        for title in source.sheet:
            found = visible.get(title.strip().casefold())
            yield from [found] if found and found[1].columns else read_sheets(data, source.name, title)
        return
    if is_workbook(data):
        yield from read_sheets(
            data, source.name, None if source.sheet == EVERY_SHEET else str(source.sheet or "") or None
        )
        return
    if source.sheet and source.sheet != EVERY_SHEET:
        raise InputError(f"{source.name} is a text file, and has no sheets. Take `sheet` out.")
    text, encoding, guessed = decode(data, source.name, source.encoding)
    if text[:200].lstrip().casefold().startswith(("<html", "<!doctype", "<?xml", "<table")):
        raise InputError(f"{source.name} is HTML or XML. Open it in Excel and save it as xlsx or CSV.")
    if guessed:
        (notes.inform if encoding == "cp1252" else notes.warn)(
            "encoding_guessed",
            f"{source.name} does not say how its accents are stored, and was read as {encoding}. "
            'If names look wrong, save it as CSV UTF-8 or name its encoding, as in encoding = "cp1250"',
        )
    if is_mark_file(source.name, text):
        grid = from_frame(read_mark_text(text, source.name, notes))
        yield None, replace(grid, form="MARK input file, its records counted from 0")
        return
    yield None, read_delimited(text, source.name, encoding, vocabulary.count)


def _frame_digest(grid: Grid) -> str:
    digest = hashlib.sha256()
    for cells in grid.columns:
        digest.update(cells.codes.astype("<i4").tobytes() + repr(cells.values).encode(errors="replace"))
    return digest.hexdigest()
