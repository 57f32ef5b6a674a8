"""The tag tables of `brownie`, in any of their forms, as one long table in groups."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.faults import rows_named
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.joins import respell
from vitreus.tables.reader import Loaded, Wanted, cross_checking
from vitreus.tagging.layouts import MATRIX, POOLED_RECOVERIES, POOLED_RELEASES
from vitreus.tagging.records import check_cohorts, counts_of, study_years


class Settings(NamedTuple):
    instantaneous: bool
    choices: Sequence[Mapping[str, str]]
    reporting: float | None
    retention: float


def read_returns(
    releases: Table | None,
    recoveries: Table | None,
    matrix: Table | None,
    start: str | None,
    last_year: int | None,
    by: By,
    notes: Notes,
) -> Groups:
    """Rows of release_year with released, or with recovery_year and recovered; and last_year."""
    keys = [column.key for column in named("by", by)]
    wanted: list[Wanted]
    if releases is not None and recoveries is not None and matrix is None:
        wanted = [
            (releases, with_named(POOLED_RELEASES, *named("by", by))),
            (recoveries, with_named(POOLED_RECOVERIES, *named("by", by, required=False))),
        ]
    else:
        wanted = [(table, with_named(MATRIX, *named("by", by))) for table in (releases, matrix) if table is not None]
        if recoveries is not None or len(wanted) != 1:
            raise InputError(
                "brownie needs either `releases` and `recoveries`, or one `matrix`. Give one or the other."
            )

    with cross_checking(notes, *wanted) as tables:
        tagged, caught = _of_matrix(tables[0], keys, notes) if len(tables) == 1 else tables
        tagged, caught = counts_of(tagged, caught, start, notes, carried=keys)
        for key in keys:
            if caught.frame[key].isna().all():
                raise InputError(f"{caught.name} has no column '{key.partition(':')[2]}', which `by` names. Add it.")
            if caught.frame[key].dtype == "str":
                respell(caught, key, list(tagged.frame[key].unique()))
        prefixed = caught.with_rows(caught.frame.assign(**{f"release_{key}": caught.frame[key] for key in keys}))
        check_cohorts(tagged, prefixed, [*keys, "year"])
    years = study_years(tagged, caught, last_year, notes)
    limits.within(f"years from {years[0]} to {years[-1]}", len(years), limits.YEARS, "Check for a mistyped year.")
    out = tagged.frame[[*keys, "year", "released"]].rename(columns={"year": "release_year"})
    back = caught.frame[[*keys, "release_year", "recovery_year", "recovered"]]
    rows = [
        out[(out["released"] > 0) & (out["release_year"] <= years[-1])],
        back[(back["recovered"] > 0) & (back["recovery_year"] <= years[-1])],
    ]
    return split(pd.concat(rows).assign(last_year=years[-1]), by)


def _of_matrix(table: Loaded, keys: list[str], notes: Notes) -> tuple[Loaded, Loaded]:
    frame = table.frame
    if not frame["recovery_year"].isin(frame["release_year"]).any():
        raise InputError(
            f"{table.name}: the headers give recovery years {listed(frame['recovery_year'].unique(), 4)}, but the "
            f"releases are in {listed(frame['release_year'].unique(), 4)}. End each header in its year, written the "
            f"same way."
        )
    if len(blank := frame.index[frame["recovered"].isna() & (frame["recovery_year"] >= frame["release_year"])]):
        notes.warn(
            "blank_returns",
            f"{table.name}, {rows_named(blank)}: blank cells from the release year on were taken as 0. Write 0 if so.",
        )
    # A wide row has become many, and a long table repeats a release in each of its rows.
    stacked = frame.index.has_duplicates
    once = frame[~frame.index.duplicated()] if stacked else frame.drop_duplicates([*keys, "release_year", "released"])
    tagged = replace(table, frame=once[[*keys, "release_year", "released"]].rename(columns={"release_year": "year"}))
    return tagged, table.with_rows(frame.drop(columns="released").fillna({"recovered": 0}))


def as_matrix(frame: pd.DataFrame) -> tuple[range, Floats, Floats]:
    """One group's years, releases, and returns as (release year, recovery year)."""
    years = range(int(frame["release_year"].min()), int(frame["last_year"].iloc[0]) + 1)
    out, back = frame.dropna(subset="released"), frame.dropna(subset="recovered")
    if back.empty:
        raise AnalysisError("No tag came back. Check the recoveries, or pool this group with another.")
    if len(years) < 2:
        raise AnalysisError("Survival needs two years of returns, and there is one. Add the next year's.")
    released, returned = np.zeros(len(years)), np.zeros((len(years), len(years)))
    np.add.at(released, out["release_year"].to_numpy(int) - years[0], out["released"].to_numpy())
    cells = tuple(back[name].to_numpy(int) - years[0] for name in ("release_year", "recovery_year"))
    np.add.at(returned, cells, back["recovered"].to_numpy())
    return years, released, returned
