"""The groups of `by`. Sites and taxa are always estimated apart, so they divide nothing further."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import DATE, Layout, Named
from vitreus.core.errors import InputError
from vitreus.core.groups import Groups, check_key_names
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.food_web.seasons import add_seasons, season_among
from vitreus.tables.faults import rows_named
from vitreus.tables.grouping import levels_of, split
from vitreus.tables.reader import Loaded


def with_groups(layout: Layout, by: Sequence[str]) -> Layout:
    season = season_among(by)
    if season:
        layout = replace(layout, columns=(*layout.columns, DATE.optional()))
    return layout.naming(*(Named("by", name, required=name != season, keeps_blanks=True) for name in by))


def already_apart(table: Loaded, by: Sequence[str], taxon_header: str | None, notes: Notes) -> dict[str, str]:
    """Those of `by` that name the column of sites or of taxa, and which of the two each is."""
    ours = {table.headers.get("site"): "site", table.headers["taxon"]: "taxon", taxon_header: "taxon"}
    found = {name: ours[header] for name in by if (header := table.headers.get(f"by:{name}")) and header in ours}
    if found:
        notes.inform(
            "always_apart",
            f"Each taxon is always estimated apart at each site, so {listed(map(repr, found))} in `by` changes no "
            f"number. Sites are still compared, and each taxon keeps its site's baselines.",
        )
    return found


def groups_of(table: Loaded, frame: pd.DataFrame, by: Sequence[str], shared: Collection[str], notes: Notes) -> Groups:
    """A sample of a `shared` taxon, a baseline or a source, that is blank in a column serves all of its groups."""
    check_key_names(by, ["site", "taxon", "source", "length"])
    if not by:
        return split(frame, by)
    if season := season_among(by):
        add_seasons(table.with_rows(frame), f"by:{season}")
    columns = frame[[f"by:{name}" for name in by]]
    blank = columns.isna().any(axis=1).to_numpy()
    lent = blank & frame["taxon"].isin(shared).to_numpy()
    if blank.all():
        raise InputError(f"{table.name} has no row with a value for {listed(by)}. Fill it in, or take it out of `by`.")
    if (lost := blank & ~lent).any():
        (notes.warn if lost.mean() > 0.5 else notes.inform)(
            "rows_left_out",
            f"{table.name}: left out {counted(lost.sum(), 'row')} with no {listed(by, last='or')} "
            f"({rows_named(frame.index[lost].sort_values(), 5)}).",
        )
    if lent.any():
        notes.inform(
            "samples_shared",
            f"{table.name}: {counted(lent.sum(), 'sample')} of {listed(frame['taxon'][lent].unique())} with no "
            f"{listed(by, last='or')} served every group. So the groups' errors are not independent.",
        )
    groups, whole, spare = split(frame[~blank], by), np.flatnonzero(~blank), np.flatnonzero(lent)
    values = {name: _as_keys(columns[f"by:{name}"].iloc[spare]) for name in by}
    positions = []
    for key, own in zip(groups.keys, groups.positions, strict=True):
        fits = [all(values[name][row] in (None, key[name]) for name in by) for row in range(len(spare))]
        positions.append(np.sort(np.r_[whole[own], spare[np.array(fits, bool)]]))
    return Groups(by, frame, groups.keys, positions)


def _as_keys(column: pd.Series) -> list[object]:
    """Each value as a group's key has it, or None."""
    levels, codes = levels_of(column.dropna())
    known = iter(codes)
    return [levels[next(known)] if present else None for present in column.notna()]
