"""For analyses whose tables may have a column for each pass, reader or species."""

from __future__ import annotations

from collections.abc import Sequence

from vitreus.core.declarations.layout import Layout, Named
from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.source import TableSource
from vitreus.core.declarations.spelling import by_also
from vitreus.core.notes import Notes
from vitreus.tables.assumptions import varying_columns
from vitreus.tables.opening import open_sheet
from vitreus.tables.reader import Loaded
from vitreus.tables.sheet import Sheet


def first_look(source: TableSource, layouts: Sequence[Layout]) -> Sheet:
    """The table's cells, to choose columns from before it is read. Use it inside `opening_files_once`."""
    return open_sheet(source, layouts, Notes())[0]


def numbers_named(option: str, headers: By) -> list[Named]:
    """Columns of numbers in which a blank is kept."""
    return [Named(option, header, "number", keeps_blanks=True) for header in many(headers or [])]


def parting_advice(table: Loaded, by: By, otherwise: str) -> str:
    """For rows that repeat within a group: the `by` that would part them, if some column looks like one."""
    varying = list(varying_columns(table).items())
    likely = [header for header, role in varying if role in ("species", "lake", "site", "year", "season", "gear")]
    if not (headers := likely or [header for header, _ in varying[:1]]):
        return otherwise
    return f"If they belong apart, set {by_also([*many(by or []), *headers[:-1]], headers[-1])}. {otherwise}"
