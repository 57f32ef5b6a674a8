"""The season of each sample, for a `by` that names it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from vitreus.core.errors import InputError

if TYPE_CHECKING:
    from vitreus.tables.reader import Loaded

Seasons = Mapping[str, Sequence[int]]
# Those of Herbst (2015), chapter 3, "Stomach content analyses".
SEASONS = {"spring": [4, 5, 6], "summer": [7, 8, 9], "fall and winter": [10, 11, 12, 1, 2, 3]}


def season_among(by: Sequence[str]) -> str | None:
    return next((name for name in by if name.casefold() == "season"), None)


def add_seasons(table: Loaded, key: str, seasons: Seasons | None = None) -> list[str]:
    """Fill the column `key` from the dates. Returns the seasons' order, or nothing if the table has its own."""
    if key in table.headers and not seasons:
        return []
    if "date" not in table.headers:
        raise InputError(f"{table.name} has no column of seasons or dates, which `by` needs. Add one.")
    names = {month: name for name, months in (seasons or SEASONS).items() for month in months}
    table.frame[key] = table.frame["date"].dt.month.map(names).astype("str")
    return list(seasons or SEASONS)
