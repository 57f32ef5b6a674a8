"""Reading live captures in whichever of their forms, and choosing what turns a group's rows into a study."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.source import Table, TableSource, table_source
from vitreus.core.declarations.spelling import by_also, setting
from vitreus.core.errors import InputError
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.grid import Cells, as_text, is_missing
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.headers import key
from vitreus.tables.opening import open_sheet, opening_files_once
from vitreus.tables.reader import Loaded, cross_checking
from vitreus.tagging.live_recapture.inputs import captures, histories, occasions
from vitreus.tagging.live_recapture.inputs.layouts import CAPTURES, COLUMNS, HISTORIES, STRINGS
from vitreus.tagging.live_recapture.inputs.study import STEP, Study

_POOLED = {
    "season": f"Captures with no gap of {occasions.SEASON_GAP} days between them",
    **{period: f"The captures of each {period}" for period in ("day", "week", "month", "year")},
}


class Captures(NamedTuple):
    groups: Groups
    study_of: Callable[[pd.DataFrame, Notes], Study]
    unit: str
    has_sites: bool = False


def read_captures(
    table: Table, columns: By, period: str, intervals: Sequence[float] | None, by: By, notes: Notes, *, popan: bool
) -> Captures:
    source = table_source("histories", table)
    with opening_files_once():
        sheet, _ = open_sheet(source, HISTORIES, Notes())
        if {"release_year", "released", "recovered_1"} <= set(sheet.body.headers):
            raise InputError(f"{source.name} holds tags recovered from dead fish. Give it to brownie.")
        one_row_a_capture = not sheet.lacking() and sheet.layout is not STRINGS
        if columns:
            headers = many(columns)
        elif not sheet.lacking() and sheet.layout is STRINGS:
            headers = []
        else:
            headers = _columns_of_occasions(sheet.name, sheet.body.headers, sheet.body.columns, one_row_a_capture)
            if headers:
                notes.inform("occasions_found", f"{sheet.name}: {listed(headers, 12)} were taken as the occasions.")
        if one_row_a_capture and not headers:
            return _of_captures(source, period, intervals, by, notes, popan)
        if period != "auto":
            notes.inform("option_unused", "`period` was not used, since the table has no dates to pool.")
        return _of_histories(source, headers, intervals, by, notes)


def _columns_of_occasions(name: str, headers: list[str], columns: Sequence[Cells], has_captures: bool) -> list[str]:
    """Columns of 0 and 1 whose headers differ only by a year, a date or a number, in order of time."""
    allowed = {*histories.CAUGHT, *histories.MISSED, *histories.FILLERS}
    alike: dict[str, list[str]] = {}
    flags = []
    for header, cells in zip(headers, columns, strict=True):
        if not header or len(cells.values) > 12:
            continue
        texts = {as_text(value).casefold() for value in cells.values if not is_missing(value)}
        if texts and texts <= allowed:
            flags.append(header)
        if not np.isnan(occasions.time_of_header(header)):
            alike.setdefault("".join(filter(str.isalpha, key(header))), []).append(header)
    series = [own for own in alike.values() if len(own) > 2 and 2 * len(set(own) & set(flags)) > len(own)]
    if len(series) == 1 and len({occasions.time_of_header(header) for header in series[0]}) == len(series[0]):
        found = sorted(series[0], key=occasions.time_of_header)
        # Two-digit years wrap round, as from y99 to y00.
        return found if occasions.time_of_header(found[-1]) > 1800 or found == series[0] else _unnamed(name, series[0])
    return _unnamed(name, flags) if len(flags) > 2 and not has_captures else []


def _unnamed(name: str, headers: list[str]) -> list[str]:
    raise InputError(
        f"{name} looks like capture histories. Name its columns of 0 and 1 in order of time, as in "
        f"{setting('occasions', headers)}"
    )


def _of_histories(
    source: TableSource, headers: list[str], intervals: Sequence[float] | None, by: By, notes: Notes
) -> Captures:
    columns = [Named("occasions", header, "label", keeps_blanks=True) for header in headers]
    layouts = with_named(COLUMNS if columns else HISTORIES, *named("by", by), *columns)
    with cross_checking(notes, (source, layouts)) as [table]:
        if columns:
            histories.settle_columns(table, columns, notes)
        else:
            histories.settle_strings(table, notes)
        histories.settle_fish(table, notes)
    headers = headers or [str(number + 1) for number in range(len(table.frame["ch"].iloc[0]))]
    own, unit = occasions.of_columns(headers, intervals, notes)
    frame = table.frame[["ch", "fish", "lost", *(group.key for group in named("by", by))]]
    return Captures(split(frame, by), partial(histories.study_of, own), unit)


def _of_captures(
    source: TableSource, period: str, intervals: Sequence[float] | None, by: By, notes: Notes, popan: bool
) -> Captures:
    columns = [Named("by", name, keeps_blanks=True) for name in many(by or [])]
    with cross_checking(notes, (source, with_named(CAPTURES, *columns))) as [table]:
        frame = captures.settle_captures(table, columns, popan, notes)
    when, groups, unit = captures.column_of_time(table), split(frame, by), "year"
    if when != "occasion" and intervals is not None:
        raise InputError(f"The intervals follow from each {when} in {table.name}. Take `intervals` out.")
    if when == "date":
        chosen = period == "auto"
        period, unit = occasions.choose_period([frame["date"].iloc[rows] for rows in groups.positions], period)
        if chosen:
            notes.inform("occasions_found", f"{_POOLED[period]} were taken as one occasion. `period` changes that.")
    elif when == "occasion" and intervals is None and not frame["occasion"].between(1800, 2200).all():
        unit = STEP
        occasions.note_even_steps(notes)
    timing = captures.Timing(when, period, unit, intervals)
    has_sites = _has_sites(table, frame, by, notes)
    return Captures(groups, partial(captures.study_of, timing, has_sites), unit, has_sites)


def _has_sites(table: Loaded, frame: pd.DataFrame, by: By, notes: Notes) -> bool:
    """Whether fish could have been caught away from where they were tagged."""
    if frame["site"].nunique() < 2:
        return False
    moved = (frame.groupby("fish")["site"].nunique() > 1).any()
    keys = [group.key for group in named("by", by)]
    pooled = (frame.groupby(keys)["site"].nunique().max() if keys else 2) > 1
    if pooled and not moved and frame["fish"].duplicated().sum() > 9:
        notes.warn(
            "several_sites",
            f"{table.name}: the sites were taken as one population, yet no fish was caught at two. If they are "
            f"separate stocks, set {by_also(by, 'site')}. If '{table.headers['site']}' is where each fish was tagged, "
            "and not where it was caught, the share that returned means nothing.",
        )
    return bool(pooled)
