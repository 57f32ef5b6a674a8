"""Fitting a new file into a study's tables: it may hold a further year, or all the years so far and one more."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from vitreus.app.data.references import Part, Settings, joined, split, where_of, with_rows_of
from vitreus.app.data.table import Origin
from vitreus.app.data.tables import SURVEY, Slot, Tables, headers_of
from vitreus.core.errors import InputError
from vitreus.tables.body import Body
from vitreus.tables.grid import as_text
from vitreus.tables.headers import key

Sheet = tuple[str, str]
"""A file, and a title."""
_ALIKE, _SAME_ORDER, _ALL_BUT_SLIPS, _TOO_MANY_SHARED = 0.6, 0.9, 0.98, 0.3


class Arrival(NamedTuple):
    """By each earlier sheet, the new one that `holds` its rows. By each other new sheet, those it is laid out like."""

    holds: dict[Sheet, str]
    kin: dict[str, list[Sheet]]


def kin_of(title: str, body: Body, earlier: Sequence[Origin]) -> list[Origin]:
    """The earlier sheets whose headers are most like its own."""
    own = headers_of(body)
    likeness = [len(own & headers_of(each.body)) / max(len(own | headers_of(each.body)), 1) for each in earlier]
    best = max([*likeness, _ALIKE])
    nearest = [each for each, value in zip(earlier, likeness, strict=True) if value == best]
    layouts = {headers_of(each.body) for each in nearest}
    # Releases and recaptures may have the same columns, and then only their titles tell them apart.
    named = [each for each in nearest if title and _undated(each.title) == _undated(title) != ""]
    return named or nearest * (len(layouts) == 1)


def _undated(title: str) -> str:
    return "".join(letter for letter in key(title) if not letter.isdigit())


def arrival_of(name: str, bodies: Mapping[str, Body], earlier: Sequence[Origin]) -> Arrival:
    """Raises where rows might be counted twice, or lost."""
    arrival, grown = Arrival({}, {}), False
    for title, body in bodies.items():
        kin = kin_of(title, body, earlier)
        relations = {(each.file, each.title): _relation(each.body, body) for each in kin}
        if unclear := [sheet for sheet, relation in relations.items() if relation == "unclear"]:
            raise _cannot_tell(name, unclear[0][0])
        held = [each for each in kin if relations[each.file, each.title] == "holds"]
        arrival.holds.update({(each.file, each.title): title for each in held})
        grown |= bool(kin) and len(body.rows) > sum(len(each.body.rows) for each in held)
        if kin and not held:
            arrival.kin[title] = list(relations)
    held_files = {file for file, _ in arrival.holds}
    if left := [s for kin in arrival.kin.values() for s in kin if s[0] in held_files and s not in arrival.holds]:
        raise _cannot_tell(name, left[0][0])
    if not grown:
        why = "has no rows that the study lacks" if arrival.holds else "is not laid out like any of the study's tables"
        raise InputError(f"{name} {why}, so it was not added. To add it as it is, drop it on the Data tab.")
    return arrival


def _cannot_tell(name: str, other: str) -> InputError:
    return InputError(
        f"{name} has some of the rows of {other}, and not all, so it is not clear whether it adds to that or takes its "
        f"place. Nothing was changed. Give a file of the new year alone; or, to replace {other}, drop a file of that "
        "name on the Data tab."
    )


def _relation(old: Body, new: Body) -> Literal["holds", "apart", "unclear"]:
    shared = headers_of(old) & headers_of(new)
    before, after = (_hashes(body, shared) for body in (old, new))
    if 0 < len(before) <= len(after) and np.mean(before == after[: len(before)]) >= _SAME_ORDER:
        return "holds"
    counts = pd.concat([pd.Series(each).value_counts() for each in (before, after)], axis=1).fillna(0)
    found = counts.min(axis=1).sum() / max(len(before), 1)
    if 2 * len(np.unique(before)) < len(before) or len(shared) < 3:  # Such rows are alike by chance.
        return "unclear" if found >= _ALL_BUT_SLIPS else "apart"
    return "holds" if found >= _ALL_BUT_SLIPS else "unclear" if found > _TOO_MANY_SHARED else "apart"


def _hashes(body: Body, headers: frozenset[str]) -> Any:
    total = np.zeros(len(body.rows), np.uint64)
    for header, cells in zip(body.headers, body.columns, strict=True):
        if key(header) in headers:
            texts = np.array([f"{key(header)}={as_text(value).casefold()}" for value in cells.values], object)
            total += pd.util.hash_array(texts)[cells.codes]
    return total


def fitting_settings(settings: Settings, body: Body) -> Settings:
    """Less any that name a column which the sheet does not have."""
    headers = headers_of(body)
    columns = {name: header for name, header in settings.get("columns", {}).items() if key(header) in headers}
    ours = {column.name for layout in SURVEY.option.layouts for column in layout.columns}
    codes = {name: own for name, own in settings.get("codes", {}).items() if key(name) in headers or name in ours}
    return {name: value for name, value in (settings | {"columns": columns, "codes": codes}).items() if value}


def moved(settings: Settings, title: str) -> Settings:
    """For the same rows on another sheet."""
    entries = [{k: v for k, v in entry.items() if k != "sheet"} for entry in settings.get("leave_out", [])]
    return with_rows_of(settings, [{"leave_out": [({"sheet": title} if title else {}) | own for own in entries]}])


def extended(
    tables: Tables, slot: Slot, value: Any, sheets: Sequence[tuple[str, str, Settings]], name: str, arrival: Arrival
) -> Any:
    """A table option with the new file in it. `sheets` are those that it stood for before the file came.

    A table gains a sheet only if it had all those like it. One that was of a single year among several stays so.
    """
    had, bodies = {(file, title): settings for file, title, settings in sheets}, tables.bodies(name)
    now: dict[Sheet, Settings] = {}
    for sheet, settings in had.items():
        if (title := arrival.holds.get(sheet)) is None:
            now[sheet] = settings
        else:
            own = fitting_settings(moved(settings, title), bodies[title])
            now[name, title] = with_rows_of(own, [now.get((name, title), {}), own])
    for title, kin in arrival.kin.items():
        if set(kin) <= had.keys():
            now[name, title] = fitting_settings(with_rows_of(had[kin[-1]], []), bodies[title])
    if now.keys() == had.keys():
        return value
    parts = split(joined([(Part(file, (title,) * bool(title)), own) for (file, title), own in now.items()]))
    was_open = slot == SURVEY and all(part.is_open for part, _ in split(value))
    whole = [
        (Part(part.file) if was_open and list(part.sheets) == tables.titles(Part(part.file), slot) else part, own)
        for part, own in parts
    ]
    return joined(whole, where_of(value))
