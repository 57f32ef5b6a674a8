"""The tag tables of `brownie`, in any of their forms, as one long table in groups."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.faults import rows_named
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.reader import Loaded, Wanted, cross_checking
from vitreus.tagging.layouts import MATRIX, POOLED_RECOVERIES, POOLED_RELEASES, RECORDED_MATRIX, with_recovery_site
from vitreus.tagging.marks import HIGH_REWARD, MARKS, RELEASED, read_marks
from vitreus.tagging.options import Recording
from vitreus.tagging.programme import Programme, kinds_of, programme_of
from vitreus.tagging.records import (
    check_cohorts,
    checked_counts,
    note_group_stopped,
    of_group,
    read_fillers,
    study_years,
)

NEEDS_REPORTING = (
    'model = "instantaneous" needs `reporting_rate`: returns alone cannot tell it from fishing. Or give '
    "`reporting_prior`, or a column 'reward' with high-reward tags."
)


class Settings(NamedTuple):
    """`recorded` are the columns of `marks` that the tables have, and `by` the keys of the columns of `by`."""

    instantaneous: bool
    choices: Sequence[Mapping[str, str]]
    retention: float
    average: bool
    recording: Recording
    double_tags: Loaded | None
    recorded: Sequence[str]
    by: Sequence[str]

    @property
    def plain(self) -> bool:
        """Whether there is nothing to the study but counts, and perhaps a known reporting rate."""
        given = self.recording
        return not (
            self.recorded
            or self.double_tags is not None
            or given.reporting_prior
            or given.reporting_varies != "none"
            or given.release_mortality
            or given.initial_retention not in (None, 1)
            or given.natural_mortality
            or given.natural_mortality_blocks
            or given.mixing_year
            or given.tag_loss
        )

    @property
    def keys(self) -> list[str]:
        """The key columns of the estimates."""
        return [*(name for name in ("site", "fishery") if name == self.recording.reporting_varies), "year"]

    @property
    def blocks(self) -> bool:
        given = self.recording.natural_mortality
        dated = isinstance(given, Mapping) and "sd" not in given and len(given) > 1
        return dated or bool(self.recording.natural_mortality_blocks)

    def by_year(self, rate: str, choice: Mapping[str, str]) -> bool:
        """Whether a model gives a rate for each year, if only because it follows from others that change."""
        survival, capture = (choice[name] == "year" for name in ("survival_by", "recovery_by"))
        reporting = self.recording.reporting_varies == "year"
        tags_outlast_fish = "outcome" in self.recorded or self.double_tags is not None or self.recording.tag_loss
        # In Brownie's form, it is the share of the tags that are caught which is constant.
        share = capture or (self.blocks if self.instantaneous else survival and bool(tags_outlast_fish))
        return {
            "survival": capture or self.blocks if self.instantaneous else survival,
            "recovery_rate": capture or reporting or self.blocks,
            "first_year_recovery_rate": capture or reporting,
            "exploitation": share,
            "release_rate": capture if self.instantaneous else share,
            "fishing_mortality": capture,
            "first_year_fishing_mortality": capture,
        }.get(rate, False)


class Group(NamedTuple):
    """`released` is (kind, year), and `returned` (kind, release year, recovery year).

    A plain study has no `programme`. One is `scaled` if something tells its reporting rate.
    """

    years: range
    released: Floats
    returned: Floats
    programme: Programme | None
    scaled: bool


def read_returns(
    releases: Table | None,
    recoveries: Table | None,
    matrix: Table | None,
    start: str | None,
    last_year: int | None,
    by: By,
    notes: Notes,
    recording: Recording | None = None,
) -> Groups:
    """Rows of release_year with released, or with recovery_year and recovered; and last_year.

    With `recording`, they also have the columns of `marks`. Without it, fates and rewards get a warning.
    """
    keys = [column.key for column in named("by", by)]
    sender = {"site": "recovery_site", "fishery": "fishery"}.get(recording.reporting_varies if recording else "")

    def of_returns(*layouts: Layout) -> list[Layout]:
        return [with_recovery_site(own) if sender == "recovery_site" else own for own in layouts]

    wanted: list[Wanted]
    if releases is not None and recoveries is not None and matrix is None:
        wanted = [
            (releases, with_named(POOLED_RELEASES, *named("by", by))),
            (recoveries, with_named(of_returns(*POOLED_RECOVERIES), *named("by", by, required=False))),
        ]
    else:
        layouts = with_named(of_returns(RECORDED_MATRIX if recording else MATRIX), *named("by", by))
        wanted = [(table, layouts) for table in (releases, matrix) if table is not None]
        if recoveries is not None or len(wanted) != 1:
            raise InputError(
                "brownie needs either `releases` and `recoveries`, or one `matrix`. Give one or the other."
            )

    with cross_checking(notes, *wanted) as tables:
        read_fillers(tables[-1], notes)
        if recording:
            read_marks(tables[0], tables[-1], recording, sender, notes)
        tagged, caught = _of_matrix(tables[0], keys, sender, notes) if len(tables) == 1 else tables
        tagged, caught = checked_counts(tagged, caught, start, keys, notes)
        check_cohorts(tagged, caught, [*keys, "year"])
    years = study_years(tagged, caught, last_year, notes)
    limits.within(f"years from {years[0]} to {years[-1]}", len(years), limits.YEARS, "Check for a mistyped year.")
    out = tagged.frame.filter([*keys, "kind", "year", "released"]).rename(columns={"year": "release_year"})
    back = caught.frame.filter([*keys, *MARKS, "release_year", "recovery_year", "recovered"])
    rows = [
        out[(out["released"] > 0) & (out["release_year"] <= years[-1])],
        back[(back["recovered"] > 0) & (back["recovery_year"] <= years[-1])],
    ]
    return split(pd.concat(rows).assign(last_year=years[-1]), by)


def group_of(frame: pd.DataFrame, settings: Settings, notes: Notes) -> Group:
    years, released, returned = as_matrix(frame)
    options = settings.recording
    if settings.by:
        note_group_stopped(frame.dropna(subset="recovered"), years[-1], notes)
    if settings.plain:
        return Group(years, released[None], returned[None], None, bool(options.reporting_rate))
    out, back = frame.dropna(subset="released"), frame.dropna(subset="recovered")
    scaled = bool(options.reporting_rate or options.reporting_prior) or HIGH_REWARD in kinds_of(out).unique()
    if settings.instantaneous and not scaled:
        raise InputError(NEEDS_REPORTING)
    if not scaled and "outcome" in back and (let_go := back["recovered"][back["outcome"] == RELEASED].sum()):
        notes.warn(
            "fates_unused",
            f"Of {back['recovered'].sum():,.0f} returns, {let_go:,.0f} are of fish that were released, but all were "
            "taken as killed, which makes survival too low. Allowing for them needs the share of tags that are "
            "reported: set `reporting_rate` or `reporting_prior`.",
        )
        back, options = back.drop(columns="outcome"), replace(options, release_mortality=None)
    if not settings.instantaneous:
        options = replace(options, natural_mortality=0.0)  # Survival takes its place.
    double = None if settings.double_tags is None else of_group(settings.double_tags, frame, settings.by)
    programme = programme_of(out, back, double, years, None, options, notes)
    of_kinds = [_counts(out[kinds_of(out) == kind], back[kinds_of(back) == kind], years) for kind in programme.kinds]
    released, returned = map(np.array, zip(*of_kinds, strict=True))
    return Group(years, released, returned, programme, scaled)


def _of_matrix(table: Loaded, keys: list[str], sender: str | None, notes: Notes) -> tuple[Loaded, Loaded]:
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
    cohort = [*keys, *["kind"] * ("kind" in frame), "release_year"]
    parts = [name for name in dict.fromkeys(["fate", "fishery", sender]) if name in table.headers]
    stacked = frame.index.has_duplicates
    once = frame[~frame.index.duplicated()] if stacked else frame.drop_duplicates([*cohort, *parts, "released"])
    if parts:
        # So does each fate or fishery that has rows of its own.
        once = once.assign(released=once.groupby([*cohort, *parts], dropna=False)["released"].transform("sum"))
        table.fault(
            once.index[once.groupby(cohort)["released"].transform("nunique") > 1],
            "released",
            f"the number tagged differs with '{table.headers[parts[0]]}'. Give the whole release in each of its rows.",
        )
        once = once.drop_duplicates(cohort)
    tagged = replace(table, frame=once[[*cohort, "released"]].rename(columns={"release_year": "year"}))
    return tagged, table.with_rows(frame.drop(columns="released").fillna({"recovered": 0}))


def as_matrix(frame: pd.DataFrame) -> tuple[range, Floats, Floats]:
    """One group's years, releases, and returns as (release year, recovery year)."""
    years = range(int(frame["release_year"].min()), int(frame["last_year"].iloc[0]) + 1)
    out, back = frame.dropna(subset="released"), frame.dropna(subset="recovered")
    if back.empty:
        raise AnalysisError("No tag came back. Check the recoveries, or pool this group with another.")
    if len(years) < 2:
        raise AnalysisError("Survival needs two years of returns, and there is one. Add the next year's.")
    return years, *_counts(out, back, years)


def _counts(out: pd.DataFrame, back: pd.DataFrame, years: range) -> tuple[Floats, Floats]:
    released, returned = np.zeros(len(years)), np.zeros((len(years), len(years)))
    np.add.at(released, out["release_year"].to_numpy(int) - years[0], out["released"].to_numpy())
    cells = tuple(back[name].to_numpy(int) - years[0] for name in ("release_year", "recovery_year"))
    np.add.at(returned, cells, back["recovered"].to_numpy())
    return released, returned
