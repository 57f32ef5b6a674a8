"""The one reader that serves every analysis."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.options import many
from vitreus.core.declarations.source import Table, TableSource, table_source
from vitreus.core.errors import InputError, raise_together
from vitreus.core.notes import Notes
from vitreus.tables.assumptions import check_assumptions
from vitreus.tables.loaded import Loaded
from vitreus.tables.loading import note_misspellings, read_sheet
from vitreus.tables.opening import open_sheet, opening_files_once

__all__ = ["Loaded", "Wanted", "cross_checking", "note_misspellings", "read_table", "read_tables"]

Wanted = tuple[Table | TableSource, Layout | Sequence[Layout]]


def read_table(table: Table | TableSource, layouts: Layout | Sequence[Layout], notes: Notes) -> Loaded:
    """Read a table in whichever of the layouts it has, or raise all of its faults together."""
    [loaded] = read_tables(notes, (table, layouts))
    return loaded


def read_tables(notes: Notes, *wanted: Wanted) -> list[Loaded]:
    """Read several tables, and report the faults of them all together."""
    with cross_checking(notes, *wanted) as tables:
        return tables


@contextmanager
def cross_checking(notes: Notes, *wanted: Wanted) -> Iterator[list[Loaded]]:
    """Read tables for a block that records faults of its own, and on leaving it raise every fault together.

    Inside, a number that could not be read is blank, and a row with any other bad cell is absent. Tables with no
    fault then have their layouts' assumptions tested.
    """
    tables, problems = [], []
    with opening_files_once():
        for table, layouts in wanted:
            try:
                sheet, digest = open_sheet(table_source("table", table), many(layouts), notes)
                tables.append(read_sheet(sheet, many(layouts), digest, notes))
            except InputError as error:
                problems.append(str(error))
    if not problems:
        try:
            yield tables
        except InputError as error:
            # With cells missing, what the block concluded may be untrue.
            problems += [] if any(table.faulty for table in tables) else str(error).splitlines()
    raise_together([*(message for table in tables for message in table.faults.messages()), *problems])
    for loaded in tables:
        check_assumptions(loaded, notes)
