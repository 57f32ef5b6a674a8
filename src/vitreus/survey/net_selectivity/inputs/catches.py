"""From the tables to the catch at each length in each mesh, with the meshes' efforts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from vitreus.biology.selectivity import NetCurve
from vitreus.core import limits
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table, TableSource, table_source
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.survey.fish_tables import each_fish_a_row, settle_tallies
from vitreus.survey.net_selectivity.inputs.layouts import CATCHES, MESHES
from vitreus.survey.net_selectivity.inputs.sizes import read_sizes
from vitreus.survey.net_selectivity.model import Catches
from vitreus.tables.grouping import named, with_named
from vitreus.tables.joins import respell
from vitreus.tables.reader import Loaded, cross_checking

_MOST_MESHES, _MOST_LENGTHS = 40, 1500


@dataclass(frozen=True)
class Settings:
    """`names` has every mesh of the tables, by its size. `listed` is the table `meshes`, under the `by` that it has."""

    curves: Sequence[NetCurve]
    names: Mapping[float, str]
    listed: pd.DataFrame | None
    seed: int


def read_catches(
    catches: TableSource, meshes: Table | None, by: By, notes: Notes
) -> tuple[Loaded, dict[float, str], pd.DataFrame | None]:
    """The catches, the meshes' names, and the meshes that were set."""
    groups = named("by", by)
    wanted = [(catches, with_named(CATCHES, *groups))]
    if meshes is not None:
        optional = (replace(group, required=False, keeps_blanks=True) for group in groups)
        wanted.append((table_source("meshes", meshes), with_named(MESHES, *optional)))
    with cross_checking(notes, *wanted) as tables:
        names = read_sizes(tables)
        table, *others = tables
        settle_tallies(table, notes)
        _check_counts(table)
    limits.within("meshes", len(names), _MOST_MESHES, "Check that the column holds mesh sizes.")
    if table.frame["size"].nunique() < 2:
        raise InputError(f"{table.name} has {_one_mesh(names[table.frame['size'].iloc[0]])}")
    if not others:
        return each_fish_a_row(table), names, None
    [nets] = others
    if unlisted := sorted(set(table.frame["size"]) - set(nets.frame["size"])):
        raise InputError(
            f"{nets.name} lacks the mesh {listed(names[size] for size in unlisted)} of {table.name}. List every mesh "
            "that was set, in the same unit, and in bar or in stretch measure as the catches are."
        )
    keys = [group.key for group in groups if group.key in nets.headers]
    for key in keys:
        if nets.frame[key].dtype == "str":
            respell(nets, key, list(table.frame[key].unique()))
    if "effort" not in nets.headers:
        if "effort" in table.headers:
            raise InputError(f"{table.name} has efforts, and {nets.name} has none. Give them in {nets.name}.")
        _warn_of_unread_effort(nets, notes)
    return each_fish_a_row(table), names, nets.frame[[*keys, "size", "effort"]].fillna({"effort": 1.0})


def _one_mesh(name: str) -> str:
    return (
        f"fish from only one mesh ({name}). Selectivity is found by comparing meshes that fished side by side: one "
        "mesh's catch cannot tell what the net misses from what the lake lacks. Add the other meshes' catches."
    )


def _check_counts(table: Loaded) -> None:
    counts = table.frame.get("catch", pd.Series(dtype=float)).dropna()
    if len(counts) > 20 and counts.is_unique and counts.max() - counts.min() < 2 * len(counts):
        raise InputError(
            f"{table.name}: the column '{table.headers['catch']}' would be the catch, but looks like a running number. "
            "If each row is one fish, rename it."
        )


def _warn_of_unread_effort(nets: Loaded, notes: Notes) -> None:
    if others := nets.could_be(nets.layout.columns[1]):
        notes.warn(
            "effort_assumed",
            f"Each row of {nets.name} was taken as the same effort. If '{others[0]}' is the effort, name it: "
            f"{nets.advice('columns', {'effort': others[0]})}",
        )


def catches_of(settings: Settings, rows: pd.DataFrame, notes: Notes) -> tuple[Catches, list[str]]:
    """One group's catches, and its meshes' names. Meshes are measured against the smallest of any group."""
    rows = rows if "catch" in rows else rows.assign(catch=1.0)
    efforts = _own_efforts(settings, rows, notes) if settings.listed is None else _listed(settings.listed, rows)
    efforts, rows = efforts[efforts > 0], rows[rows["catch"] > 0]
    if idle := sorted(set(rows["size"]) - set(efforts.index)):
        raise InputError(
            f"The mesh {listed(settings.names[size] for size in idle)} caught fish, and has no effort. Give its effort."
        )
    if rows.empty:
        raise AnalysisError("No fish were caught. Check the column of catches.")
    if rows["size"].nunique() < 2:
        raise AnalysisError(f"There are {_one_mesh(settings.names[rows['size'].iloc[0]])}")
    measured, sizes = rows["length"].to_numpy(), efforts.index.to_numpy(float)
    if len(np.unique(measured)) > _MOST_LENGTHS:
        measured = np.exp(np.round(np.log(measured) / 0.002) * 0.002)  # No board is read more finely.
    lengths, at = np.unique(measured, return_inverse=True)
    if len(lengths) < 3:
        raise AnalysisError("A selectivity curve needs fish of three lengths or more. Use narrower length classes.")
    counts = np.zeros((len(lengths), len(sizes)))
    np.add.at(counts, (at, np.searchsorted(sizes, rows["size"])), rows["catch"].to_numpy())
    catches = Catches(lengths, sizes / min(settings.names), efforts.to_numpy(float), counts)
    return catches, [settings.names[size] for size in sizes]


def _listed(meshes: pd.DataFrame, rows: pd.DataFrame) -> pd.Series:
    """A mesh with several rows, as for each set, has their sum."""
    for key in meshes.columns[:-2]:
        meshes = meshes[meshes[key].isna() | meshes[key].eq(rows[key].iloc[0])]
    return meshes.groupby("size")["effort"].sum()


def _own_efforts(settings: Settings, rows: pd.DataFrame, notes: Notes) -> pd.Series:
    efforts = rows.groupby("size")["effort"].agg(["min", "max"])
    if absent := [name for size, name in sorted(settings.names.items()) if size not in efforts.index]:
        notes.warn(
            "meshes_absent",
            f"The mesh {listed(absent)} has no rows, and was taken as not set. If it was set and caught none of these "
            "fish, the retention is wrong: list every mesh that was set in the table `meshes`.",
        )
    if (efforts["min"] < efforts["max"]).any():
        notes.warn(
            "effort_assumed",
            "The effort differs from row to row of one mesh, so it was taken to be each set's, with every mesh in "
            "every set. If some meshes were fished more than others, give each one's total in the table `meshes`.",
        )
    elif efforts["max"].notna().any():
        return efforts["max"].fillna(0)
    return pd.Series(1.0, efforts.index)
