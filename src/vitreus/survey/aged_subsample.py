"""Ages that are kept in a table of their own, beside that of all the measured fish."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import AGE, FISH_ID, Layout, Named
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.survey.fish_tables import each_fish_a_row, read_fish, settle_tallies
from vitreus.survey.layouts import AGES
from vitreus.tables.faults import rows_named
from vitreus.tables.grouping import named, with_named
from vitreus.tables.joins import respell
from vitreus.tables.opening import open_sheet, opening_files_once
from vitreus.tables.reader import Loaded, cross_checking


def read_aged_fish(
    fish: TableSource,
    ages: TableSource | None,
    layout: Layout,
    by: By,
    notes: Notes,
    *columns: Named,
    check: Callable[[Loaded], None] = lambda _: None,
) -> Loaded:
    """One row for each fish, with its age if it has one.

    Ages that cannot be matched to their fish are further rows, with `measured` false so that they count once.
    """
    if ages is None:
        table = read_fish(fish, layout, by, notes, *columns, check=check)
        return table.with_rows(table.frame.assign(measured=True))
    groups = [*named("by", by), *columns]
    unaged = [column.optional() if column.name == "age" else column for column in layout.columns]
    layout = replace(layout, columns=(*unaged, FISH_ID.as_advice()))
    with opening_files_once():
        if not _has_ages(ages) and _has_ages(fish):
            fish, ages = ages, fish
        optional = (replace(group, required=False, keeps_blanks=True) for group in groups)
        with cross_checking(notes, (fish, layout.naming(*groups)), (ages, with_named(AGES, *optional))) as (
            every,
            aged,
        ):
            check(aged)
            if every.frame["age"].notna().any():
                raise InputError(
                    f"Both {every.name} and {aged.name} have ages. If they are different fish, stack them as one "
                    "table; if not, keep the ages in only one."
                )
            for table in (every, aged):
                settle_tallies(table, notes)
            joined = join_ages(every, aged, [group.key for group in groups], notes)
    if joined:
        every = each_fish_a_row(every)
        return every.with_rows(every.frame.assign(measured=True))
    if "length" not in aged.headers:
        repeated = [note.message for note in notes.items if note.code == "fish_repeated"]
        raise InputError(
            f"The ages in {aged.name} cannot be matched to the fish in {every.name}. "
            + (
                repeated[0]
                if repeated
                else "Give each fish a number of its own in both, or give the aged fish's lengths."
            )
        )
    return _side_by_side(each_fish_a_row(every), each_fish_a_row(aged), groups, notes)


def _has_ages(table: TableSource) -> bool:
    sheet, _ = open_sheet(table, [Layout((AGE,))], Notes()) if not isinstance(table.file, tuple) else (None, "")
    return sheet is None or any(sheet.holds(at, AGE) for match in [sheet.find(AGE)] if match for at in match.positions)


def join_ages(every: Loaded, aged: Loaded, groups: Sequence[str], notes: Notes) -> bool:
    """Give the measured fish their ages, if both tables number the fish alike."""
    tables = (every, aged)
    number = next((name for name in ("fish_id", "tag") if all(name in table.headers for table in tables)), None)
    if number is None:
        return False
    places = [name for name in ("site", "year", *groups) if all(table.frame[name].notna().all() for table in tables)]
    for name in places:
        if aged.frame[name].dtype == "str":
            respell(aged, name, list(every.frame[name].unique()))
    keys = [number, *places]
    numbered = every.frame[number].notna().to_numpy()
    if (
        any(table.frame.dropna(subset=number).duplicated(keys).any() for table in tables)
        or aged.frame[number].isna().any()
    ):
        return False
    found = pd.MultiIndex.from_frame(every.frame[numbered][keys]).get_indexer(
        pd.MultiIndex.from_frame(aged.frame[keys])
    )
    matched = found >= 0
    rows = np.flatnonzero(numbered)[found[matched]]
    if "length" in aged.headers:
        # Two tables that each count from 1 share numbers, and not fish.
        ratio = every.frame["length"].to_numpy()[rows] / aged.frame["length"].to_numpy()[matched]
        if (np.abs(ratio - 1) > 0.05).sum() > 0.1 * len(rows):
            return False
    if not matched.any():
        return False
    if not matched.all():
        cut_down = every.reading.left_out.keys() & {"not meeting `where`", "another species"}
        (notes.inform if cut_down else notes.warn)(
            "ages_unmatched",
            f"{aged.name}: left out {counted((~matched).sum(), 'age')} of fish that are not among those used from "
            f"{every.name} ({listed(aged.frame[number][~matched], 4)}; {rows_named(aged.frame.index[~matched], 5)})."
            + ("" if cut_down else " Check their numbers, and that none has lost its leading zeros."),
        )
    ages = np.full(len(every.frame), np.nan)
    ages[rows] = aged.frame["age"].to_numpy()[matched]
    every.frame["age"], every.headers["age"] = ages, aged.headers["age"]
    aged.keep(matched)
    notes.inform("ages_joined", f"The ages in {aged.name} were matched to their fish by '{aged.headers[number]}'.")
    return True


def _side_by_side(every: Loaded, aged: Loaded, groups: Sequence[Named], notes: Notes) -> Loaded:
    for group in groups:
        if group.key not in aged.headers:
            raise InputError(f"{aged.name} has no column '{group.name}', which `{group.option}` names. Add it.")
        if aged.frame[group.key].dtype == "str":
            respell(aged, group.key, list(every.frame[group.key].unique()))
    ratio = aged.frame["length"].median() / every.frame["length"].median()
    if not 0.2 < ratio < 5:
        raise InputError(
            f"The lengths in {aged.name} and {every.name} differ {max(ratio, 1 / ratio):.0f}-fold, as if in different "
            "units. Put each one's unit in its header."
        )
    own = aged.frame.dropna(subset=["length", *(group.key for group in groups)])
    if lost := len(aged.frame) - len(own):
        notes.inform("rows_left_out", f"{aged.name}: left out {counted(lost, 'row')} with no length, or in no group.")
    notes.inform(
        "ages_apart",
        f"The fish in {aged.name} were taken to be among those in {every.name}, or to give a key from elsewhere. If "
        "they are further fish of the same catch, stack the two files as one table.",
    )
    parts = [
        frame.assign(measured=measured).set_axis(
            [f"{row} of '{table.name}'" if isinstance(row, int) else row for row in frame.index.tolist()]
        )
        for table, frame, measured in ((every, every.frame, True), (aged, own, False))
    ]
    frame = pd.concat(parts)
    # A group with no measured fish was not asked about.
    if keys := [group.key for group in groups]:
        frame = frame[frame.groupby(keys)["measured"].transform("any").to_numpy()]
    return every.with_rows(frame)
