"""A table's body together with what the user said about it: where each column is, and its values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np

from vitreus.core.declarations.layout import COMMON, DATE, SPECIES, Column, Layout
from vitreus.core.declarations.source import TableSource
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError, suggest
from vitreus.core.wording import listed
from vitreus.tables.body import Body
from vitreus.tables.columns import Parsed, parse_column, years_of_dates
from vitreus.tables.headers import NAMED, SYNONYM, Match, match_columns, positions_of, rank_of
from vitreus.tables.species import find_species_column
from vitreus.tables.two_units import (
    added_to,
    are_pounds_and_ounces,
    filled_from,
    finest_first,
    in_own_unit,
    is_one_measurement,
)
from vitreus.tables.wide import lengthen


@dataclass
class Sheet:
    """A body seen through one layout."""

    name: str
    body: Body
    layout: Layout
    source: TableSource
    matches: dict[str, Match] = field(init=False)
    _other_units: dict[int, tuple[Column, list[int], Callable[[Parsed, Parsed], Parsed]]] = field(
        init=False, default_factory=dict
    )

    def __post_init__(self) -> None:
        self.matches = match_columns(self.layout.columns, self.body.headers, self.source.columns)
        reserved = [*self.source.where, *self.source.columns.values(), *(named.name for named in self.layout.named)]
        if long := lengthen(self.body, self.layout, self.matches, reserved):
            self.body = long
            self.matches = match_columns(self.layout.columns, long.headers, self.source.columns)

    def find(self, column: Column) -> Match | None:
        """The column's headers. A table with dates has years, and species are also known by their values."""
        match = self.matches.get(column.name)
        if match is None and column not in self.layout.columns:
            match = match_columns([column], self.body.headers, self.source.columns).get(column.name)
        if match is None and column.name == "year":
            return self.find(next((c for c in self.layout.columns if c.name == "date"), DATE))
        if column.name == "species" and (match is None or column.advisory) and self.species is not None:
            return Match([self.species], SYNONYM)
        return match

    @cached_property
    def species(self) -> int | None:
        """The column that best names each row's species."""
        ours = next((column for column in self.layout.columns if column.name == "species"), SPECIES)
        match = self.matches.get("species") or match_columns([ours], self.body.headers, self.source.columns).get(
            "species"
        )
        if match and (match.rank == NAMED or "species" in self.source.codes):
            return match.positions[0]
        taken = {at for name, own in self.matches.items() if name != "species" for at in own.positions}
        return find_species_column(self.body, [at for at in match.positions if at not in taken] if match else [], taken)

    def lacking(self) -> list[str]:
        return [column.name for column in self.layout.columns if column.required and not self.find(column)]

    def position(self, column: Column) -> int | None:
        match = self.find(column)
        if match and len(match.positions) > 1 and (finest := self._finest(column, match.positions)) is not None:
            return finest
        if match and len(match.positions) > 1 and not column.advisory:
            candidates = [self.body.headers[position] for position in match.positions]
            first = next((at for at in match.positions if self.holds(at, column)), match.positions[0])
            named = setting("columns", {column.name: self.body.headers[first]})
            fix = f"Say which, as in {self.source.with_setting(named)}"
            raise InputError(
                f"{self.name}: the columns {listed(map(repr, candidates))} could each be '{column.name}'. "
                + (fix if len(set(candidates)) == len(candidates) else "Rename or delete all but one.")
            )
        return min(match.positions, key=self.body.headers.__getitem__) if match else None

    def _finest(self, column: Column, positions: list[int]) -> int | None:
        """Of several columns that are one measurement in different units, the one to read."""
        if known := self._other_units.keys() & positions:
            return known.pop()
        if column.quantity is None or column.keeps_units or self.source.units.get(column.quantity):
            return None
        parsed = [self.parse(position, column) for position in positions]
        if not (twice := is_one_measurement(parsed)) and not are_pounds_and_ounces(parsed):
            return None
        first, *others = (positions[index] for index in finest_first(parsed))
        self._other_units[first] = (column, others, filled_from if twice else added_to)
        return first

    def second_units(self) -> set[int]:
        """The columns that only repeat another in a second unit."""
        return {position for _, others, _ in self._other_units.values() for position in others}

    def holds(self, position: int, column: Column) -> bool:
        """Whether most of what is written in a column can be read as this one."""
        cells = self.body.columns[position].take(slice(0, 2000))
        top = replace(self.body, columns=[cells], headers=[self.body.headers[position]])
        try:
            parsed = parse_column(
                top, 0, DATE if column.name == "year" and self._is_date(position) else column, self.source
            )
        except InputError:
            return True  # Its header and `units` disagree, which is told once it is read.
        # A value that only wants a setting, such as a code or a date of either order, is of the right kind.
        wrong = np.isin(cells.codes, [index for index, why in parsed.problems.items() if " = " not in why])
        return bool(2 * wrong.sum() < (~parsed.blank()).sum())

    def _is_date(self, position: int) -> bool:
        match = self.find(next((c for c in self.layout.columns if c.name == "date"), DATE))
        return match is not None and position in match.positions

    def named(self, name: str) -> tuple[int, Column] | None:
        """The column that the user calls this, by the file's header or by our name, and how to read it."""
        ours = COMMON | {column.name: column for column in self.layout.columns if not column.advisory}
        if name not in self.source.columns and (found := positions_of(name, self.body.headers)):
            if len(found) > 1:
                raise InputError(f"{self.name} has more than one column '{name}'. Rename or delete all but one.")
            header = self.body.headers[found[0]]
            like = next((column for column in ours.values() if rank_of(header, column) is not None), None)
            if found[0] == self.species:
                return found[0], SPECIES
            like = like or Column("", "label")
            return found[0], Column(f"'{header}'", like.kind, zero_is_blank=like.zero_is_blank, words=like.words)
        alike = (column for column in ours.values() if name not in self.source.columns and rank_of(name, column))
        column = ours.get(name) or ours.get(name.casefold()) or next(alike, Column(name, "label"))
        position = self.position(column)
        return None if position is None else (position, column)

    def parse(self, position: int, column: Column, *, convert: bool = True) -> Parsed:
        own = match_columns([column], self.body.headers, self.source.columns)
        if column.name == "year" and not own:
            return years_of_dates(self.body, position, self.source)
        if position not in self._other_units or column.kind != "number":
            return parse_column(self.body, position, column, self.source, convert=convert)
        measurement, others, join = self._other_units[position]
        parsed = reduce(join, (parse_column(self.body, at, measurement, self.source) for at in (position, *others)))
        return parsed if convert else in_own_unit(parsed)

    def no_header(self, header: str, setting: str) -> str:
        known = [header for header in self.body.headers if header]
        return f"{self.name} has no column '{header}', which `{setting}` names. {suggest(header, known)}"


def choose_layout(name: str, body: Body, layouts: Sequence[Layout], source: TableSource) -> Sheet:
    """The first layout whose columns are all there, or failing that the nearest."""
    return min((Sheet(name, body, layout, source) for layout in layouts), key=lambda s: len(s.lacking()))
