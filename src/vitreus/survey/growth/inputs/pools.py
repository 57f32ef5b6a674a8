"""The groups that borrow from one another, and each one's aged fish."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from vitreus.core.declarations.layout import SEX, SITE, SPECIES, YEAR
from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.spelling import by_also
from vitreus.core.errors import InputError
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import counted, listed
from vitreus.survey.fish_checks import FishChecks
from vitreus.survey.growth.inputs.samples import Settings, aged_fish
from vitreus.survey.growth.model.curves import Sample
from vitreus.survey.retention import Retention
from vitreus.tables.grouping import split
from vitreus.tables.headers import rank_of
from vitreus.tables.labels import SEXES
from vitreus.tables.reader import Loaded
from vitreus.tables.roles import role_of
from vitreus.tables.species import is_fish_name

FEWEST_GROUPS = 3


class Pools(NamedTuple):
    """Groups are pooled with those that share their `kinds`: the columns of `by` that give a species or a sex."""

    groups: Groups
    kinds: list[str]
    checks: FishChecks

    @property
    def pooled(self) -> list[str]:
        return [name for name in self.groups.by if name not in self.kinds]

    def members(self) -> list[tuple[Row, list[int]]]:
        """Each pool's key, and the places of its groups."""
        found: dict[tuple[object, ...], list[int]] = {}
        for place, key in enumerate(self.groups.keys):
            found.setdefault(tuple(key[name] for name in self.kinds), []).append(place)
        return [(dict(zip(self.kinds, values, strict=True)), places) for values, places in found.items()]


class Member(NamedTuple):
    """One group's aged fish, and the retention that their weights came from."""

    sample: Sample
    retention: Retention | None


def check_poolable(models: Sequence[str], compare: str | None, fraction: float, by: By) -> None:
    opening = 'pooling = "partial"'
    if not by:
        raise InputError(f'{opening} fits many groups together. Name their column, as in by = "lake"')
    if compare:
        raise InputError(f"{opening} makes no tests between groups. Take out `compare`, and set {by_also(by, compare)}")
    if list(models) != ["von_bertalanffy"]:
        raise InputError(f"{opening} fits von Bertalanffy's curve only. Take out `model`.")
    if fraction < 1:
        raise InputError(f"{opening} makes no refits to subsets of the fish. Take out `fraction`.")


def pools_of(table: Loaded, by: By, notes: Notes) -> Pools:
    groups = split(table.frame, by)
    values = groups.outline()
    pools = Pools(groups, [name for name in many(by) if _is_a_kind(name, values[name])], FishChecks.of(table))
    if not pools.pooled:
        raise InputError(
            f"Species and sexes are never pooled, and `by` names only {listed(pools.kinds)}. Add the column of lakes "
            "or years to it, or take out `pooling`."
        )
    if (most := max(len(places) for _, places in pools.members())) < FEWEST_GROUPS:
        raise InputError(too_few_groups(most))
    if kinds := [name for name in pools.kinds if len(set(values[name])) > 1]:
        notes.inform("pooled_apart", f"Groups were pooled only with others of the same {listed(kinds)}.")
    varied = [name for name in pools.pooled if len(set(values[name])) > 1]
    waters = [name for name in varied if rank_of(name, SITE) is not None or role_of(name) == "lake"]
    repeated = waters and len(set(values[waters[0]])) < len(pools.members()[0][1])
    if repeated and any(rank_of(name, YEAR) is not None for name in varied):
        notes.warn(
            "groups_related",
            f"Each {listed(varied)} was taken as a population of its own. One water's years are more alike than that, "
            "so "
            f'the intervals for the region are too narrow. For the region, use by = "{waters[0]}"',
        )
    return pools


def too_few_groups(count: int) -> str:
    return (
        f"Pooling learns how much groups differ, which takes {FEWEST_GROUPS} or more with aged fish, and here there "
        f"{'is' if count == 1 else 'are'} {counted(count, 'group')}. Take out `pooling`, to fit each on its own."
    )


def _is_a_kind(name: str, values: Sequence[object]) -> bool:
    """By its header, or else by its values. Lakes too are named Bass and Pike."""
    if rank_of(name, SPECIES) is not None or rank_of(name, SEX) is not None:
        return True
    if rank_of(name, SITE) is not None or role_of(name):
        return False
    words = {str(value).casefold() for value in values}
    sexes = {SEXES.get(word) for word in words}
    return 2 * sum(map(is_fish_name, words)) > len(words) or (len(words) <= 3 and {"female", "male"} <= sexes)


def member_of(settings: Settings, checks: FishChecks, fish: pd.DataFrame, notes: Notes) -> Member:
    checks.check(fish, notes)
    retention = settings.nets.for_fish(fish) if settings.nets else None
    aged = aged_fish(fish, settings, retention, notes)
    return Member(Sample.of(*(aged[name].to_numpy(float) for name in ("age", "length", "weight"))), retention)
