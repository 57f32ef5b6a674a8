"""The declaration of `diet`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Annotated, Any

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Check, Many, Replicates, Seed, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.food_web.diet.layouts import ITEMS

_SEASONS = {"spring": [4, 5, 6], "summer": [7, 8, 9], "fall and winter": [10, 11, 12, 1, 2, 3]}


def _lists(value: object, example: str) -> dict[str, list[Any]]:
    if not isinstance(value, Mapping) or not value:
        raise ValueError(f"Write it like {example}.")
    lists = {str(name): many(items) for name, items in value.items()}
    every = [str(item).casefold() for items in lists.values() for item in items]
    if twice := [item for item in every if every.count(item) > 1]:
        raise ValueError(f"'{twice[0]}' is listed twice. Give it one place.")
    return lists


def _check_categories(value: object) -> dict[str, list[str]]:
    return {name: list(map(str, prey)) for name, prey in _lists(value, '{ fish = ["perch", "goby"] }').items()}


def _check_seasons(value: object) -> dict[str, list[int]]:
    seasons = _lists(value, "{ open = [5, 6, 7, 8, 9, 10], ice = [11, 12, 1, 2, 3, 4] }")
    if not all(month in range(1, 13) for months in seasons.values() for month in months):
        raise ValueError("List each season's months, as numbers from 1 to 12.")
    return seasons


@analysis
def diet(
    stomachs: Annotated[Table, ITEMS],
    *,
    prey: Many[str] | None = None,
    categories: Annotated[Mapping[str, Sequence[str]] | None, Check(_check_categories)] = None,
    seasons: Annotated[Mapping[str, Sequence[int]] | None, Check(_check_seasons)] = None,
    replicates: Replicates = 1000,
    by: By = None,
    seed: Seed = 1,
) -> Plan:
    """Summarise stomach contents, and the overlap between groups' diets.

    Parameters
    ----------
    stomachs
        One row a prey item, with a row whose prey is "empty" or blank for each empty stomach. Or, with prey, one
        row a fish. An amount is a weight, a volume or a count, but one of these throughout.
    prey
        In a table of one row a fish, the columns that hold each prey's amount.
    categories
        Prey to merge, as { fish = ["perch", "goby"] }. The rest keep their names.
    seasons
        Each season's months. Without it, spring is April to June, summer July to September, and the rest
        fall and winter.
    replicates
        How many times the bootstrap resamples the fish.
    by
        Columns, such as site or species, whose groups are each summarised and compared. With dates, it may name season.
    """
    from vitreus.food_web.diet.composition import summarise_diets
    from vitreus.food_web.diet.reading import read_stomachs

    notes = Notes()
    contents = read_stomachs(stomachs, many(prey or []), categories or {}, seasons, _SEASONS, many(by or []), notes)
    return Plan(partial(summarise_diets, contents, replicates, seed, notes), notes)
