"""Every column of a file, over the rows that are used."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.biology.species import identity
from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import SPECIES, YEAR, Column
from vitreus.core.declarations.spelling import by_also
from vitreus.core.wording import listed
from vitreus.tables.grid import Cells, as_text, is_missing
from vitreus.tables.headers import key
from vitreus.tables.labels import in_order
from vitreus.tables.loaded import Loaded
from vitreus.tables.roles import GEARS, TRAITS, WATERS, Role, role_of
from vitreus.tables.sheet import Sheet

Codes: TypeAlias = NDArray[np.intp]


@dataclass(frozen=True)
class Variable:
    """One column.

    Attributes
    ----------
    used
        Whether the analysis reads it for its own sake, or an option names it.
    chosen
        Whether `where` names it, so that the user has seen what it holds.
    same
        What makes two of its labels one.
    """

    header: str
    role: Role | None
    cells: Cells
    used: bool = False
    chosen: bool = False
    same: Callable[[str], str] = str.casefold

    @cached_property
    def _levels(self) -> tuple[list[str], Codes]:
        texts = ["" if value is None or is_missing(value) else as_text(value) for value in self.cells.values]
        spelling: dict[str, str] = {}
        for text in sorted(filter(None, texts)):
            spelling.setdefault(self.same(text), text)
        labels = list(spelling.values())
        labels = in_order(labels) if len(labels) < 1000 else labels
        place = {self.same(label): index for index, label in enumerate(labels)}
        return labels, np.array([place[self.same(text)] if text else -1 for text in texts], np.intp)[self.cells.codes]

    @property
    def labels(self) -> list[str]:
        return self._levels[0]

    @property
    def codes(self) -> Codes:
        """Each row's place among the labels, or -1 where it is blank."""
        return self._levels[1]

    @property
    def counts(self) -> Codes:
        return np.bincount(self.codes + 1, minlength=len(self.labels) + 1)[1:]

    @property
    def commonest(self) -> str:
        return self.labels[int(self.counts.argmax())]

    @cached_property
    def likely_role(self) -> Role | None:
        """By its values too: sites that are each a lake are separate populations, and gears are known by name."""
        if self.role not in (None, "site", "set") or len(self.cells.values) >= 2000 or TRAITS.search(key(self.header)):
            return self.role
        if self.counts.sum() <= len(self.codes) / 2:
            return self.role

        def most_are(pattern: re.Pattern[str]) -> bool:
            return bool(np.mean([len(label) < 40 and bool(pattern.fullmatch(label)) for label in self.labels]) > 0.6)

        return "lake" if most_are(WATERS) else "gear" if most_are(GEARS) else self.role

    def varies_within(self, groups: Codes) -> bool:
        filled = self.codes >= 0
        return len(self.labels) > 1 and distinct(crossed(groups, self.codes)[filled]) > distinct(groups[filled])

    def holds(self) -> str:
        return f"'{self.header}' has {listed((label[:40] for label in self.labels), 4)}"


def crossed(first: Codes, *others: Any) -> Codes:
    """A code for each combination. Blank is a value like any other."""
    for other in others:
        codes = pd.factorize(other)[0] + 1
        first = pd.factorize(first * (codes.max(initial=0) + 1) + codes)[0]
    return first


def distinct(codes: Codes) -> int:
    return int(np.count_nonzero(np.bincount(codes)))


def plain(label: str) -> str | int:
    """A label as it is written in a setting."""
    return int(label) if label.isascii() and label.isdecimal() and str(int(label)) == label else label


@dataclass
class Evidence:
    table: Loaded
    sheet: Sheet
    assumes: Assumptions

    def _cells(self, cells: Cells) -> Cells:
        return cells if len(self.table.kept) == len(cells.codes) else cells.take(self.table.kept)

    @cached_property
    def variables(self) -> list[Variable]:
        """In the order of their headers, so that the order of the columns changes nothing."""
        sheet, layout = self.sheet, self.table.layout
        chosen = {found[0] for name in sheet.source.where if (found := sheet.named(name))}
        used = {sheet.position(column) for column in layout.columns if not column.advisory} | sheet.second_units()
        used |= {found[0] for named in layout.named if not named.advisory and (found := sheet.named(named.name))}
        roles: dict[int | None, Role] = {}
        roles |= {sheet.position(column): _ROLES[column.name] for column in layout.columns if column.name in _ROLES}
        variables = [
            Variable(header, role_of(header) or roles.get(at), self._cells(cells), at in used, at in chosen)
            for at, (header, cells) in enumerate(zip(sheet.body.headers, sheet.body.columns, strict=True))
            if header and at != sheet.species
        ]
        if not any(each.role == "year" for each in variables) and (at := sheet.position(YEAR.as_advice())) is not None:
            years = sheet.parse(at, YEAR.as_advice())
            cells = self._cells(Cells(years.cells.codes, years.values))
            variables.append(Variable("year", "year", cells, "year" in layout.needed, at in chosen))
        return sorted(variables, key=lambda each: each.header)

    @cached_property
    def species(self) -> Variable | None:
        if (at := self.sheet.species) is None or self.sheet.source.species:
            return None
        parsed = self.sheet.parse(at, SPECIES)
        cells = self._cells(Cells(parsed.cells.codes, parsed.values))
        return Variable(self.sheet.body.headers[at], None, cells, same=identity)

    @cached_property
    def groups(self) -> Codes:
        """The rows that `by`, `compare` or `terms` keep apart."""
        frame = self.table.frame
        keys = [frame[named.key] for named in self.table.layout.named if named.kind is None]
        return crossed(np.zeros(len(frame), np.intp), *keys)

    @property
    def may_be_tallies(self) -> bool:
        """Whether a row is one fish unless a column `count` says otherwise."""
        counts = [column for column in self.table.layout.columns if column.name == "count"]
        return any(column.advisory or self.assumes.one_row_a_fish for column in counts)

    @cached_property
    def fish(self) -> Floats:
        """How many fish each row is."""
        frame = self.table.frame
        counted = self.may_be_tallies and "count" in self.table.headers
        return frame["count"].fillna(1).to_numpy(float) if counted else np.ones(len(frame))

    def with_role(self, *roles: Role | None) -> list[Variable]:
        return [each for each in self.variables if each.role in roles]

    def occasions(self, *, by_species: bool) -> Codes:
        """The places, days and nets, at each of which a crew may number its fish afresh."""
        kinds = [*self.with_role("lake", "site", "year", "season", "set", "gear"), self.species if by_species else None]
        return crossed(self.groups, *(each.codes for each in kinds if each))

    def values(self, column: Column) -> Any:
        """A common column's values, whether or not the analysis uses it. None if the table lacks it."""
        if column.name in self.table.headers:
            return self.table.frame[column.name].to_numpy(object if column.kind == "sex" else float)
        if (at := self.sheet.position(column.as_advice())) is None:
            return None
        parsed = self.sheet.parse(at, column.as_advice(), convert=False)
        return np.array(parsed.values, object if column.kind == "sex" else float)[parsed.cells.codes[self.table.kept]]

    def keeping(self, wanted: dict[str, Any]) -> str:
        """The `where` that keeps these rows."""
        return self.table.advice("where", wanted)

    def parting(self, variable: Variable) -> str:
        """The advice that keeps a column's values apart."""
        if not self.assumes.has_by:
            return f"Keep one, as in {self.keeping({variable.header: plain(variable.commonest)})}"
        by = [named.name for named in self.table.layout.named if named.option == "by"]
        return f"Estimate each apart with {by_also(by, variable.header)}"


_ROLES: dict[str, Role] = {"site": "site", "date": "set", "tag": "tag", "gear": "gear"}
