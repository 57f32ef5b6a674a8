"""Matching a file's headers to the columns that an analysis asks for."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from vitreus.core.declarations.layout import COMMON, Column
from vitreus.core.units import Unit, find_unit

NAMED, EXACT, SYNONYM, STAND_IN, BARE_UNIT = range(5)
"""How a header matched, best first. NAMED is by the `columns` setting."""

# Words in brackets that change nothing. Any others might, as in "Abundance (thousands)".
_HARMLESS = re.compile(r"n|no|num|number|count|fish|tags|y|yrs?|years?|peryear|1yr|mf|[dmy]{4,8}|")


@functools.lru_cache(maxsize=4096)
def key(header: str) -> str:
    """A header without its case, accents, spacing or punctuation."""
    plain = unicodedata.normalize("NFKD", header.replace("%", "percent")).casefold()
    return "".join(character for character in plain if character.isalnum())


def words_of(header: str) -> list[str]:
    """A header's words in lower case, whether spaces, punctuation or capitals part them."""
    return [word.casefold() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W_]+", header[:200])]


@functools.lru_cache(maxsize=1024)
def _ranks(column: Column) -> dict[str, int]:
    groups = ((STAND_IN, column.stand_ins), (SYNONYM, column.synonyms), (EXACT, column.name.replace(",", "")))
    return {key(word): rank for rank, words in groups for word in words.split(",") if key(word)}


@functools.lru_cache(maxsize=4096)
def _splits(header: str) -> list[tuple[str, str]]:
    """The ways that a header may be a name followed by a unit or a remark."""
    patterns = (
        r"(.*?)\s*[(\[]\s*(?:in )?([^()\[\]]*)[)\]]",
        r"(.*?)(?:[\s_.,/-]+in)?[\s_.,/-]+([^\s_.,/-]+)\.?",
        r"(.*[a-z])([A-Z][A-Za-z]*)",
        r"(.*?)(mm|cm|kg|%|°[CF])",
    )
    if len(header) > 100:
        return []
    return [(found[1], found[2]) for pattern in patterns if (found := re.fullmatch(pattern, header))]


@functools.lru_cache(maxsize=4096)
def _stems(header: str) -> frozenset[str]:
    """Every name that `rank_of` could find in it. Most cells are data, and need not be tried against each column."""
    return frozenset({key(header)}).union(*(_stems(stem) for stem, _ in _splits(header) if stem != header))


def header_unit(header: str, quantity: str | None) -> Unit | None:
    words = [*(suffix for _, suffix in _splits(header)), header]  # A header may be only a unit, as `Acres` is.
    units = (find_unit(quantity, word) for word in words) if quantity else ()
    return next((unit for unit in units if unit), None)


def rank_of(header: str, column: Column) -> int | None:
    """How well a header names a column, or None if it does not."""
    ranks = _ranks(column)
    if key(header) in ranks:
        return ranks[key(header)]
    for stem, suffix in _splits(header):
        is_unit = column.quantity and find_unit(column.quantity, suffix)
        is_remark = header.endswith((")", "]")) and _HARMLESS.fullmatch(key(suffix))
        if key(stem) in ranks and (is_unit or is_remark):
            return ranks[key(stem)]
        if is_unit and header_unit(stem, column.quantity) == is_unit:  # A row of units under `weight_kg`.
            return rank_of(stem, column)
    return None


def positions_of(header: str, headers: Sequence[str]) -> list[int]:
    """Where a header that the user named is: as typed if possible, else loosely."""
    typed = [index for index, other in enumerate(headers) if other == " ".join(header.split())]
    loose = [index for index, other in enumerate(headers) if key(other) == key(header) != ""]
    # A header that was put together from two rows also answers to the text of its own cell.
    own = [index for index, other in enumerate(headers) if key(getattr(other, "own", "")) == key(header) != ""]
    return typed or loose or own


@dataclass(frozen=True)
class Match:
    """The headers that fit a column equally well. More than one is a question for the user."""

    positions: list[int]
    rank: int


def match_columns(columns: Sequence[Column], headers: Sequence[str], named: Mapping[str, str]) -> dict[str, Match]:
    """The best headers for each column that has any. A header serves only its best column."""
    matches = {
        column.name: Match(positions_of(named[column.name], headers), NAMED)
        for column in columns
        if column.name in named
    }
    ranks = {column.name: [_rank_among(header, column, headers) for header in headers] for column in columns}
    for rank in (EXACT, SYNONYM, STAND_IN, BARE_UNIT):
        taken = {position for match in matches.values() for position in match.positions}
        for name, each in ranks.items():
            positions = [index for index, found in enumerate(each) if found == rank and index not in taken]
            if positions and name not in matches:
                matches[name] = Match(positions, rank)
    # `Age` under each of two headings is a question, though neither header is known as a whole.
    taken = {position for match in matches.values() for position in match.positions}
    free = {index: getattr(header, "own", "") for index, header in enumerate(headers) if index not in taken}
    for column in columns:
        positions = [index for index, own in free.items() if own and rank_of(own, column) is not None]
        if len(positions) > 1 and column.name not in matches:
            matches[column.name] = Match(positions, SYNONYM)
    return {name: match for name, match in matches.items() if match.positions}


def _rank_among(header: str, column: Column, headers: Sequence[str]) -> int | None:
    rank = rank_of(header, column)
    if rank is not None or not column.bare_units:
        return rank
    unit = find_unit(str(column.quantity), header.strip("()[]"))
    is_month = key(header) == "mm" and any(key(other) in ("dd", "yy", "yyyy") for other in headers)
    return BARE_UNIT if unit and unit.name in column.bare_units.split(", ") and not is_month else None


class Vocabulary:
    """The headers that one might expect in a table. The row with the most of them is its header."""

    def __init__(self, columns: Iterable[Column], words: Iterable[str]) -> None:
        self._columns = list(dict.fromkeys([*columns, *COMMON.values()]))
        self._words = {key(word) for word in words} - {""}
        self._names = {name for column in self._columns for name in _ranks(column)}
        self._seen: dict[str, bool] = {}

    def count(self, row: Sequence[str]) -> int:
        return sum(self._knows(cell.strip()) for cell in set(row))

    def _knows(self, cell: str) -> bool:
        if cell not in self._seen:
            self._seen[cell] = 0 < len(cell) < 200 and (
                key(cell) in self._words
                or (
                    not self._names.isdisjoint(_stems(cell))
                    and any(rank_of(cell, c) is not None for c in self._columns)
                )
            )
        return self._seen[cell]
