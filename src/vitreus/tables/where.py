"""The `where` setting: which rows to keep."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.species import find_species, identity
from vitreus.core.declarations.layout import Column
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tables import labels
from vitreus.tables.cell_errors import is_error_cell
from vitreus.tables.codes import decoded
from vitreus.tables.columns import Parsed
from vitreus.tables.dates import readings
from vitreus.tables.faults import rows_named
from vitreus.tables.grid import as_text
from vitreus.tables.numbers import Unreadable
from vitreus.tables.sheet import Sheet


def rows_kept(sheet: Sheet, notes: Notes) -> tuple[NDArray[np.bool_], list[tuple[int, Parsed]]]:
    """The rows that meet every condition, and the columns whose unreadable cells are then faults.

    A cell that cannot be compared with a range is kept, so that it is reported and not lost.
    """
    keep = np.ones(len(sheet.body.rows), bool)
    compared = []
    for name, wanted in sheet.source.where.items():
        if (found := sheet.named(name)) is None:
            raise InputError(sheet.no_header(name, "where"))
        position, column = found
        # A table may have both an agency's numbers for species and their names.
        by_name = isinstance(wanted, list) and all(find_species(as_text(value)) for value in wanted)
        if name == "species" and by_name and sheet.species is not None:
            position = sheet.species
        if isinstance(wanted, Mapping):
            if column.kind not in ("date", "year"):
                column = Column(column.name, "number", zero_is_blank=column.zero_is_blank)
            parsed = sheet.parse(position, column, convert=False)
            meets = _in_range(parsed, wanted, column, sheet)
        else:
            parsed = sheet.parse(position, column, convert=False)
            meets = _among(parsed, wanted, position, column, sheet, notes)
        if isinstance(wanted, Mapping) or column.kind in ("date", "year"):
            meets[list(parsed.problems)] = True
            compared.append((position, parsed))
        elif errors := {code: why for code, why in parsed.problems.items() if is_error_cell(parsed.cells.values[code])}:
            meets[list(errors)] = True  # What an error stands for may be what is asked for.
            compared.append((position, Parsed(parsed.cells, parsed.values, errors)))
        _note_blanks(sheet, position, column, parsed, parsed.blank() & ~meets[parsed.cells.codes], notes)
        keep &= meets[parsed.cells.codes]
    if sheet.source.where and not keep.any():
        raise InputError(f"{sheet.name}: no row meets every condition of `where`. Loosen one of them.")
    return keep, compared


def _note_blanks(
    sheet: Sheet, position: int, column: Column, parsed: Parsed, lost: NDArray[np.bool_], notes: Notes
) -> None:
    """A name or a year written only on the first row of each block leaves most rows with none."""
    # A column with one value and many blanks is a mark, such as R for a recapture.
    names = column.kind in ("label", "year", "date") and len(set(parsed.values) - {None}) > 1
    if names and lost.any():
        (notes.warn if lost.mean() > 0.5 else notes.inform)(
            "rows_left_out",
            f"{sheet.name}: `where` left out {counted(lost.sum(), 'row')} with nothing in "
            f"'{sheet.body.headers[position]}' ({rows_named(sheet.body.rows[lost].tolist(), 5)}). "
            "To use them, fill it in on every row.",
        )


def _in_range(parsed: Parsed, wanted: Mapping[str, Any], column: Column, sheet: Sheet) -> NDArray[np.bool_]:
    ends = {end: _comparable(value, column) for end, value in wanted.items()}
    if any(isinstance(end, str) or (column.kind == "date") == isinstance(end, float) for end in ends.values()):
        kind = "dates such as 2013-04-28" if column.kind == "date" else "numbers"
        raise InputError(f"{sheet.name}: in `where`, the min and max of {column.name} must be {kind}.")
    return np.array([v is not None and ends.get("min", v) <= v <= ends.get("max", v) for v in parsed.values], bool)


def _among(
    parsed: Parsed, wanted: list[Any], position: int, column: Column, sheet: Sheet, notes: Notes
) -> NDArray[np.bool_]:
    cells = [raw if value is None else value for raw, value in zip(parsed.cells.values, parsed.values, strict=True)]
    found: dict[Any, list[int]] = {}
    for index, cell in enumerate(cells):
        found.setdefault(_comparable(cell, column), []).append(index)
    meanings = decoded(wanted, position, sheet.body.headers, column, sheet.source)
    meets, absent = np.zeros(len(cells), bool), []
    for value, meaning in zip(wanted, meanings, strict=True):
        matching = found.get(_comparable(value, column)) or found.get(_comparable(meaning, column), [])
        if column.name == "species":
            same = identity(as_text(meaning))
            matching = matching + [index for index, cell in enumerate(cells) if identity(as_text(cell)) == same]
        elif column.kind == "label":
            matching = _as_written(value, {index: cells[index] for index in matching}, sheet, notes)
        if not matching and isinstance(value, int) and sheet.body.grid.form.startswith("workbook"):
            # The number 7 may be shown there as 007.
            matching = [index for index, cell in enumerate(cells) if as_text(cell).lstrip("0") == str(value)]
        meets[matching] = True
        absent += [] if matching else [as_text(value)]
    for value in absent:
        choices = [as_text(cell) for cell in (parsed.values if column.kind == "year" else parsed.cells.values)]
        message = (
            f"{sheet.name}: no row has '{value}' for {column.name}, which `where` asks for. "
            f"{suggest(value, [choice for choice in choices[:2000] if choice not in ('', 'None')])}"
        )
        if len(absent) == len(wanted) and not parsed.problems:
            raise InputError(message)
        notes.warn("where_unmatched", message)
    return meets


def _as_written(value: Any, labels_found: Mapping[int, str], sheet: Sheet, notes: Notes) -> list[int]:
    """Net 1.10 is not net 1.1. Of labels that are the same number, those that are written as the value is."""
    written = {index: text.casefold().removesuffix(".0") for index, text in labels_found.items()}
    exact = [index for index, text in written.items() if text == labels.label(value).casefold().removesuffix(".0")]
    if not exact and len(set(written.values())) == 1:
        return list(written)
    if exact and len(exact) < len(written) and isinstance(value, float):
        others = listed(repr(text) for index, text in labels_found.items() if index not in exact)
        notes.warn(
            "labels_alike",
            f"{sheet.name}: `where` kept '{labels_found[exact[0]]}', and not {others}. To ask for that, write it as "
            "text, in quotes.",
        )
    return exact


def _comparable(value: Any, column: Column) -> Any:
    """One form for a cell and for what it is compared with: `334` is `334.0`, and `F` is `female`."""
    if column.kind == "date":
        return readings(value).get("any", as_text(value))
    try:
        if column.kind == "sex":
            return labels.sex(value) or "unknown"
        if column.kind == "flag":
            return labels.flag(value)
    except Unreadable:
        pass
    text = labels.label(value).casefold()
    if column.kind == "tag" or (isinstance(value, str) and text[:1] == "0" and text[1:2].isdigit()):
        return text
    try:
        return float(text)
    except ValueError:
        return text
