"""Which of a workbook's sheets hold the fish, the sets and the ages."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from vitreus.core.declarations.layout import COMMON, Column, Layout
from vitreus.core.declarations.source import EVERY_SHEET, TableSource
from vitreus.core.declarations.spelling import setting, toml
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.survey.ageing.inputs.columns import reading_columns
from vitreus.survey.lake_report.inputs.layouts import AGED_FISH, FISH, SETS
from vitreus.tables.headers import key
from vitreus.tables.opening import open_bodies
from vitreus.tables.sheet import Sheet
from vitreus.tables.species import is_fish_name

_AGES = re.compile(r"\b(age[sd]?|age?ing|otoliths?|scales?|spines?)\b", re.IGNORECASE)
_SETS = re.compile(r"\b(sets?|efforts?|stations?)\b", re.IGNORECASE)
_NOT_THE_CATCH = re.compile(r"stock(ing|ed)|summar|pivot|creel|look ?up|\bcodes?\b|template|example", re.IGNORECASE)
LAYOUTS: dict[str, Sequence[Layout]] = {"fish": FISH, "sets": [SETS], "ages": AGED_FISH}


class _Seen(NamedTuple):
    """`has` are our columns that hold data, and `headers` all of its columns, under our names where we know them."""

    title: str
    rows: int
    has: set[str]
    headers: set[str]
    species_across: bool


def find_tables(
    fish: TableSource, sets: TableSource | None, ages: TableSource | None, notes: Notes
) -> tuple[TableSource, TableSource | None, TableSource | None]:
    """A table that is not given is looked for in the fish's workbook, and is read as that is."""

    def found(source: TableSource | None, kind: str) -> TableSource | None:
        if source is not None:
            return _with_sheets(source, kind, notes, own=True) or source
        beside = _with_sheets(fish, kind, notes, own=False)
        return beside and replace(beside, option=kind)

    return found(fish, "fish") or fish, found(sets, "sets"), found(ages, "ages")


def _with_sheets(source: TableSource, kind: str, notes: Notes, *, own: bool) -> TableSource | None:
    if own and source.sheet not in (None, EVERY_SHEET):
        return source
    parts = []
    for file in source.files():
        if own and file.sheet not in (None, EVERY_SHEET):
            parts.append(file)
        elif (sorted_out := _sort_sheets(file, notes if kind == "fish" else Notes())) is None:
            parts += [file] * own
        elif titles := sorted_out[kind]:
            part = replace(file, sheet=titles if titles[1:] else titles[0])
            parts.append(part if own else _settings_for(part, titles[0], kind))
    if not isinstance(source.file, tuple) or not parts:
        return parts[0] if parts else None
    bare = tuple(replace(part, where={}) for part in parts)
    return replace(source, file=bare, sheet=None, columns={}, codes={}, where=parts[0].where)


def _settings_for(source: TableSource, title: str, kind: str) -> TableSource:
    """Of the fish's settings, those that another sheet has the columns for."""
    layout = LAYOUTS[kind][0]
    body = open_bodies(replace(source, sheet=title), [layout], Notes())[0][title]
    ours, headers = {*COMMON, *(column.name for column in layout.columns)}, set(map(key, body.headers))
    columns = {name: header for name, header in source.columns.items() if name in ours and key(header) in headers}
    sheet = Sheet("", body, layout, replace(source, columns=columns))
    where, codes = ({name: own[name] for name in own if sheet.named(name)} for own in (source.where, source.codes))
    return replace(source, columns=columns, where=where, codes=codes, leave_out=[])


def _sort_sheets(source: TableSource, notes: Notes) -> dict[str, list[str]] | None:
    """None for anything but a workbook of several sheets."""
    if not isinstance(source.file, Path):
        return None
    bodies, _ = open_bodies(replace(source, sheet=None), [*FISH, SETS], Notes())
    if len(bodies) < 2:
        return None
    seen = [_see(str(title), Sheet("", body, FISH[0], source)) for title, body in bodies.items() if len(body.rows)]
    named = any("species" in each.has for each in seen)
    sets = [
        each
        for each in seen
        if each.has & {"effort", "set"}
        and not each.has & {"species", "age", "weight"}
        and ("length" not in each.has or ("effort" in each.has and (named or _SETS.search(each.title))))
    ]
    sets = [each for each in sets if "effort" in each.has] or sets
    rest = [each for each in seen if each not in sets]
    fish = [each for each in rest if "length" in each.has or each.has >= {"species", "count"}]
    ages = [each for each in rest if "age" in each.has and _is_subsample(each, fish)]
    fish = [each for each in fish if each not in ages]
    if others := [each.title for each in seen if each not in (*fish, *sets, *ages)]:
        notes.inform("sheet_passed_over", f"{source.name}: found no fish, sets or ages in {listed(map(repr, others))}.")
    if wide := [each.title for each in seen if each not in fish and each.species_across]:
        notes.warn(
            "catch_unused",
            f"{source.name}: the species' columns in {listed(map(repr, wide))} were not read, so the catch is only the "
            "fish that have rows of their own. If more were caught, give them a row for each set and species, with a "
            "'Count'.",
        )
    return {kind: _alike(own, kind, source, notes) for kind, own in (("fish", fish), ("sets", sets), ("ages", ages))}


def _see(title: str, sheet: Sheet) -> _Seen:
    def holds(column: Column) -> bool:
        match = sheet.find(column.as_advice() if column.name == "species" else column)
        return match is not None and any(sheet.holds(at, column) for at in match.positions)

    ours = {at: name for name, match in sheet.matches.items() for at in match.positions}
    headers = {ours.get(at, key(header)) for at, header in enumerate(sheet.body.headers) if header}
    has = {each.name for each in sheet.layout.columns if holds(each)}
    has |= {"age"} if "age" not in has and reading_columns(sheet) else set()
    return _Seen(title, len(sheet.body.rows), has, headers, "set" in has and any(map(is_fish_name, sheet.body.headers)))


def _is_subsample(sheet: _Seen, fish: Sequence[_Seen]) -> bool:
    """A year in which fish were aged has all the other years' columns. A sheet of ages leaves some out."""
    others = [each for each in fish if each is not sheet and not _AGES.search(each.title)]
    if "length" not in sheet.has:
        return bool(sheet.has & {"fish_id", "tag"})
    if not others or _AGES.search(sheet.title):
        return bool(others)
    largest = max(others, key=lambda each: each.rows)
    is_dated = re.search(r"\d{4}", sheet.title) and re.search(r"\d{4}", largest.title)
    return (
        sheet.rows < largest.rows
        and "age" not in largest.headers
        and not is_dated
        and not largest.headers <= sheet.headers
    )


def _alike(sheets: Sequence[_Seen], kind: str, source: TableSource, notes: Notes) -> list[str]:
    """The largest sheet and those laid out like it. Stocking records have species and lengths too."""
    likely = [each for each in sheets if not _NOT_THE_CATCH.search(each.title)] or list(sheets[:1])
    if not likely:
        return []
    main = max(likely, key=lambda each: ("length" in each.has, each.rows)).headers
    # The catch by net, and the fish that were measured, are laid out differently and belong together.
    by_net = [each for each in likely if kind == "fish" and "set" in main and each.has >= {"set", "species"}]
    chosen = [
        each.title for each in likely if each in by_net or 2 * len(each.headers & main) >= len(each.headers | main)
    ]
    if others := [each.title for each in sheets if each.title not in chosen]:
        file = "..." if kind == "fish" else toml(source.name)
        doubtful = any(not _NOT_THE_CATCH.search(title) for title in others)
        (notes.warn if doubtful else notes.inform)(
            "sheet_passed_over",
            f"{source.name}: the {kind} were read from {listed(map(repr, chosen))}, and not from "
            f"{listed(map(repr, others))}. If those belong, name them all: {kind} = "
            f"{{ file = {file}, {setting('sheet', [*chosen, *others])} }}",
        )
    return chosen
