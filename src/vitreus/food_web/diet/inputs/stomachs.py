"""The amount of each prey in each fish."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.declarations.layout import DATE, Named
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError, suggest
from vitreus.core.groups import Groups, check_key_names
from vitreus.core.notes import Notes
from vitreus.core.wording import counted
from vitreus.food_web.diet.inputs.layouts import FISH, ITEMS
from vitreus.food_web.seasons import Seasons, add_seasons, season_among
from vitreus.tables.grouping import split
from vitreus.tables.labels import in_order
from vitreus.tables.reader import Loaded, cross_checking, note_misspellings

_EMPTY = ("empty", "none", "nothing", "mt", "empty stomach", "no food")
_MOST_GROUPS = 200


class Contents(NamedTuple):
    """`amounts` is (fish, prey), and the groups' positions are its rows."""

    prey: list[str]
    amounts: Floats
    groups: Groups


def read_stomachs(
    stomachs: Table,
    prey: Sequence[str],
    categories: Mapping[str, Sequence[str]],
    seasons: Seasons | None,
    by: list[str],
    notes: Notes,
) -> Contents:
    check_key_names(by, ["prey"])
    season = season_among(by)
    if seasons and not season:
        raise InputError('`seasons` has no effect unless `by` names "season". Add that.')
    groups = [Named("by", name, required=name != season, keeps_blanks=name == season) for name in by]
    columns = [Named("prey", name, "number", keeps_blanks=True) for name in prey]
    layout = FISH if prey else ITEMS
    if season:
        layout = replace(layout, columns=(*(each for each in layout.columns if each.name != "date"), DATE.optional()))
    with cross_checking(notes, (stomachs, layout.naming(*groups, *columns))) as [table]:
        for column in columns:
            table.fault(
                table.frame.index[table.frame[column.key] < 0], column.key, "an amount cannot be negative. Correct it."
            )
        if not prey:
            _check_items(table)
    order = add_seasons(table, f"by:{season}", seasons) if season else []
    if season and (lacking := int(table.frame[f"by:{season}"].isna().sum())):
        notes.warn("rows_left_out", f"{table.name}: left out {counted(lacking, 'row')} in no season.")
    frame = table.frame.dropna(subset=[each.key for each in groups])
    fish, amounts = _by_fish(frame, columns, table.name, notes) if prey else _by_item(frame, groups, table.name, notes)
    if fish.empty:
        raise InputError(f"{table.name} has no stomachs to use. Check its dates and amounts.")
    amounts = _merged(amounts, categories)
    found = split(fish, by)
    limits.within("groups", len(found.keys), _MOST_GROUPS, "Every pair is compared, so use fewer.")
    if order:  # Seasons run in the calendar's order, within whatever comes before them.
        before = [tuple(key[name] for name in by[: by.index(str(season))]) for key in found.keys]
        ranks = sorted(
            range(len(before)),
            key=lambda place: (before.index(before[place]), order.index(found.keys[place][str(season)])),
        )
        found = replace(
            found, keys=[found.keys[place] for place in ranks], positions=[found.positions[place] for place in ranks]
        )
    return Contents(list(amounts.columns), amounts.to_numpy(float), found)


def _check_items(table: Loaded) -> None:
    frame = table.frame
    frame["prey"] = frame["prey"].mask(frame["prey"].str.casefold().isin(_EMPTY))
    table.fault(
        frame.index[frame["prey"].notna() & frame["amount"].isna()],
        "amount",
        "the prey has no amount. Give one, if only a trace.",
    )
    table.fault(
        frame.index[frame["prey"].isna() & (frame["amount"] > 0)],
        "prey",
        'there is an amount of no prey. Name it, if only as "unidentified".',
    )


def _by_fish(
    frame: pd.DataFrame, columns: Sequence[Named], name: str, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    amounts = frame[[column.key for column in columns]].set_axis([column.name for column in columns], axis=1)
    # Where none is written as 0, a row of blanks is a stomach that was not opened.
    unopened = amounts.isna().all(axis=1) & bool((amounts == 0).to_numpy().any())
    if unopened.any():
        notes.warn(
            "rows_left_out",
            f"{name}: left out {counted(unopened.sum(), 'fish', 'fish')} with no amounts at all. Write 0 for an empty "
            f"stomach.",
        )
    if blank := int(amounts[~unopened].isna().to_numpy().sum()):
        (notes.warn if (amounts == 0).to_numpy().any() else notes.inform)(
            "blanks_are_zero", f"{name}: {counted(blank, 'blank amount')} taken as 0."
        )
    return frame[~unopened], amounts[~unopened].fillna(0)


def _by_item(
    frame: pd.DataFrame, groups: Sequence[Named], name: str, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Crews number their fish afresh at each lake and on each day, so those are part of a fish's name."""
    known = [own for own in ("date", "site", "species") if frame[own].notna().all()]
    fish = frame.groupby(["fish", *known, *(each.key for each in groups)]).ngroup().to_numpy()
    prey = in_order(frame["prey"].dropna().unique())
    count = int(fish.max(initial=-1)) + 1
    limits.within("fish times prey", count * len(prey), limits.ARRAY_VALUES, "Check the column of prey.")
    note_misspellings(name, frame["prey"], notes)
    amounts, eaten = np.zeros((count, len(prey))), frame["prey"].notna().to_numpy()
    np.add.at(
        amounts,
        (fish[eaten], pd.Index(prey).get_indexer(pd.Index(frame["prey"][eaten]))),
        frame["amount"][eaten].to_numpy(),
    )
    if amounts.any(axis=1).all():
        notes.warn(
            "no_empty_stomachs",
            f"{name} lists no empty stomach, so the share that were empty may be too low. If there were some, give "
            f'each a row with the prey "empty".',
        )
    return frame.iloc[np.unique(fish, return_index=True)[1]], pd.DataFrame(amounts, columns=prey)


def _merged(amounts: pd.DataFrame, categories: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    known, merged = {str(name).casefold() for name in amounts}, {}
    for category, members in categories.items():
        for member in members:
            if member.casefold() not in known:
                raise InputError(f"categories: there is no prey '{member}'. {suggest(member, map(str, amounts))}")
            merged[member.casefold()] = category
    merged = {name.casefold(): name for name in categories} | merged
    names = np.array([merged.get(str(name).casefold(), name) for name in amounts], object)
    return pd.DataFrame(
        {name: amounts.loc[:, names == name].sum(axis=1) for name in dict.fromkeys(names)}, index=amounts.index
    )
