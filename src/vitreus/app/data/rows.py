"""A table's rows for the grid, a page at a time, and its lengths and weights for the plot."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vitreus.app.data.table import Origin, Table
from vitreus.app.data.tables import Shared
from vitreus.core.declarations.layout import LENGTH, SPECIES, WEIGHT, Column
from vitreus.core.declarations.source import table_source
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.tables.grid import Cells, as_text, is_missing
from vitreus.tables.leaving_out import entries_for, find_rows
from vitreus.tables.where import rows_kept

MOST_COLUMNS, MOST_ROWS = 120, 500
_MOST_POINTS = 200_000


class LeftOut(NamedTuple):
    """An entry of a sheet's `leave_out`. `at` is its index in the table, unless that can no longer be told."""

    file: str
    title: str
    entry: Mapping[str, Any]
    at: int | None


class Rows:
    """A row's index is its place in the whole table, whatever is picked and however it is sorted."""

    def __init__(self, table: Table, shared: Shared, where: Mapping[str, Any], sort: tuple[int, bool] | None) -> None:
        self.table, self.problem = table, ""
        self._starts = np.cumsum([0, *(len(origin.body.rows) for origin in table.origins)])
        self.left_out = list(self._left_out(shared))
        self._out = np.zeros(len(table.body.rows), bool)
        self._out[[each.at for each in self.left_out if each.at is not None]] = True
        self.order = np.flatnonzero(self._kept(where))
        if sort and sort[0] < len(table.body.columns):
            self.order = self.order[
                np.argsort(_ranks(table.body.columns[sort[0]], falling=sort[1])[self.order], kind="stable")
            ]

    def _left_out(self, shared: Shared) -> Iterator[LeftOut]:
        for (file, title, body), start in zip(self.table.origins, self._starts.tolist(), strict=False):
            entries = shared.get(file, {}).get(title, {}).get("leave_out", [])
            for entry, (place, _) in zip(entries, find_rows([(title, body)], entries), strict=True):
                yield LeftOut(file, title, entry, start + place[1] if place else None)

    def _kept(self, where: Mapping[str, Any]) -> NDArray[np.bool_]:
        sheet = self.table.sheet
        source = replace(sheet.source, where=table_source("table", {"file": "", "where": where}).where)
        try:
            return rows_kept(replace(sheet, source=source), Notes())[0]
        except InputError:
            self.problem = "No row of this table is of what has been picked."
            return np.zeros(len(sheet.body.rows), bool)

    def page(self, start: int, count: int) -> list[list[Any]]:
        return self.described(self.order[max(start, 0) :][: min(count, MOST_ROWS)].tolist())

    def described(self, indexes: Iterable[int]) -> list[list[Any]]:
        """Each row's index, its number in the file, whether it is left out, and its cells."""
        body = self.table.body
        columns = body.columns[:MOST_COLUMNS]
        return [
            [at, str(body.rows[at]).partition(" of ")[0], bool(self._out[at]), [own.text(at)[:80] for own in columns]]
            for at in indexes
        ]

    def entries(self, indexes: Iterable[int]) -> Iterator[tuple[Origin, list[dict[str, Any]]]]:
        """What each sheet's `leave_out` must gain to leave these rows out."""
        wanted = np.unique([index for index in indexes if 0 <= index < len(self._out) and not self._out[index]])
        for origin, start, end in zip(self.table.origins, self._starts, self._starts[1:], strict=False):
            if rows := (wanted[(wanted >= start) & (wanted < end)] - start).astype(int).tolist():
                yield origin, entries_for(origin.title, origin.body, rows)

    def _measured(self, column: Column) -> tuple[str, NDArray[np.float64]] | None:
        """Its heading, and its values in the file's own unit."""
        sheet = self.table.sheet
        if (position := sheet.position(column.as_advice())) is None:
            return None
        parsed, header = sheet.parse(position, column.as_advice()), str(sheet.body.headers[position])
        if parsed.unit is None:
            return header, parsed.numbers()
        return f"{column.name.title()} ({parsed.unit.name})", parsed.numbers() / parsed.unit.factor

    @property
    def has_plot(self) -> bool:
        return all(self.table.sheet.find(column.as_advice()) for column in (LENGTH, WEIGHT))

    @functools.cached_property
    def plot(self) -> dict[str, Any]:
        """A fish is suspect by the lake report's own test, among the fish of its species that are shown."""
        from vitreus.survey.lake_report.model.screening import screen

        (across, lengths), (up, weights) = (self._measured(own) or ("", np.zeros(0)) for own in (LENGTH, WEIGHT))
        shown = np.sort(self.order[(lengths[self.order] > 0) & (weights[self.order] > 0)])
        sheet, names, species = self.table.sheet, [""], np.zeros(len(shown), int)
        if sheet.species is not None:
            parsed = sheet.parse(sheet.species, SPECIES)
            distinct, codes = np.unique([str(value or "") for value in parsed.values], return_inverse=True)
            names, species = distinct.tolist(), codes[parsed.cells.codes[shown]]
        suspect = np.zeros(len(shown), bool)
        for code in np.unique(species):
            own = shown[species == code]
            with np.errstate(all="ignore"):
                found = screen(lengths[own], weights[own], np.full(len(own), np.nan), np.inf, {})
            suspect[species == code] = found.bad_length | found.bad_weight
        every = -(-len(shown) // _MOST_POINTS) or 1
        drawn = suspect | self._out[shown] | (np.arange(len(shown)) % every == 0)
        shown = shown[drawn]
        return {
            "across": across,
            "up": up,
            "names": names,
            "index": shown.tolist(),
            "length": lengths[shown].round(3).tolist(),
            "weight": weights[shown].round(4).tolist(),
            "species": species[drawn].tolist(),
            "suspect": np.flatnonzero(suspect[drawn] & ~self._out[shown]).tolist(),
            "out": np.flatnonzero(self._out[shown]).tolist(),
        }


def _ranks(cells: Cells, *, falling: bool) -> NDArray[np.intp]:
    """As Excel sorts: numbers, then text, and blanks last either way."""

    def place(value: Any) -> tuple[int, float, str]:
        text = as_text(value)
        try:
            return 0, float(text.replace(",", ".")), ""
        except ValueError:
            return 1, 0, text.casefold()

    filled = [code for code, value in enumerate(cells.values) if not is_missing(value)]
    ranks = np.full(len(cells.values), len(cells.values))
    ranks[sorted(filled, key=lambda code: place(cells.values[code]), reverse=falling)] = np.arange(len(filled))
    return ranks[cells.codes]
