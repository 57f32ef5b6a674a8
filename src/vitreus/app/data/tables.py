"""Every table that a study's files offer, and each as an option with the settings of the Data tab.

Settings are kept by file and sheet, so they hold for a sheet whether it is used alone, in a stack or in its workbook.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from vitreus.app.data.choices import Choices
from vitreus.app.data.files import Files
from vitreus.app.data.references import (
    Part,
    Reference,
    Settings,
    alike,
    bare,
    from_key,
    is_table,
    joined,
    reference_of,
    split,
    where_of,
    with_rows_of,
)
from vitreus.app.data.table import Origin, Table, every_layout
from vitreus.core.declarations.options import many
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.source import TableSource, table_source
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.study.catalog import ANALYSES
from vitreus.study.inspection import columns_for
from vitreus.survey.lake_report.inputs.sheets import find_tables
from vitreus.tables.body import Body
from vitreus.tables.headers import key
from vitreus.tables.opening import open_bodies, open_sheet
from vitreus.tables.stacking import Stack

Shared: TypeAlias = Mapping[str, Mapping[str, Settings]]
"""Settings by file and then by sheet."""


class Slot(NamedTuple):
    """One analysis's table."""

    analysis: str
    name: str

    @property
    def option(self) -> Parameter:
        return ANALYSES[self.analysis].parameters[self.name]


SURVEY = Slot("lake_report", "fish")
"""It takes a whole workbook, and finds its own sheets there."""


def slots_of(analysis: str) -> list[Slot]:
    return [Slot(analysis, name) for name, option in ANALYSES[analysis].parameters.items() if option.layouts]


def tables_in(analysis: str, section: Mapping[str, Any]) -> dict[Slot, Any]:
    given = {slot: section[slot.name] for slot in slots_of(analysis) if slot.name in section}
    return {slot: value for slot, value in given.items() if slot.option.is_table(value) and is_table(value)}


def bodies_of(path: Path, encoding: str | None = None) -> dict[str, Body]:
    bodies, _ = open_bodies(TableSource("table", path, encoding=encoding), every_layout(), Notes())
    # A sheet of remarks, with no rows, is no table.
    return {title or "": body for title, body in bodies.items() if len(body.rows) or len(bodies) == 1}


def headers_of(body: Body) -> frozenset[str]:
    return frozenset(map(key, body.headers)) - {""}


class Tables:
    def __init__(self, files: Files, choices: Choices) -> None:
        self.files, self.choices = files, choices

    def bodies(self, file: str) -> dict[str, Body]:
        """By their sheets' titles."""
        encoding = self.choices.settings.get(file, {}).get("", {}).get("encoding")
        return self.files.remembered(("bodies", file, encoding), lambda: bodies_of(self.files.path(file), encoding))

    def origins(self) -> Iterator[Origin]:
        for file in self.files.table_files:
            with suppress(InputError):
                yield from (Origin(file, title, body) for title, body in self.bodies(file).items())

    def unreadable(self) -> dict[str, str]:
        problems = {}
        for file in self.files.table_files:
            try:
                self.bodies(file)
            except InputError as error:
                problems[file] = str(error)
        return problems

    def reference(self, sheets: Iterable[tuple[str, str]]) -> Reference:
        """To these sheets, each given by its file and title. A file's only sheet need not be named."""
        parts = [Part(file, (title,) if list(self.bodies(file)) != [title] and title else ()) for file, title in sheets]
        return reference_of(bare(tuple(parts)))

    def singles(self) -> list[Reference]:
        return [self.reference([origin[:2]]) for origin in self.origins()]

    def made_stacks(self) -> list[Reference]:
        return self._readable(map(from_key, self.choices.stacks))

    def likely_stacks(self) -> list[Reference]:
        """Sheets with the same headers. They are offered, and never used unasked."""
        groups: dict[frozenset[str], list[tuple[str, str]]] = {}
        for file, title, body in self.origins():
            groups.setdefault(headers_of(body), []).append((file, title))
        return self._readable(self.reference(group) for group in groups.values() if len(group) > 1)

    def offered(self) -> list[Reference]:
        return list(dict.fromkeys([*self.made_stacks(), *self.likely_stacks(), *self.singles()]))

    def _readable(self, references: Iterable[Reference]) -> list[Reference]:
        found = []
        for reference in references:
            with suppress(InputError):
                self.table(reference)
                found.append(reference)
        return found

    def surveys(self) -> list[Reference]:
        """The workbooks in which the lake report finds fish."""
        files = dict.fromkeys(origin.file for origin in self.origins())
        return [(Part(file),) for file in files if self.sorted_sheets(file)[SURVEY.name]]

    def sorted_sheets(self, file: str) -> dict[str, list[str]]:
        """A workbook's sheets of fish, sets and ages, as the lake report would take them."""
        every = self.choices.settings.get(file, {}).values()
        columns = {name: header for own in every for name, header in own.get("columns", {}).items()}

        def sort() -> dict[str, list[str]]:
            sources = find_tables(TableSource(SURVEY.name, self.files.path(file), columns=columns), None, None, Notes())
            titles = (many(source.sheet) if source and source.sheet else [] for source in sources)
            return dict(zip((slot.name for slot in slots_of(SURVEY.analysis)), titles, strict=True))

        return self.files.remembered(("sorted", file, json.dumps(columns)), sort)

    def titles(self, part: Part, slot: Slot | None) -> list[str]:
        """The sheets that a part stands for."""
        present = list(self.bodies(part.file))
        if not part.is_open:
            spelt = {title.strip().casefold(): title for title in present}
            return [spelt.get(title.strip().casefold(), title) for title in part.sheets]
        if len(present) == 1 or slot is None:
            return present
        if slot.analysis == SURVEY.analysis and (found := self.sorted_sheets(part.file)[slot.name]):
            return found
        fitting = [t for t in present if not self.table((Part(part.file, (t,)),)).seen_as(slot.option).lacking()]
        return [title for title in fitting if key(title) == key(slot.name) and not part.sheets] or fitting or present

    def sheets_of(self, value: Any, slot: Slot | None) -> list[tuple[str, str, Settings]]:
        """Each of a table's sheets: its file, its title and its own settings."""
        return [(part.file, *own) for part, settings in split(value) for own in self._by_sheet(part, settings, slot)]

    def _by_sheet(self, part: Part, settings: Settings, slot: Slot | None) -> list[tuple[str, Settings]]:
        titles = self.titles(part, slot)
        spelt = [title.strip().casefold() for title in titles]

        def home(entry: Mapping[str, Any]) -> int:
            title = str(entry.get("sheet", "")).strip().casefold()
            return spelt.index(title) if title in spelt else 0

        entries = settings.get("leave_out", [])
        return [
            (title, with_rows_of(settings, [{"leave_out": [entry for entry in entries if home(entry) == index]}]))
            for index, title in enumerate(titles)
        ]

    def source(self, value: Any) -> TableSource:
        parts = [(Part(str(self.files.path(part.file)), part.sheets), settings) for part, settings in split(value)]
        return table_source("table", joined(parts, where_of(value)))

    def read(self, value: Any, slot: Slot | None = None) -> Table:
        """With every row, those that `where` and `leave_out` would take away included."""
        sheets = self.sheets_of(value, slot)
        whole = joined([(Part(file, (title,) * bool(title)), with_rows_of(own, [])) for file, title, own in sheets])

        def opened() -> Table:
            sheet, _ = open_sheet(self.source(whole), every_layout(), Notes())
            bodies = [part.body for part, _ in sheet.parts] if isinstance(sheet, Stack) else [sheet.body]
            return Table(sheet, [Origin(*own[:2], body) for own, body in zip(sheets, bodies, strict=True)])

        return self.files.remembered(("table", json.dumps(whole, default=str)), opened)

    def table(self, reference: Reference, slot: Slot | None = None) -> Table:
        return self.read(self.option(reference, slot), slot)

    def option(self, reference: Reference, slot: Slot | None = None) -> Any:
        """The table as a study file has it, with all that has been said about its sheets."""
        return self.resettled(bare(reference), slot, {})

    def resettled(self, value: Any, slot: Slot | None, before: Shared) -> Any:
        """With whatever has changed in the Data tab's settings since `before`. Settings of its own stay."""
        parts, changed = list[tuple[Part, Settings]](), False
        for part, settings in split(value):
            was = self._by_sheet(part, settings, slot)
            old, new = before.get(part.file, {}), self.choices.settings.get(part.file, {})
            now = [_followed(own, old.get(title, {}), new.get(title, {}), slot) for title, own in was]
            changed |= now != [own for _, own in was]
            # Sheets that the reader would ask about are not stacked behind the user's back.
            asks = not part.sheets and (slot is None or slot.analysis != SURVEY.analysis)
            if asks or all(alike(own, now[0]) for own in now):
                parts.append((part, with_rows_of(now[0], now)))
            else:
                parts += [(Part(part.file, (title,)), own) for (title, _), own in zip(was, now, strict=True)]
        return joined(parts, where_of(value)) if changed else value


def _followed(own: Settings, old: Settings, new: Settings, slot: Slot | None) -> Settings:
    merged = dict(own)
    for name in dict.fromkeys([*old, *new]):
        before, after = old.get(name), new.get(name)
        if before == after:
            continue
        if name == "leave_out":
            kept = [entry for entry in own.get(name, []) if entry not in (before or []) or entry in (after or [])]
            merged[name] = kept + [entry for entry in after or [] if entry not in kept + (before or [])]
        elif isinstance(before or after, dict):
            before, after = before or {}, after or {}
            added = {inner: item for inner, item in after.items() if before.get(inner) != item}
            if name == "columns" and slot:
                added = columns_for(added, slot.option.layouts)
            kept_pairs = {k: v for k, v in own.get(name, {}).items() if k in after or k not in before}
            merged[name] = kept_pairs | added
        else:
            merged[name] = after
    return {name: value for name, value in merged.items() if value}
