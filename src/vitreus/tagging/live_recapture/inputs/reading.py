"""Reading live captures in whichever of their forms, and choosing what turns a group's rows into a study."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.source import Table, table_source
from vitreus.core.declarations.spelling import by_also, setting
from vitreus.core.errors import InputError
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.assumptions import check_assumptions
from vitreus.tables.grid import Cells, as_text, is_missing
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.headers import key
from vitreus.tables.loading import read_sheet
from vitreus.tables.opening import open_sheet, opening_files_once
from vitreus.tables.reader import Loaded
from vitreus.tagging.live_recapture.inputs import captures, histories, occasions
from vitreus.tagging.live_recapture.inputs.layouts import CAPTURES, COLUMNS, STRINGS
from vitreus.tagging.live_recapture.inputs.study import STEP, Study

_POOLED = {
    "season": f"Captures with no gap of {occasions.SEASON_GAP} days between them",
    **{period: f"The captures of each {period}" for period in ("day", "week", "month", "year")},
}


class Captures(NamedTuple):
    groups: Groups
    study_of: Callable[[pd.DataFrame, Notes], Study]
    unit: str
    dated: bool
    has_sites: bool = False


def read_captures(
    table: Table, columns: By, period: str, intervals: Sequence[float] | None, by: By, notes: Notes, *, popan: bool
) -> Captures:
    source, opening = table_source("histories", table), Notes()
    # A capture with no value for `by` may be of a fish that has one on another row.
    groups = [Named("by", name, keeps_blanks=True) for name in many(by or [])]
    layouts = [STRINGS.naming(*named("by", by)), *with_named(CAPTURES, *groups)]
    with opening_files_once():
        sheet, digest = open_sheet(source, layouts, opening)
        if {"release_year", "released", "recovered_1"} <= set(sheet.body.headers):
            raise InputError(f"{source.name} holds tags recovered from dead fish. Give it to brownie.")
        are_strings, headers = sheet.layout is layouts[0], many(columns or [])
        if not headers and (sheet.lacking() or not are_strings):
            headers = _columns_of_occasions(sheet.name, sheet.body.headers, sheet.body.columns, not sheet.lacking())
            if headers:
                notes.inform("occasions_found", f"{sheet.name}: {listed(headers, 12)} were taken as the occasions.")
        flags = [Named("occasions", header, "tag", keeps_blanks=True) for header in headers]
        if flags:
            layouts, opening = [COLUMNS.naming(*named("by", by), *flags)], Notes()
            sheet, digest = open_sheet(source, layouts, opening)
    notes.items += opening.items
    loaded = read_sheet(sheet, layouts, digest, notes)
    if period != "auto" and "date" not in loaded.frame:
        notes.inform("option_unused", "`period` was not used, since the table has no dates to pool.")
    if flags or are_strings:
        return _of_histories(loaded, flags, intervals, by, notes)
    frame = captures.settle_captures(loaded, groups, popan, notes)
    _check(loaded, notes)
    return _of_captures(loaded, frame, period, intervals, by, notes)


def _check(table: Loaded, notes: Notes) -> None:
    table.faults.check()
    check_assumptions(table, notes)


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
    table: Loaded, flags: Sequence[Named], intervals: Sequence[float] | None, by: By, notes: Notes
) -> Captures:
    if flags:
        histories.settle_columns(table, flags, notes)
    else:
        histories.settle_strings(table, notes)
    histories.settle_fish(table, notes)
    _check(table, notes)
    headers = [flag.name for flag in flags] or [str(number + 1) for number in range(len(table.frame["ch"].iloc[0]))]
    own, unit = occasions.of_columns(headers, intervals, notes)
    frame = table.frame[["ch", "fish", "lost", *(group.key for group in named("by", by))]]
    return Captures(split(frame, by), partial(histories.study_of, own), unit, not np.isnan(own.years).any())


def _of_captures(
    table: Loaded, frame: pd.DataFrame, period: str, intervals: Sequence[float] | None, by: By, notes: Notes
) -> Captures:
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
        occasions.note_numbered(frame["occasion"], notes)
    if not frame["fish"].duplicated().any():
        raise InputError(
            f"{table.name}: no fish was caught twice, so there is no survival. Give the first captures and the "
            "recaptures in one table, with each tag written the same way every time."
        )
    timing = captures.Timing(when, period, unit, intervals)
    has_sites = _has_sites(table, frame, by, notes)
    return Captures(groups, partial(captures.study_of, timing, has_sites), unit, when != "occasion", has_sites)


def _has_sites(table: Loaded, frame: pd.DataFrame, by: By, notes: Notes) -> bool:
    """Whether fish could have been caught away from where they were tagged."""
    if frame["site"].nunique() < 2:
        return False
    moved = frame[["fish", "site"]].dropna().drop_duplicates()["fish"].duplicated().any()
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
