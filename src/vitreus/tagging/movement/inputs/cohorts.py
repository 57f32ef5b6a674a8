"""The tag tables as arrays, with sites in alphabetical order whatever the order of the rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError, raise_together
from vitreus.core.groups import check_key_names
from vitreus.core.notes import Note, Notes
from vitreus.core.results.estimates import Row
from vitreus.core.results.result import Result
from vitreus.core.wording import counted
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.joins import positions, require_known, respell
from vitreus.tables.labels import in_order, misspelling_of
from vitreus.tables.reader import Loaded, cross_checking
from vitreus.tagging.layouts import HOMING, RECOVERIES, RELEASES, TELEMETRY
from vitreus.tagging.marks import HIGH_REWARD, read_marks
from vitreus.tagging.movement.inputs.live_fish import (
    check_homing,
    check_telemetry,
    homing_counts,
    linked_homing,
    tracked_counts,
)
from vitreus.tagging.options import Recording
from vitreus.tagging.programme import Programme, kinds_of, programme_of
from vitreus.tagging.records import (
    check_cohorts,
    checked_counts,
    note_group_stopped,
    note_shared,
    of_group,
    read_double_tags,
    read_fillers,
    rows_of_group,
    study_years,
)

_NEEDS_REPORTING = (
    "movement needs `reporting_prior`, the share of caught tags that are reported: returns alone cannot tell it from "
    "fishing. Give it, as in reporting_prior = { mean = 0.75, sd = 0.04 }, or mark high-reward tags in a column "
    "'reward'. Those count from `full_reporting_reward` up."
)


@dataclass(frozen=True)
class Cohorts:
    """A tagging study.

    Attributes
    ----------
    released : (year, site)
    recovered, observed : (years at liberty, release year, release site, recovery site)
        `observed` is true where a return could have been recorded.
    homing : (2, site)
        Live recaptures that had returned, and that had strayed. They count fish that never left if `homing_of_all`.
    tracked
        Telemetry, as `tracked_counts` gives it.
    by_kind
        `released` and `recovered`, with a first axis for the kinds of tag.
    """

    sites: list[str]
    years: list[int]
    released: Floats
    recovered: Floats
    observed: NDArray[np.bool_]
    homing: Floats
    homing_of_all: bool = False
    tracked: Floats | None = None
    by_kind: tuple[Floats, Floats] | None = None

    def returns_by_year(self) -> Floats:
        """Tags that came back, by (recovery year, recovery site)."""
        returns: Floats = self.moves_by_year().sum(axis=1)
        return returns

    def moves_by_year(self) -> Floats:
        """Tags that came back, by (recovery year, release site, recovery site)."""
        returns = np.zeros(self.recovered.shape[1:])
        for lag, counts in enumerate(self.recovered):
            returns[lag:] += counts[: len(returns) - lag]
        return returns


class Study(NamedTuple):
    """One group's part of the tables, and its notes. A group that cannot be fitted has the reason instead."""

    key: Row
    data: tuple[Cohorts, Programme] | InputError
    notes: list[Note]


class Tables(NamedTuple):
    releases: Table
    recoveries: Table
    homing: Table | Result | None = None
    telemetry: Table | None = None
    double_tags: Table | None = None


def read_studies(
    tables: Tables,
    recording: Recording,
    notes: Notes,
    *,
    season_start: str | None = None,
    known_sites: Sequence[str] = (),
    max_years_at_liberty: int | None = None,
    last_year: int | None = None,
    homing_of_all: bool = False,
    by: By = None,
) -> tuple[list[str], list[Study]]:
    """The sites, which all groups share, and each group."""
    keys, optional = [column.key for column in named("by", by)], named("by", by, required=False)
    check_key_names(many(by or []), ["site", "to_site", "year", *["fishery"] * (recording.reporting_by == "fishery")])
    further: dict[str, Any] = {"homing": (tables.homing, HOMING), "telemetry": (tables.telemetry, TELEMETRY)}
    further = {name: own for name, own in further.items() if own[0] is not None and not isinstance(own[0], Result)}
    wanted = [
        (tables.releases, with_named(RELEASES, *named("by", by))),
        (tables.recoveries, with_named(RECOVERIES, *optional)),
        *((table, with_named(layout, *optional)) for table, layout in further.values()),
    ]
    with cross_checking(notes, *wanted) as (tagged, caught, *others):
        read_fillers(caught, notes)
        read_marks(tagged, caught, recording, "fishery" if recording.reporting_by == "fishery" else None, notes)
        tagged, caught = checked_counts(tagged, caught, season_start, keys, notes)
        sites, live = _sites(tagged, caught, known_sites), dict(zip(further, others, strict=True))
        for name, table in live.items():
            (check_homing if name == "homing" else check_telemetry)(
                table, sites, f"{tagged.name} or {caught.name}", keys
            )
            note_shared(table, keys, notes)
        check_cohorts(tagged, caught, [*keys, "site", "year"])
    if len(sites) < 2:
        raise InputError(f"{tagged.name} and {caught.name} name only {sites[0]}. Movement needs two sites or more.")
    if double := read_double_tags(tables.double_tags, by, notes):
        live["double_tags"] = double
    years = study_years(tagged, caught, last_year, notes)
    limits.within(f"years from {years[0]} to {years[-1]}", len(years), limits.YEARS, "Check for a mistyped year.")

    returns = caught.frame.assign(lag=caught.frame["recovery_year"] - caught.frame["release_year"])
    returns = returns[returns["recovery_year"] <= years[-1]]
    longest = _longest_at_liberty(returns, max_years_at_liberty, years, caught.name, notes)
    caught = replace(caught, frame=returns[(returns["recovered"] > 0) & (returns["lag"] <= longest)])
    fix = "Merge sites, or lower max_years_at_liberty."
    limits.within("cells of recoveries", (longest + 1) * len(years) * len(sites) ** 2, limits.TAG_CELLS, fix)

    def study(key: Row, out: pd.DataFrame, own: Notes) -> tuple[Cohorts, Programme]:
        back, rows = rows_of_group(caught.frame, out, keys), {name: of_group(live[name], out, keys) for name in live}
        if back.empty:
            raise InputError("No tag came back. Check the recoveries, or pool this group with another.")
        if not recording.reporting_prior and HIGH_REWARD not in kinds_of(out).unique():
            raise InputError(_NEEDS_REPORTING)
        if by:
            note_group_stopped(back, years[-1], own)
        seasons = range(int(out["year"].min()), years[-1] + 1)
        programme = programme_of(out, back, rows.get("double_tags"), seasons, sites, recording, own)
        linked = isinstance(tables.homing, Result) and tables.homing
        homing = homing_counts(linked_homing(linked, sites, key, own) if linked else rows.get("homing"), sites)
        released, recovered, observed = _arrays(out, back, programme.kinds, seasons, sites, longest)
        tracked = tracked_counts(rows.get("telemetry"), sites, seasons, own)
        totals = (released.sum(axis=0), recovered.sum(axis=0), observed)
        return Cohorts(sites, list(seasons), *totals, homing, homing_of_all, tracked, (released, recovered)), programme

    studies = []
    for key, out in split(tagged.frame[(tagged.frame["released"] > 0) & (tagged.frame["year"] <= years[-1])], by):
        own = Notes() if by else notes
        try:
            studies.append(Study(key, study(key, out, own), own.items if by else []))
        except InputError as error:
            if not by:
                raise
            studies.append(Study(key, error, []))
    if all(isinstance(each.data, InputError) for each in studies):
        raise_together(str(each.data) for each in studies)
    return sites, studies


def _arrays(
    out: pd.DataFrame, back: pd.DataFrame, kinds: Sequence[str], years: range, sites: Sequence[str], longest: int
) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """Releases and returns by kind of tag, and the cells in which a return could have been recorded."""
    index, lags = partial(positions, sites), np.arange(min(longest + 1, len(years)))
    shape = (len(lags), len(years), len(sites), len(sites))
    released, recovered = np.zeros((len(kinds), *shape[1:3])), np.zeros((len(kinds), *shape))
    cohort = (positions(kinds, kinds_of(out)), out["year"].to_numpy(int) - years[0], index(out["site"]))
    np.add.at(released, cohort, out["released"].to_numpy())
    when = (positions(kinds, kinds_of(back)), back["lag"].to_numpy(int), back["release_year"].to_numpy(int) - years[0])
    where = (index(back["release_site"]), index(back["recovery_site"]))
    np.add.at(recovered, when + where, back["recovered"].to_numpy())
    in_study = lags[:, None] + np.arange(len(years)) < len(years)
    return (
        released,
        recovered,
        np.broadcast_to(in_study[:, :, None, None] & (released.sum(axis=0) > 0)[:, :, None], shape).copy(),
    )


def _sites(tagged: Loaded, caught: Loaded, confirmed: Sequence[str]) -> list[str]:
    """Every site. A name that looks like a typo for another is a fault, unless it is confirmed."""
    release_sites = in_order(tagged.frame["site"].unique())
    found_at = in_order(caught.frame["recovery_site"].unique())
    sites = in_order({name.casefold(): name for name in (*found_at, *release_sites)}.values())
    limits.within("sites", len(sites), limits.SITES, "Merge neighbouring sites, or check the site column.")
    respell(caught, "recovery_site", sites)
    require_known(caught, "release_site", release_sites, tagged.name)

    named = pd.concat([tagged.frame["site"], caught.frame["recovery_site"], caught.frame["release_site"]])
    uses = named.value_counts()
    fish = tagged.frame.groupby("site")["released"].sum()
    found = set(caught.frame["recovery_site"])
    trusted = {name.casefold() for name in confirmed}
    for site in sites:
        if site.casefold() in trusted or (site in fish and (site in found or fish[site] == 0)):
            continue
        # Of two names alike, the one that is used less is the typo.
        commoner = [other for other in sites if uses[other] >= uses[site] or (other in fish and site not in fish)]
        if near := misspelling_of(site, commoner):
            table, column = (tagged, "site") if site in fish else (caught, "recovery_site")
            table.fault(
                table.frame.index[table.frame[column] == site],
                column,
                f"'{site}' looks like a misspelling. Did you mean '{near}'? "
                f'If it is a site of its own, set known_sites = ["{site}"].',
            )
    return sites


def _longest_at_liberty(returns: pd.DataFrame, wanted: int | None, years: range, name: str, notes: Notes) -> int:
    lags = returns["lag"][returns["recovered"] > 0]
    longest = min(int(returns["lag"].max()) if wanted is None and len(lags) else wanted or 0, len(years) - 1)
    if not (lags <= longest).any():
        raise InputError(f"No return in {name} is within last_year and max_years_at_liberty. Raise one of them.")
    if late := returns["recovered"][returns["lag"] > longest].sum():
        notes.inform(
            "recoveries_left_out",
            f"{name}: left out {late:,.0f} returns that came more than {counted(longest, 'year')} after release.",
        )
    return longest
