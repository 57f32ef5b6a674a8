"""From a table in either form to one row a fish, with a column for each reader."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.source import TableSource
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError, suggest
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.survey.ageing.inputs.columns import agreeing, is_settled, reading_columns
from vitreus.survey.ageing.inputs.layouts import ACROSS, READINGS, WHO
from vitreus.survey.fish_tables import each_fish_a_row, settle_tallies
from vitreus.survey.wide_tables import first_look, numbers_named, parting_advice
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.headers import key, positions_of
from vitreus.tables.labels import in_order
from vitreus.tables.opening import opening_files_once
from vitreus.tables.reader import Loaded, cross_checking
from vitreus.tables.sheet import Sheet

_MOST_READERS, _CODE = 50, 99


@dataclass(frozen=True)
class Panel:
    """Who read the fish. A group's frame has each one's ages under `column(name)`."""

    readers: Sequence[str]
    reference: str | None = None

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.readers, *filter(None, [self.reference])]))


def column(reader: str) -> str:
    return f"readers:{reader}"


def read_readings(
    source: TableSource, readers: By, reference: str | None, by: By, notes: Notes
) -> tuple[Groups, Panel]:
    keys, names = named("by", by), many(readers or [])
    with opening_files_once():
        sheet = first_look(source, with_named(READINGS, *keys, *numbers_named("readers", names)))
        are_columns = names and all(positions_of(name, sheet.body.headers) for name in names)
        if are_columns or sheet.lacking() or not _repeats_fish(sheet):
            panel = Panel(names, reference) if names else _found(sheet, reference, notes)
            _check_panel(panel)
            layout = ACROSS.naming(*keys, *numbers_named("readers", panel.names))
            with cross_checking(notes, (source, layout)) as [table]:
                _check_ages(table, [column(name) for name in panel.names])
                settle_tallies(table, notes)
            return split(each_fish_a_row(table).frame, by), panel
        beside = [reference] if reference and positions_of(reference, sheet.body.headers) else []
        with cross_checking(notes, (source, with_named(READINGS, *keys, *numbers_named("readers", beside)))) as [table]:
            _check_ages(table, ["age", *map(column, beside)])
            fish, panel = _side_by_side(table, keys, names, reference, by)
    _check_panel(panel)
    return split(fish, by), panel


def _repeats_fish(sheet: Sheet) -> bool:
    cells = sheet.body.columns[sheet.matches["fish"].positions[0]]
    return len(np.unique(cells.codes)) < len(cells.codes)


def _found(sheet: Sheet, reference: str | None, notes: Notes) -> Panel:
    headers = [header for header in reading_columns(sheet) if key(header) != key(reference or "")]
    if reference is None and len(settled := list(filter(is_settled, headers))) == 1:
        [reference] = settled
    readers = [header for header in headers if not is_settled(header)]
    if len(readers) + bool(reference) < 2:
        able = agreeing(sheet, sheet.body.headers)
        example = f", as in {setting('readers', able)}" * (len(able) > 1)
        raise InputError(
            f"{sheet.name}: found no two readings of the same fish. Its headers are "
            f"{listed((repr(header[:40]) for header in sheet.body.headers if header), 25)}. Name the columns of ages "
            f"in `readers`{example}; or give one row a reading, with its fish, reader and age."
        )
    notes.inform(
        "readers_found",
        f"{sheet.name}: the readings were taken to be {listed(map(repr, readers), 12)}"
        + f", with '{reference}' as the reference" * bool(reference)
        + ". To choose others, set `readers`.",
    )
    return Panel(readers, reference)


def _check_panel(panel: Panel) -> None:
    limits.within("readers", len(panel.names), _MOST_READERS, "Name those to compare in `readers`.")
    if len(set(map(key, panel.names))) < 2:
        raise InputError("One reading cannot be compared with itself. Name two in `readers`, or add a `reference`.")


def _check_ages(table: Loaded, columns: Sequence[str]) -> None:
    frame = table.frame
    every = frame[list(columns)].to_numpy(float)
    oldest = np.max(every[every < _CODE], initial=0)
    for name in columns:
        ages = frame[name]
        coded = (ages < 0) | (ages > 200) | ((ages >= _CODE) & (oldest < _CODE / 1.5))
        table.fault(frame.index[coded], name, "this cannot be an age. If it means unreadable, empty the cell.")
        table.fault(frame.index[~coded & (ages % 1 > 0)], name, "the age is not a whole number. Give the age class.")


def _side_by_side(
    table: Loaded, keys: Sequence[Named], wanted: Sequence[str], reference: str | None, by: By
) -> tuple[pd.DataFrame, Panel]:
    """A reading is told by its reader, structure and round: as many of those as vary."""
    frame = table.frame
    grouping = {table.headers.get(each.key) for each in keys}
    parts = [each.name for each in WHO if each.name in table.headers and table.headers[each.name] not in grouping]
    parts = [name for name in parts if frame[name].nunique() > 1] or parts[:1] or [table.layout.needed[1]]
    who = reduce(lambda joined, more: joined + " " + more, (frame[name] for name in parts))
    who = who.map(lambda name: f"{parts[0].capitalize()} {name}" if name.isdecimal() else name)
    known = in_order(who.unique())
    limits.within("readers", len(known), _MOST_READERS, "Check the column that names them.")

    def spelt(name: str, option: str) -> str:
        for each in known:
            if key(each) in (key(name), key(parts[0] + name)):
                return each
        raise InputError(f"`{option}` names '{name}', who is not a reader in {table.name}. {suggest(name, known)}")

    fish = frame.groupby([*(each.key for each in keys), "fish"]).ngroup()
    if (twice := pd.concat([fish, who], axis=1).duplicated(keep=False)).any():
        advice = parting_advice(table, by, "If they are repeat readings, number them in a column 'round'.")
        raise InputError(f"{table.name}: {twice.sum():,} rows have the same fish and reader as another. {advice}")
    first = ~fish.duplicated().to_numpy()
    wide = frame[first].copy()
    for name in known:
        wide[column(name)] = fish[first].map(frame["age"][who == name].set_axis(fish[who == name]))
    if reference and column(reference) in table.headers:
        ages = frame[column(reference)].groupby(fish)
        table.fault(frame.index[ages.transform("nunique") > 1], column(reference), "one fish has two ages. Keep one.")
        wide[column(reference)] = fish[first].map(ages.max())
    elif reference:
        reference = spelt(reference, "reference")
    readers = [spelt(name, "readers") for name in wanted] or [name for name in known if name != reference]
    return wide, Panel(readers, reference)
