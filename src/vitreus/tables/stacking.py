"""Several files or sheets as one table.

Each part keeps its own headers, units, decimal mark and order of dates, since each is parsed by itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core import limits
from vitreus.core.declarations.layout import COMMON, YEAR, Column, Layout
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.units import UNITS
from vitreus.core.wording import listed
from vitreus.tables.body import Body
from vitreus.tables.columns import Parsed, one_spelling
from vitreus.tables.faults import row_of
from vitreus.tables.grid import Cells, as_text
from vitreus.tables.headers import header_unit, key, positions_of, rank_of
from vitreus.tables.missing_columns import check_columns
from vitreus.tables.parts import Part, constant
from vitreus.tables.sheet import Sheet


@dataclass
class Stack(Sheet):
    """`parts` has each part, and for each of the stack's columns where that is in the part."""

    parts: list[tuple[Sheet, dict[int, int]]] = field(default_factory=list)

    def parse(self, position: int, column: Column, *, convert: bool = True) -> Parsed:
        found, is_year = [], column.kind == "year" and position == self.position(YEAR.as_advice())
        for part, places in self.parts:
            if position in places:
                found.append(part.parse(places[position], column, convert=convert))
            elif is_year and (own := part.position(YEAR.as_advice())) is not None:
                found.append(part.parse(own, YEAR))  # One sheet may have years where another has only dates.
            else:
                found.append(Parsed(constant("", part.body), [None], {}))
        if not convert:
            self._require_one_unit(position)
        offsets = np.cumsum([0, *(len(parsed.values) for parsed in found)]).tolist()
        problems = {
            at + start: why for each, start in zip(found, offsets, strict=False) for at, why in each.problems.items()
        }
        values = [value for parsed in found for value in parsed.values]
        whole = Parsed(_joined([parsed.cells for parsed in found]), values, problems, self._unit(found, column))
        return one_spelling(whole, column) if column.kind == "label" else whole

    def _unit(self, found: Sequence[Parsed], column: Column) -> Any:
        units = {part.name: each.unit for (part, _), each in zip(self.parts, found, strict=True) if any(each.values)}
        stated = {unit for unit in units.values() if unit}
        if None in units.values() and any(unit.factor != 1 for unit in stated) and not column.advisory:
            raise InputError(
                f"The {column.name} is in {min(stated).name} in {next(name for name in units if units[name])}, but has "
                f"no unit in {next(name for name in units if not units[name])}. Put its unit in the header there."
            )
        if None in units.values() or not stated:
            return None
        return stated.pop() if len(stated) == 1 else UNITS[str(column.quantity)][0]

    def _require_one_unit(self, position: int) -> None:
        headers = [part.body.headers[places[position]] for part, places in self.parts if position in places]
        if any(len({header_unit(header, quantity) for header in headers} - {None}) > 1 for quantity in UNITS):
            raise InputError(
                f"{self.name}: `where` is in the file's units, but there are both "
                f"{listed(map(repr, dict.fromkeys(headers)))}. Convert one of them."
            )


def stack(parts: Sequence[Part], layouts: Sequence[Layout], source: TableSource, notes: Notes) -> Sheet:
    """The parts as one sheet, in the layout that suits them all best."""
    limits.within(f"rows in {source.name}", sum(len(part.body.rows) for part in parts), limits.ROWS, "Stack fewer.")
    _require_different(parts, notes)
    everywhere = {
        header for header in source.columns.values() if any(positions_of(header, p.body.headers) for p in parts)
    }

    def seen(part: Part, layout: Layout) -> Sheet:
        # A header that only some of the parts have is named for those.
        columns = {
            name: header
            for name, header in part.source.columns.items()
            if header not in everywhere or positions_of(header, part.body.headers)
        }
        return Sheet(part.name, part.body, layout, replace(part.source, columns=columns))

    sheets = min(([seen(part, layout) for part in parts] for layout in layouts), key=lambda each: len(_unfit(each)))
    for sheet, _ in _unfit(sheets)[:1]:
        check_columns(sheet, layouts)
    headers, places = _aligned(sheets)
    body = _stacked_body(parts, sheets, headers, places)
    named = {
        name: headers[at]
        for sheet, own in zip(sheets, places, strict=True)
        for name, header in sheet.source.columns.items()
        for at, position in own.items()
        if position in positions_of(header, sheet.body.headers)
    }
    whole = replace(source, columns=source.columns | named)
    stacked = Stack(source.name, body, sheets[0].layout, whole, list(zip(sheets, places, strict=True)))
    _note_missing_columns(stacked, notes)
    return stacked


def _require_different(parts: Sequence[Part], notes: Notes) -> None:
    """Refuse a copy of a sheet, or a sheet of everything beside its parts."""
    rows = [_row_hashes(part.body) for part in parts]
    seen: dict[bytes, str] = {}
    for part, own in zip(parts, rows, strict=True):
        if len(own) > 5 and (twin := seen.setdefault(own.tobytes(), part.name)) is not part.name:
            raise InputError(f"{part.name} has the same rows as {twin}, which would count twice. Stack only one.")
    largest = max(range(len(parts)), key=lambda index: len(rows[index]))
    others = [index for index in range(len(parts)) if index != largest and len(np.unique(rows[index])) >= 20]
    if inside := [index for index in others if np.isin(rows[index], rows[largest]).all()]:
        text = f"{parts[largest].name} has every row of {listed(parts[index].label for index in inside)}"
        if np.array_equal(np.sort(np.concatenate([rows[index] for index in inside])), rows[largest]):
            raise InputError(f"{text}, which would count twice. Use it alone, or stack only the others.")
        if len(parts[largest].body.headers) - len(parts[largest].body.added) > 2:
            notes.warn("fish_repeated", f"{text}. If those are the same fish, they counted twice: stack only one.")


def _row_hashes(body: Body) -> NDArray[np.uint64]:
    total = np.zeros(len(body.rows), np.uint64)
    for header, cells in zip(body.headers[: len(body.headers) - len(body.added)], body.columns, strict=False):
        texts = np.array([f"{key(header)}={as_text(value)}" for value in cells.values], object)
        total += pd.util.hash_array(texts)[cells.codes]
    return np.sort(total)


def _unfit(sheets: Sequence[Sheet]) -> list[tuple[Sheet, str]]:
    """Each column that a part lacks. One whose values may be blank need only be in some part."""
    excused = {
        column.name
        for column in sheets[0].layout.columns
        if column.blank == "keep" and any(sheet.find(column) for sheet in sheets)
    }
    return [(sheet, name) for sheet in sheets for name in sheet.lacking() if name not in excused]


def _aligned(sheets: Sequence[Sheet]) -> tuple[list[str], list[dict[int, int]]]:
    """The stack's headers, and where each is in each part. Columns are matched by what they are, or else by header."""
    columns = {column.name: column.as_advice() for column in COMMON.values()}
    columns |= {column.name: column for column in sheets[0].layout.columns}
    headers: dict[tuple[str, int], str] = {}
    places = []
    for sheet in sheets:
        meant: dict[int, str] = {}
        for name, column in reversed(columns.items()):
            # A year that is worked out from the date has no column of its own.
            if (at := sheet.position(column)) is not None and not (
                name == "year" and at == sheet.position(columns["date"])
            ):
                meant.setdefault(at, f"our {name}")
        own: dict[tuple[str, int], int] = {}
        for at, header in enumerate(sheet.body.headers):
            if header and at not in sheet.second_units():
                name = meant.get(at, key(header))
                own[name, sum(other == name for other, _ in own)] = at
        for name_and_repeat, at in own.items():
            headers.setdefault(name_and_repeat, sheet.body.headers[at])
        places.append(own)
    order = {name: index for index, name in enumerate(headers)}
    return list(headers.values()), [{order[name]: at for name, at in own.items()} for own in places]


def _stacked_body(
    parts: Sequence[Part], sheets: Sequence[Sheet], headers: list[str], places: Sequence[dict[int, int]]
) -> Body:
    bodies = [sheet.body for sheet in sheets]
    columns = [
        _joined([b.columns[own[at]] if at in own else constant("", b) for b, own in zip(bodies, places, strict=True)])
        for at in range(len(headers))
    ]
    rows, hidden, overflow = list[Any](), list[Any](), list[Any]()
    left_out, merged = dict[str, list[Any]](), dict[int, list[Any]]()
    for part, body, own in zip(parts, bodies, places, strict=True):
        for found, numbers in (
            (rows, body.rows.tolist()),
            (hidden, body.grid.hidden),
            (overflow, body.overflow),
            *((left_out.setdefault(reason, []), numbers) for reason, numbers in body.left_out.items()),
            *((merged.setdefault(at, []), body.merged[own[at]]) for at in own if own[at] in body.merged),
        ):
            found.extend(row_of(number, part.label) for number in numbers)
    form = f"{listed((part.label for part in parts), 12)}, stacked"
    grid = replace(bodies[0].grid, columns=[], form=form, hidden=hidden)
    return Body(grid, 0, headers, columns, np.array(rows, object), left_out, overflow, merged, added=bodies[0].added)


def _note_missing_columns(stacked: Stack, notes: Notes) -> None:
    used = [stacked.position(c) for c in stacked.layout.columns if not c.advisory or c.name in ("species", "count")]
    names = [*(named.name for named in stacked.layout.named), *stacked.source.where]
    used += [found[0] for name in names if (found := stacked.named(name))]
    for position in dict.fromkeys(at for at in used if at is not None):
        header = stacked.body.headers[position]
        without = [(part, own) for part, own in stacked.parts if position not in own]
        if rank_of(header, YEAR) is not None:
            without = [(part, own) for part, own in without if not part.find(YEAR)]
        if without:
            # A part with columns of its own may have this one under another header.
            strange = any(
                all(at not in other for _, other in stacked.parts if other is not own)
                for _, own in without
                for at in own
            )
            (notes.warn if strange else notes.inform)(
                "column_missing",
                f"{listed(part.name for part, _ in without)} has no column '{header}', so its rows are blank there. "
                "If it is under another header, head them alike.",
            )


def _joined(columns: Sequence[Cells]) -> Cells:
    offsets = np.cumsum([0, *(len(cells.values) for cells in columns)])
    codes = np.concatenate([cells.codes + offset for cells, offset in zip(columns, offsets, strict=False)])
    return Cells(codes.astype(np.int32), [value for cells in columns for value in cells.values])
