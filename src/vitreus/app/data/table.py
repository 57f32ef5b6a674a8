"""One table as the app shows it: every row and column, whatever an analysis would use."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from vitreus.core.declarations.layout import COMMON, SITE, SPECIES, Column, Layout
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.errors import InputError
from vitreus.study.catalog import ANALYSES
from vitreus.study.inspection import ANY_TABLE, columns_for, is_matrix, is_meant
from vitreus.tables.assumptions.evidence import Variable
from vitreus.tables.body import Body
from vitreus.tables.grid import as_text, is_missing
from vitreus.tables.headers import key, positions_of
from vitreus.tables.labels import in_order
from vitreus.tables.roles import role_of
from vitreus.tables.sheet import Sheet, choose_layout

MOST_LABELS = 2_000


class Origin(NamedTuple):
    """One of the sheets that a table is made of. A text file's title is empty."""

    file: str
    title: str
    body: Body


class Role(NamedTuple):
    """A column that rows can be picked by. `name` is what `where` must call it."""

    name: str
    values: list[str]


@functools.cache
def every_layout() -> list[Layout]:
    """Any table fits the first. The second makes every analysis's headers known, so that the header row is found."""
    options = [option for analysis in ANALYSES.values() for option in analysis.parameters.values()]
    columns = {column.as_advice(): None for option in options for own in option.layouts for column in own.columns}
    return [ANY_TABLE, Layout(tuple(columns))]


@functools.cache
def column_names() -> list[str]:
    """Our names for every analysis's columns, the field's common ones first."""
    every = sorted({column.name for column in every_layout()[1].columns})
    return list(dict.fromkeys([*COMMON, "lake", "gear", "set", "effort", "count", "mature", *every]))


@dataclass
class Table:
    sheet: Sheet
    origins: Sequence[Origin]
    _seen: dict[int, Sheet] = field(default_factory=dict)

    @property
    def body(self) -> Body:
        return self.sheet.body

    @property
    def headers(self) -> list[str]:
        """Those that can be named."""
        return [str(header) for header in self.body.headers if header and self.body.headers.count(header) == 1]

    def texts(self, position: int) -> list[str]:
        """A column's distinct values, as they are written. It is empty if there are too many to choose among."""
        values = self.body.columns[position].values
        return [] if len(values) > MOST_LABELS else in_order(as_text(each) for each in values if not is_missing(each))

    def seen_as(self, option: Parameter) -> Sheet:
        if id(option) not in self._seen:
            source = self.sheet.source
            own = replace(source, option=option.name, columns=columns_for(source.columns, option.layouts))
            self._seen[id(option)] = choose_layout(self.sheet.name, self.body, option.layouts, own)
        return self._seen[id(option)]

    def fit(self, option: Parameter, *, alone: bool = False) -> int:
        """How many of the option's columns it has, going by the headers. 0 is no such table."""
        sheet = self.seen_as(option)
        wide = sheet.layout.wide
        if sheet.lacking() or (
            sheet.body.origins and wide and wide.headers == "label" and not is_matrix(sheet, alone=alone)
        ):
            return 0
        if not is_meant(sheet) and (sheet.layout.needed or not {"set", "effort"} <= sheet.matches.keys()):
            return 0
        return sum(column.name in sheet.matches for column in sheet.layout.columns if not column.advisory)

    def labels(self, option: Parameter, name: str) -> list[str]:
        """What the option would find in the column that it knows by this name."""
        sheet = self.seen_as(option)
        if name in ("species", "lake"):
            return self.roles[name].values if name in self.roles else []
        column = next((own for own in sheet.layout.columns if own.name == name), None)
        try:
            position = sheet.position(column) if column else None
        except InputError:
            return []
        return _values(sheet, position, column) if column and position is not None else []

    @functools.cached_property
    def roles(self) -> dict[str, Role]:
        """Its species, lake, year and gear, as far as it has them. A `site` may be a lake, or a place in one."""
        sheet, found = self.sheet, dict[str, Role]()
        if sheet.species is not None:
            is_ours = (self._named("species") or [None])[0] == sheet.species
            name = "species" if is_ours else str(self.body.headers[sheet.species])
            found["species"] = Role(name, _values(sheet, sheet.species, SPECIES))
        if year := self._named("year"):
            found["year"] = Role("year", _values(sheet, *year))
        for role in ("lake", "gear", "site"):
            if (position := self._position_of(role)) is not None:
                header = str(self.body.headers[position])
                found[role] = Role(header, _values(sheet, position, Column(header, "label")))
        return {role: own for role, own in found.items() if own.values}

    def _named(self, name: str) -> tuple[int, Column] | None:
        try:
            return self.sheet.named(name)
        except InputError:
            return None

    def _position_of(self, role: str) -> int | None:
        body = self.body
        if header := self.sheet.source.columns.get(role):
            return next(iter(positions_of(header, body.headers)), None)
        if role == "site":
            return self.sheet.position(SITE.as_advice())
        fitting = [
            position
            for position, (header, cells) in enumerate(zip(body.headers, body.columns, strict=True))
            if header in self.headers
            and len(cells.values) <= MOST_LABELS
            and position != self.sheet.species
            and not re.search("unit|comment|note|remark|^stock|^pop", key(header))
            and Variable(header, role_of(header), cells).likely_role == role
        ]
        # Of a column of names and one of their numbers, the names.
        return min(fitting, key=lambda at: all(text.isdecimal() for text in self.texts(at)), default=None)


def _values(sheet: Sheet, position: int, column: Column) -> list[str]:
    values = {as_text(value) for value in sheet.parse(position, column).values if value is not None}
    return in_order(values) if len(values) <= MOST_LABELS else []
