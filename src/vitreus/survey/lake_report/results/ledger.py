"""What one lake's estimates are written in. Rows are tuples, since a region has half a million."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from vitreus.core.notes import Note
from vitreus.core.results.estimates import VALUES, Row
from vitreus.survey.lake_report.model.clusters import Mean

COLUMNS = ("site", "year", "gear", "species", "category", "age", "parameter", *VALUES)


class Place(NamedTuple):
    site: str
    year: int
    gear: str
    species: str


@dataclass
class Ledger:
    """
    Attributes
    ----------
    tested
        What years are compared on: by gear, species, parameter and age, then by year.
    aged_on
        The usual day of the year on which each species' aged fish were caught, and the main gear, by species and year.
    too_few
        The kinds of estimate that were left out, and for which species.
    raised
        Each note of an analysis, with where it arose.
    """

    estimates: list[tuple[Any, ...]] = field(default_factory=list)
    tables: dict[str, list[Row]] = field(default_factory=dict)
    tested: dict[tuple[str, str, str, int | None], dict[int, tuple[float, Mean]]] = field(default_factory=dict)
    aged_on: dict[tuple[str, int], tuple[float, str]] = field(default_factory=dict)
    too_few: set[tuple[str, str]] = field(default_factory=set)
    raised: list[tuple[Note, Place]] = field(default_factory=list)

    def add(
        self, place: Place, parameter: str, values: Mapping[str, Any], category: str = "", age: int | None = None
    ) -> None:
        self.estimates.append((*place, category, age, parameter, *(float(values.get(end, np.nan)) for end in VALUES)))

    def test(self, place: Place, parameter: str, estimate: float, mean: Mean, age: int | None = None) -> None:
        self.tested.setdefault((place.gear, place.species, parameter, age), {})[place.year] = (estimate, mean)

    def record(self, table: str, row: Row) -> None:
        self.tables.setdefault(table, []).append(row)

    def warn(self, place: Place, code: str, message: str) -> None:
        self.raised.append((Note(code, message), place))
