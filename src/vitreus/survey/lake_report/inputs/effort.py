"""The sets, each with its effort and what that is measured in."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.survey.lake_report.inputs.layouts import EFFORT
from vitreus.survey.lake_report.inputs.places import PLACES, has
from vitreus.tables.faults import rows_named
from vitreus.tables.grid import as_text
from vitreus.tables.headers import words_of
from vitreus.tables.reader import Loaded
from vitreus.tables.sheet import Sheet
from vitreus.tables.stacking import Stack

ANY_UNIT = "unit of effort"
_UNITS = {
    "net night": r"net ?nights?|nn",
    "net hour": r"net ?(hours?|hrs?)",
    "night": r"nights?",
    "day": r"d|days?",
    "hour": r"h|hrs?|hours?",
    "minute": r"mins?|minutes?",
    "second": r"s|secs?|seconds?",
    "kilometre": r"km",
    "metre": r"m",
    "mile": r"mi|miles?",
    "foot": r"ft",
}
_FAR_FROM_USUAL, _OTHER_UNIT = 25, 8


def read_effort(table: Loaded, notes: Notes) -> None:
    """Fill in `effort` and `unit`. Nets' nights and a boat's minutes may each have a column of their own."""
    frame, sheet = table.frame, table.sheet
    assert sheet is not None
    match = sheet.find(EFFORT)
    positions = match.positions if match else []
    values = np.array([sheet.parse(at, EFFORT).numbers()[table.kept] for at in positions]).reshape(-1, len(frame))
    if (np.isfinite(values).sum(axis=0) > 1).any():
        sheet.position(EFFORT)  # It asks which is meant.
    frame["effort"], frame["unit"] = np.nan, ANY_UNIT
    unread = [parsed for at in positions if (parsed := sheet.parse(at, EFFORT)).problems]
    if unread and not np.isfinite(values).any():
        code, why = next(iter(unread[0].problems.items()))
        typed = as_text(unread[0].cells.values[code])[:40]
        notes.warn("effort_unknown", f"There are no catch rates, since in {table.name} the effort '{typed}' {why}")
    for at, own in zip(positions, values, strict=True):
        frame.loc[own > 0, "effort"] = own[own > 0]
        frame.loc[own > 0, "unit"] = _units_by_row(sheet, at)[table.kept][own > 0]
    if has(table, "effort_unit"):
        named = {text: _unit_in(text) for text in frame["effort_unit"].dropna().unique()}
        given = frame["effort_unit"].map({text: unit for text, unit in named.items() if unit != ANY_UNIT})
        frame["unit"] = given.fillna(frame["unit"]).astype("str")


def _units_by_row(sheet: Sheet, position: int) -> Any:
    """Stacked sheets may each head the effort in their own way."""
    parts = sheet.parts if isinstance(sheet, Stack) else [(sheet, {position: position})]
    units = [_unit_in(part.body.headers[at[position]]) if position in at else ANY_UNIT for part, at in parts]
    return np.repeat(np.array(units, object), [len(part.body.rows) for part, _ in parts])


def _unit_in(text: str) -> str:
    words = " ".join(words_of(text))
    return next((unit for unit, spellings in _UNITS.items() if re.search(rf"\b({spellings})\b", words)), ANY_UNIT)


def one_row_a_set(table: Loaded, names: Sequence[str], notes: Notes, *, flat: bool) -> None:
    """Rows that share these are one set, and its effort counts once."""
    frame = table.frame
    by_set = frame.groupby(list(names), dropna=False, sort=False)
    differs = (by_set["effort"].transform("nunique") > 1).to_numpy()
    frame["unit"] = frame["unit"].where(frame["effort"].notna()).groupby(by_set.ngroup().to_numpy()).transform("first")
    frame["effort"] = by_set["effort"].transform("first").mask(differs)
    first = ~frame.duplicated(list(names)).to_numpy()
    lacking = first & frame["effort"].isna().to_numpy() & ~differs
    if frame["effort"].notna().any() or differs.any():
        for rows, why in ((differs & first, "more than one effort"), (lacking, "no effort, or an effort of 0")):
            if rows.any():
                notes.warn(
                    "effort_unknown",
                    f"{table.name}: {counted(rows.sum(), 'set has', 'sets have')} {why} "
                    f"({rows_named(frame.index[rows], 5)}), so catch rates leave them and their fish out. Give each "
                    "set one effort, and different sets different numbers.",
                )
    if not first.all():
        assert table.sheet is not None
        expected = flat or any(re.search("mesh|panel", header, re.IGNORECASE) for header in table.sheet.body.headers)
        (notes.inform if expected else notes.warn)(
            "effort_repeated",
            f"{table.name}: its {len(frame):,} rows were taken as {counted(first.sum(), 'set')}, each with its effort "
            "counted once." + " If they are different sets, give each its own number or date." * (not expected),
        )
    table.keep(first)


def check_effort(sets: pd.DataFrame, name: str, notes: Notes) -> None:
    """A gear's catch rates can be compared only if all of its effort is in one unit."""
    known = sets[sets["effort"].notna()]
    by_gear = known.groupby([PLACES[0], PLACES[2]], dropna=False)
    if (mixed := by_gear["unit"].transform("nunique") > 1).any():
        notes.warn(
            "effort_units_differ",
            f"{name}: one gear has effort in {listed(f'{unit}s' for unit in known['unit'][mixed].unique())} "
            f"({listed(known['gear'][mixed].fillna('the only gear').unique(), 3)}), so it has no catch rates. Convert "
            "them to one unit.",
        )
        sets.loc[known.index[mixed], "effort"] = np.nan
    ratio = known["effort"] / by_gear["effort"].transform("median")
    # A whole year in hours, after years in nights, is not so far from the usual.
    yearly = known.groupby(list(PLACES), dropna=False)["effort"].transform("median")
    other_unit = yearly > _OTHER_UNIT * yearly.groupby([known["site"], known["gear"]], dropna=False).transform("min")
    if (odd := (~ratio.between(1 / _FAR_FROM_USUAL, _FAR_FROM_USUAL) | other_unit) & ~mixed).any():
        notes.warn(
            "effort_suspect",
            f"{name}: the effort is far from the usual for its gear in {rows_named(known['row'][odd], 5)}, and was "
            "used. If it is mistyped, or in another unit, the catch rates are wrong: correct it.",
        )
