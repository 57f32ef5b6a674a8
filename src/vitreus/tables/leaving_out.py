"""The `leave_out` setting: single rows that the user has set aside.

A row is known by what is written in it. Its number would name another fish as soon as the file was sorted, or gained
a row. Where the cells no longer tell which row was meant, none is left out, and a warning says so.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tables.body import Body
from vitreus.tables.grid import as_text, is_missing
from vitreus.tables.headers import positions_of
from vitreus.tables.parts import Part

Entry = Mapping[str, Any]
Sheets = Sequence[tuple[str, Body]]
"""One file's tables, each with its sheet's title."""

_REASON = "values set aside as suspect"


class Found(NamedTuple):
    """`place` is the sheet and the row that an entry stands for, if that can be told. `fits` counts the candidates."""

    place: tuple[int, int] | None
    fits: int


def without_rows(parts: Sequence[Part], notes: Notes) -> list[Part]:
    """One file's sheets, less the rows that its `leave_out` names."""
    source = parts[0].source
    if not source.leave_out:
        return list(parts)
    found = find_rows([(part.names["sheet"], part.body) for part in parts], source.leave_out)
    if lost := [_why_not(entry, own) for entry, own in zip(source.leave_out, found, strict=True) if not own.place]:
        notes.warn(
            "leave_out_unmatched",
            f"{source.name} has changed since rows were set aside in it: {listed(lost, 3)}. No row was left out for "
            f"{'that' if len(lost) == 1 else 'those'}. If the file has been corrected, take "
            f"{'it' if len(lost) == 1 else 'them'} out of `leave_out`; if not, name the row as it is now.",
        )
    places = [own.place for own in found if own.place]
    return [
        part._replace(body=_without(part.body, [row for sheet, row in places if sheet == index]))
        for index, part in enumerate(parts)
    ]


def _without(body: Body, rows: list[int]) -> Body:
    if not rows:
        return body
    keep = np.ones(len(body.rows), bool)
    keep[rows] = False
    gone = body.rows[~keep].tolist()
    overflow = [number for number in body.overflow if number not in gone]
    return replace(body.take(keep), left_out=body.left_out | {_REASON: gone}, overflow=overflow)


def _why_not(entry: Entry, found: Found) -> str:
    cells = ", ".join(f"{header} {value}" for header, value in list(entry["cells"].items())[:8] if value != "")
    sheet = f" of '{entry['sheet']}'" if entry.get("sheet") else ""
    was = f"what was row {entry['row']}{sheet}" if "row" in entry else f"a row{sheet}"
    now = f"now fits {counted(found.fits, 'row')}" if found.fits else "is no longer there"
    return f"{was} ({cells}) {now}"


def find_rows(sheets: Sheets, entries: Iterable[Entry]) -> list[Found]:
    """Each entry stands for one row, and no row for two entries."""
    indexes, found, taken = [_Index(body) for _, body in sheets], [], set[tuple[int, int]]()
    for entry in entries:
        title = str(entry.get("sheet", "")).strip().casefold()
        fitting = [
            (sheet, row)
            for sheet, (own, _) in enumerate(sheets)
            if title in ("", own.strip().casefold())
            for row in indexes[sheet].rows_with(entry["cells"]).tolist()
        ]
        # Of rows that are alike in every cell it cannot matter which goes, so long as there are as many as there were.
        sure = len(fitting) == entry.get("alike", 1) and len({(s, *_codes(sheets[s][1], r)) for s, r in fitting}) == 1
        free = [place for place in fitting if place not in taken] if sure else []
        place = min(free, key=lambda each: sheets[each[0]][1].rows[each[1]] != entry.get("row"), default=None)
        taken.update([place] if place else [])
        found.append(Found(place, len(fitting)))
    return found


def entries_for(title: str, body: Body, rows: Iterable[int]) -> list[dict[str, Any]]:
    """What `leave_out` must say to name these rows of a sheet. A blank cell is given only if it tells rows apart."""
    index, headers, entries = _Index(body), body.headers[: len(body.headers) - len(body.added)], []
    for row in rows:
        every = {str(h): body.columns[at].text(row) for at, h in enumerate(headers) if h and headers.count(h) == 1}
        filled = {header: text for header, text in every.items() if not is_missing(text)}
        alike = len(index.rows_with(every))
        cells = filled if filled and len(index.rows_with(filled)) == alike else every
        entry = {"sheet": title} if title else dict[str, Any]()
        entries.append(entry | {"row": int(body.rows[row]), "cells": cells} | ({"alike": alike} if alike > 1 else {}))
    return entries


class _Index:
    """A sheet's rows by their cells. Each column's values are gone through once, however many entries there are."""

    def __init__(self, body: Body) -> None:
        self._body, self._columns = body, dict[int, dict[str | float, list[int]]]()

    def rows_with(self, cells: Mapping[str, Any]) -> NDArray[np.intp]:
        rows = np.arange(len(self._body.rows))
        for header, value in cells.items():
            if len(positions := positions_of(header, self._body.headers)) != 1:
                return rows[:0]
            column = self._body.columns[positions[0]]
            if positions[0] not in self._columns:
                known = self._columns[positions[0]] = {}
                for code, own in enumerate(column.values):
                    known.setdefault(_comparable(own), []).append(code)
            rows = rows[np.isin(column.codes[rows], self._columns[positions[0]].get(_comparable(value), []))]
        return rows


def _codes(body: Body, row: int) -> list[str | float]:
    return [_comparable(cells.values[cells.codes[row]]) for cells in body.columns]


def _comparable(value: Any) -> str | float:
    """Saving a file again may turn 16.20 into 16.2. But tag 007 is not tag 7, and long tags are not rounded."""
    text = as_text(value).casefold()
    if is_missing(text):
        return ""
    if text.isdecimal() and (text[0] == "0" != text or len(text) > 15):
        return text
    try:
        return float(f"{number:.15g}") if math.isfinite(number := float(text)) else text
    except ValueError:
        return text
