"""A table's body together with what the user said about it: where each column is, and its values."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from vitreus.core.declarations.layout import COMMON, DATE, Column, Layout
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError, raise_together, suggest
from vitreus.core.wording import listed
from vitreus.tables.body import Body
from vitreus.tables.columns import Parsed, parse_column, years_of_dates
from vitreus.tables.headers import Match, match_columns, positions_of, rank_of
from vitreus.tables.wide import lengthen


@dataclass
class Sheet:
    """A body seen through one layout."""

    name: str
    body: Body
    layout: Layout
    source: TableSource
    matches: dict[str, Match] = field(init=False)

    def __post_init__(self) -> None:
        self.matches = match_columns(self.layout.columns, self.body.headers, self.source.columns)
        reserved = [*self.source.where, *self.source.columns.values(), *(named.name for named in self.layout.named)]
        if long := lengthen(self.body, self.layout, self.matches, reserved):
            self.body = long
            self.matches = match_columns(self.layout.columns, long.headers, self.source.columns)

    def find(self, column: Column) -> Match | None:
        """The column's headers. A table with dates has years."""
        match = self.matches.get(column.name)
        if match is None and column not in self.layout.columns:
            match = match_columns([column], self.body.headers, self.source.columns).get(column.name)
        if match is None and column.name == "year":
            return self.find(next((c for c in self.layout.columns if c.name == "date"), DATE))
        return match

    def lacking(self) -> list[str]:
        return [column.name for column in self.layout.columns if column.required and not self.find(column)]

    def position(self, column: Column) -> int | None:
        match = self.find(column)
        if match and len(match.positions) > 1 and not column.advisory:
            candidates = [self.body.headers[position] for position in match.positions]
            fix = f"Say which: {self.source.with_setting(f'columns = {{ {column.name} = {_quoted(candidates[0])} }}')}"
            raise InputError(
                f"{self.name}: the columns {listed(map(repr, candidates))} could each be '{column.name}'. "
                + (fix if len(set(candidates)) == len(candidates) else "Rename or delete all but one.")
            )
        return match.positions[0] if match else None

    def named(self, name: str) -> tuple[int, Column] | None:
        """The column that the user calls this, by the file's header or by our name, and how to read it."""
        ours = COMMON | {column.name: column for column in self.layout.columns if not column.advisory}
        if name not in self.source.columns and (found := positions_of(name, self.body.headers)):
            if len(found) > 1:
                raise InputError(f"{self.name} has more than one column '{name}'. Rename or delete all but one.")
            header = self.body.headers[found[0]]
            like = next((column for column in ours.values() if rank_of(header, column) is not None), None)
            kind, zero = (like.kind, like.zero_is_blank) if like else ("label", False)
            return found[0], Column(f"'{header}'", kind, zero_is_blank=zero)
        alike = (column for column in ours.values() if name not in self.source.columns and rank_of(name, column))
        column = ours.get(name) or ours.get(name.casefold()) or next(alike, Column(name, "label"))
        position = self.position(column)
        return None if position is None else (position, column)

    def parse(self, position: int, column: Column, *, convert: bool = True) -> Parsed:
        own = match_columns([column], self.body.headers, self.source.columns)
        if column.name == "year" and not own:
            return years_of_dates(self.body, position, self.source)
        return parse_column(self.body, position, column, self.source, convert=convert)

    def no_header(self, header: str, setting: str) -> str:
        known = [header for header in self.body.headers if header]
        return f"{self.name} has no column '{header}', which `{setting}` names. {suggest(header, known)}"


def choose_layout(name: str, body: Body, layouts: Sequence[Layout], source: TableSource) -> Sheet:
    """The first layout whose columns are all there, or failing that the nearest."""
    return min((Sheet(name, body, layout, source) for layout in layouts), key=lambda s: len(s.lacking()))


def check_columns(sheet: Sheet, layouts: Sequence[Layout]) -> None:
    """Refuse a table that lacks a column, or whose `columns` setting names one that is not there."""
    source, headers = sheet.source, sheet.body.headers
    ours = dict.fromkeys([*(column.name for layout in layouts for column in layout.columns), *COMMON])
    ours |= dict.fromkeys(named.name for named in sheet.layout.named)
    problems = []
    for name, header in source.columns.items():
        if name not in ours and name not in source.where:
            problems.append(
                f"{sheet.name}: `columns` has '{name}', which is not one of our column names. "
                f'It is written our_name = "Your header". {suggest(name, ours)}'
            )
        elif not positions_of(header, headers):
            problems.append(sheet.no_header(header, "columns"))
    problems += [sheet.no_header(name, "codes") for name in source.codes if not sheet.named(name)]
    problems += [
        sheet.no_header(named.name, named.option)
        for named in sheet.layout.named
        if named.required and named.name not in source.columns and not sheet.named(named.name)
    ]
    raise_together(problems)
    if lacking := sheet.lacking():
        forms = " or ".join(f"({layout.describe()})" for layout in layouts)
        shown = [*headers[:-2], *sheet.body.stacked] if sheet.body.origins else headers
        # The first layout is the usual one, so what it lacks is told first.
        usual = Sheet(sheet.name, sheet.body, layouts[0], source).lacking() or lacking
        wants = ", or for ".join(dict.fromkeys(listed(map(repr, names)) for names in (usual, lacking)))
        setting = f'columns = {{ {usual[0]} = "Your header" }}'
        raise InputError(
            f"{sheet.name} has no column for {wants}. Its headers are "
            f"{listed((repr(header[:40]) for header in shown if header), 25)}, and `{source.option}` needs "
            f"{forms}. Rename the column, or name it: {source.with_setting(setting)} {layouts[0].hint}".rstrip()
        )


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'
