"""The categories of prey and the seasons, checked."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from vitreus.core.declarations.options import many
from vitreus.core.declarations.shapes import WHOLE, ByName, ListOf, Text

CATEGORIES = ByName(
    "category", ListOf(Text(("prey",))), "Its prey", help="Prey to merge under one name. The rest keep their own."
)
SEASONS = ByName("season", ListOf(WHOLE), "Its months, as numbers")


def _lists(value: object, example: str) -> dict[str, list[Any]]:
    if not isinstance(value, Mapping) or not value:
        raise ValueError(f"Write it like {example}.")
    lists = {str(name): many(items) for name, items in value.items()}
    every = [str(item).casefold() for items in lists.values() for item in items]
    if twice := [item for item in every if every.count(item) > 1]:
        raise ValueError(f"'{twice[0]}' is listed twice. Give it one place.")
    return lists


def check_categories(value: object) -> dict[str, list[str]]:
    return {name: list(map(str, prey)) for name, prey in _lists(value, '{ fish = ["perch", "goby"] }').items()}


def check_seasons(value: object) -> dict[str, list[int]]:
    seasons = _lists(value, "{ open = [5, 6, 7, 8, 9, 10], ice = [11, 12, 1, 2, 3, 4] }")
    if not all(month in range(1, 13) for months in seasons.values() for month in months):
        raise ValueError("List each season's months, as numbers from 1 to 12.")
    return seasons
