"""Reading a mark-recapture study in whichever of its forms, and choosing what turns its rows into samples."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import pandas as pd

from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import TableSource
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.survey.abundance.inputs import captures, counts
from vitreus.survey.abundance.inputs.layouts import HISTORIES, MARKING, RECAPTURES, SAMPLES
from vitreus.survey.abundance.model import Samples
from vitreus.survey.fish_tables import each_fish_a_row, read_fish, settle_tallies
from vitreus.tables.grid import as_text
from vitreus.tables.grouping import named, with_named
from vitreus.tables.joins import respell
from vitreus.tables.labels import bare_name, differing_by_zeros
from vitreus.tables.opening import open_sheet, opening_files_once
from vitreus.tables.reader import Loaded, cross_checking

Tally = Callable[[pd.DataFrame, Notes], Samples]


def read_samples(
    samples: TableSource,
    recaptures: TableSource | None,
    occasions: By,
    period: str,
    by: By,
    notes: Notes,
    *,
    histories_needed: bool,
) -> tuple[Loaded, Tally]:
    """The table, and what turns one group's rows into samples."""
    if recaptures is not None:
        if occasions or histories_needed:
            raise InputError(
                "With `recaptures` there are two samples, and neither `occasions` nor jolly_seber has a use. To follow "
                "tags over more, stack the files as one table."
            )
        return _read_events(samples, recaptures, by, notes), captures.of_events
    if columns := named("occasions", occasions, "flag"):
        return read_fish(samples, HISTORIES, by, notes, *columns), partial(captures.of_histories, columns)
    with opening_files_once():
        _refuse_unnamed_histories(samples)
        table = read_fish(samples, SAMPLES, by, notes, check=counts.check_counts)
    frame = table.frame
    if "caught" not in frame:
        captures.check_one_study(table, by, notes)
    if "tag" in frame and (frame["tag"].notna().any() or "recapture" not in table.headers):
        captures.check_flags(table, notes)
        return table, partial(captures.of_tags, period, notes.has("several_sites"))
    if histories_needed:
        raise InputError(
            f"jolly_seber must know when each fish was caught, and {table.name} does not tell fish apart. Give one row "
            "a capture (tag, date), or capture histories with `occasions`."
        )
    if "caught" in frame:
        return table, counts.tally_for(table, by, notes)
    return table, partial(captures.of_clips, period, table.headers.keys() & {"mark", "recapture"})


def _refuse_unnamed_histories(samples: TableSource) -> None:
    try:
        sheet, _ = open_sheet(samples, SAMPLES, Notes())
    except InputError:
        return  # Reading it says why.
    columns = zip(sheet.body.headers, sheet.body.columns, strict=True)
    binary = [header for header, cells in columns if header and set(map(as_text, cells.values[:4])) == {"0", "1"}]
    if sheet.lacking() and len(binary) > 1:
        raise InputError(
            f"{sheet.name} looks like capture histories. Name its columns of 0 and 1 in order of time, as in "
            f"{setting('occasions', binary)}"
        )


def _read_events(marking: TableSource, recaptures: TableSource, by: By, notes: Notes) -> Loaded:
    """Both tables as one, in which `later` marks the rows of the second."""
    groups = named("by", by)
    wanted = (marking, with_named(MARKING, *groups)), (recaptures, with_named(RECAPTURES, *groups))
    with cross_checking(notes, *wanted) as tables:
        for table in tables:
            settle_tallies(table, notes)
    first, second = map(each_fish_a_row, tables)
    lakes = [subject.sites for subject in notes.subjects[-2:]]
    if all(lakes) and not set(map(bare_name, lakes[0])) & set(map(bare_name, lakes[1])):
        raise InputError(
            f"{first.name} is of {listed(lakes[0], 3)}, and {second.name} of {listed(lakes[1], 3)}. If those are one "
            "water, write it alike."
        )
    if first.frame["date"].min() > second.frame["date"].max():
        raise InputError(f"{first.name} is later than {second.name}. Give the marking first, and then the recaptures.")
    if first.frame["tag"].isna().all() and not second.headers.keys() & {"recapture", "mark"}:
        raise InputError(f"{first.name} has no tags to look for in {second.name}. Add them, or flag the recaptures.")
    for group in groups:
        if second.frame[group.key].dtype == "str":
            respell(second, group.key, list(first.frame[group.key].unique()))
    if "recapture" not in second.headers and second.frame["tag"].isna().all():
        second.frame["recapture"] = second.frame["mark"]  # No fish is marked in the last sample.
    if "mark" not in first.headers:
        first.frame["mark"] = float(first.frame["tag"].isna().all())
    frame = pd.concat([first.frame.assign(later=False), second.frame.assign(later=True)])
    if not notes.has("tags_alike") and (pairs := differing_by_zeros(frame["tag"].dropna().unique().tolist())):
        notes.warn(
            "tags_alike",
            f"Tags such as {pairs[0][0]} and {pairs[0][1]} differ only by leading zeros between {first.name} and "
            f"{second.name}, and were taken as different fish. If a spreadsheet dropped the zeros, recaptures are "
            "lost: write each tag one way, in a column of text.",
        )
    return first.with_rows(frame)
