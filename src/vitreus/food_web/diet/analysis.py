"""The declaration of `diet`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import ByOrSeason, Check, Columns, Replicates, Seed, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.food_web.diet.inputs.layouts import ITEMS
from vitreus.food_web.diet.inputs.options import CATEGORIES, SEASONS, check_categories, check_seasons


@analysis
def diet(
    stomachs: Annotated[Table, ITEMS],
    *,
    prey: Columns | None = None,
    categories: Annotated[Mapping[str, Sequence[str]] | None, Check(check_categories, CATEGORIES)] = None,
    seasons: Annotated[Mapping[str, Sequence[int]] | None, Check(check_seasons, SEASONS)] = None,
    replicates: Replicates = 1000,
    by: ByOrSeason = None,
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
    from vitreus.food_web.diet.inputs.stomachs import read_stomachs
    from vitreus.food_web.diet.results import summarise_diets

    notes = Notes()
    contents = read_stomachs(stomachs, many(prey or []), categories or {}, seasons, many(by or []), notes)
    return Plan(partial(summarise_diets, contents, replicates, seed, notes), notes)
