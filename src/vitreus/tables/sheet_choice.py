"""Which of a workbook's sheets hold the table."""

from __future__ import annotations

from collections.abc import Sequence

from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.source import EVERY_SHEET, TableSource
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.headers import key
from vitreus.tables.parts import Part, with_names
from vitreus.tables.sheet import Sheet, choose_layout


def columns_asked_for(source: TableSource, layouts: Sequence[Layout]) -> list[str]:
    return [*(named.name for named in layouts[0].named), *source.where, *source.columns.values()]


def choose_sheets(parts: Sequence[Part], layouts: Sequence[Layout], notes: Notes) -> list[Part]:
    """Of one file's sheets, those to read. If none fits, the nearest, so that what it lacks can be told."""
    source = parts[0].source
    if len(parts) == 1 or isinstance(source.sheet, list):
        return list(parts)
    sheets = [choose_layout(part.name, part.body, layouts, source) for part in parts]
    fitting = [part for part, sheet in zip(parts, sheets, strict=True) if not sheet.lacking()]
    # A data dictionary has the right headers, with descriptions under them.
    fitting = [p for p, sheet in zip(parts, sheets, strict=True) if not sheet.lacking() and _has_data(sheet)] or fitting
    if source.sheet != EVERY_SHEET:
        # Of several that fit, a sheet named for the option is the one.
        fitting = [part for part in fitting if key(part.names["sheet"]) == key(source.option)] or fitting
    if alike := _parts_of_one_table(fitting or parts, layouts):
        fitting = alike
    elif len(fitting) > 1 and source.sheet != EVERY_SHEET:
        titles = [part.names["sheet"] for part in fitting]
        both = f" If they are parts of one table, stack them: {source.with_setting(setting('sheet', titles))}"
        raise InputError(
            f"{source.name}: the sheets {listed(map(repr, titles))} could each be `{source.option}`. Say which, as in "
            f"{source.with_setting(setting('sheet', titles[0]))}.{both if len(_alike(fitting)) == len(fitting) else ''}"
        )
    if not fitting:
        return [min(zip(parts, sheets, strict=True), key=lambda both: len(both[1].lacking()))[0]]
    read = [part.names["sheet"] for part in fitting]
    for part in parts:
        if part.names["sheet"] not in read and len(set(part.body.headers) ^ set(fitting[0].body.headers)) <= 2:
            notes.warn(
                "sheet_passed_over",
                f"{source.name}: only the sheet {listed(map(repr, read))} was read, though '{part.names['sheet']}' "
                "looks much like it. Name what you want with `sheet`.",
            )
    return fitting


def _has_data(sheet: Sheet) -> bool:
    needed = ((column, sheet.find(column)) for column in sheet.layout.columns if column.required)
    return len(sheet.body.rows) > 0 and all(
        any(sheet.holds(position, column) for position in match.positions)
        for column, match in needed
        if match and column.blank != "keep"
    )


def _alike(parts: Sequence[Part]) -> list[Part]:
    """The largest set of sheets that have the same headers."""
    layouts: dict[frozenset[str], list[Part]] = {}
    for part in parts:
        layouts.setdefault(frozenset(map(key, part.body.headers)) - {""}, []).append(part)
    return max(layouts.values(), key=len)


def _parts_of_one_table(parts: Sequence[Part], layouts: Sequence[Layout]) -> list[Part]:
    """Sheets of one layout that each hold one year, sex or lake, where the analysis needs that column or is by it."""
    alike, source = _alike(parts), parts[0].source
    plain = choose_layout("", alike[0].body, layouts, source)
    if len(alike) < 2 or (len(alike) < len(parts) and not plain.lacking()):
        return []
    asked = columns_asked_for(source, layouts)
    sheets = [choose_layout("", part.body, layouts, source) for part in with_names(alike, asked)[0]]
    if any(sheet.lacking() for sheet in sheets):
        return []

    def tells_apart(name: str) -> bool:
        values = []
        for sheet in sheets:
            found = sheet.named(name)
            values.append(set(sheet.parse(*found).values) - {None} if found else set())
        return all(len(own) == 1 for own in values) and len(set().union(*values)) == len(values)

    needed = [name for name in plain.layout.needed if name == "sex"] + plain.lacking()
    return alike if any(map(tells_apart, [*asked, *needed])) else []
