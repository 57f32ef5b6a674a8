"""A table of one row a fish, with its set's effort repeated on each."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import Layout, Named
from vitreus.core.declarations.source import TableSource
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.survey.cpue.inputs.layouts import CATCH, SET, SETS
from vitreus.tables.assumptions.evidence import Variable
from vitreus.tables.dates import readings
from vitreus.tables.grid import as_text, is_missing
from vitreus.tables.headers import key
from vitreus.tables.reader import Loaded
from vitreus.tables.roles import role_of
from vitreus.tables.sheet import Sheet

# A panel, a mesh or a pass is part of a set, and a time may be that of one fish.
_WITHIN_A_SET = re.compile(r"panel|mesh|pass|time|^efforts?$|^units?$")
_OF_THE_OFFICE = re.compile(r"enter|entry|edit|modif|updat|creat|process|aged|read|birth")
_DAY = re.compile(r"date|^doy$|julian|dayofyear")
_PLACES = ("lake", "site", "gear", "year", "season", "set", "sheet")


def set_columns(sheet: Sheet) -> list[Named]:
    """The columns that tell one set from another, beside its name: nets are numbered afresh at each place and day."""
    used, headers = {sheet.position(column.as_advice()) for column in SETS.columns}, sheet.body.headers
    found = []
    for at, (header, cells) in enumerate(zip(headers, sheet.body.columns, strict=True)):
        if at in used or not header or headers.count(header) > 1 or _OF_THE_OFFICE.search(key(header)):
            continue
        written = [value for value in cells.values[:200] if not is_missing(value)]
        if written and all(readings(value) and not as_text(value).isdecimal() for value in written):
            found.append(Named("set", header, "date", keeps_blanks=True, advisory=True))
        # What is left blank for some fish describes no set.
        elif not any(map(is_missing, cells.values)) and not _WITHIN_A_SET.search(key(header)):
            is_place = Variable(header, role_of(header), cells).likely_role in _PLACES
            found += [Named("set", header, "label", keeps_blanks=True, advisory=True)] * bool(
                is_place or _DAY.search(key(header))
            )
    return found


def as_sets(source: TableSource, sheet: Sheet, columns: Sequence[Named]) -> tuple[TableSource, Layout]:
    """How to read the table for its sets. A `where` that picks fish must not lose the sets that had none of them."""
    places = [sheet.position(column) for column in (SET, *(each for each in SETS.columns if each.advisory))]
    places += [found[0] for column in columns if (found := sheet.named(column.name))]
    sets = pd.DataFrame({at: sheet.body.columns[at].codes for at in places if at is not None})

    def picks_fish(name: str) -> bool:
        if (found := sheet.named(name)) is None:
            return False
        at, column = found
        of_fish = at == sheet.species or column.kind == "sex" or column.zero_is_blank or key(name) == "age"
        return of_fish or len(sets.assign(own=sheet.body.columns[at].codes).drop_duplicates()) > len(
            sets.drop_duplicates()
        )

    where = {name: wanted for name, wanted in source.where.items() if not picks_fish(name)}
    # The effort may be written only on a set's first row.
    layout = replace(
        SETS, columns=tuple(each.but(blank="keep") if each.name == "effort" else each for each in SETS.columns)
    )
    return _for(SETS, replace(_with_every_row(source), where=where)), layout.naming(*columns)


def _with_every_row(source: TableSource) -> TableSource:
    """A set was fished, even if its only fish has been left out."""
    file = tuple(map(_with_every_row, source.file)) if isinstance(source.file, tuple) else source.file
    return replace(source, file=file, leave_out=[])


def as_catch(source: TableSource) -> TableSource:
    return _for(CATCH[0], source)


def _for(layout: Layout, source: TableSource) -> TableSource:
    """Less the `columns` that only the other table has."""
    ours = {column.name for each in (SETS, *CATCH) for column in each.columns}
    other = ours - {column.name for column in layout.columns} - {"species"}
    return replace(source, columns={name: header for name, header in source.columns.items() if name not in other})


def one_row_a_set(nets: Loaded, names: Sequence[str], groups: Sequence[str], notes: Notes) -> None:
    """Keep each set's first row. `names` tell the sets apart, and `groups` are the columns of `by`."""
    frame = nets.frame
    by_set: Any = frame.groupby(list(names), dropna=False, sort=False)
    for column in ("effort", "stratum", *groups):
        fix = (
            "Give each row its set's whole effort; or, if these are different sets, number them apart."
            if column == "effort"
            else "It must describe the whole set; to count only some of its fish, use `where`."
        )
        differs = by_set[column].transform("nunique") > 1
        nets.fault(frame.index[differs], column, f"it differs among the rows of one set. {fix}")
    frame["effort"] = by_set["effort"].transform("first")
    if "effort" in nets.headers and not nets.faulty:
        nets.fault(frame.index[frame["effort"].isna()], "effort", "the set has no effort on any row. Fill it in.")
    first = np.asarray(~frame.duplicated(list(names)))
    notes.inform(
        "effort_repeated",
        f"{nets.name} has the catch too, so its {len(frame):,} rows were taken as {counted(first.sum(), 'set')}, each "
        "with its effort counted once. They were told apart by "
        f"{listed(dict.fromkeys(repr(nets.headers[name]) for name in names))}.",
    )
    nets.keep(first)
