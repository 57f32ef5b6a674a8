"""Releases and recoveries, read and checked against each other."""

from __future__ import annotations

import math
from collections.abc import Sequence

import pandas as pd

from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed, percent
from vitreus.tables.faults import rows_named
from vitreus.tables.grid import as_text
from vitreus.tables.grouping import named, with_named
from vitreus.tables.joins import respell
from vitreus.tables.reader import Loaded, cross_checking
from vitreus.tagging.fish import as_counts
from vitreus.tagging.layouts import DOUBLE_TAGS, FILLER

_LONGEST_AT_LIBERTY = 40
_MUCH_OF_SEASON, _MANY_RETURNS = 0.15, 10


def checked_counts(
    releases: Loaded,
    recoveries: Loaded,
    start: str | None,
    keys: Sequence[str],
    notes: Notes,
) -> tuple[Loaded, Loaded]:
    """Both tables as counts, each with the columns of `by` under their `keys`."""
    kinds = ["kind"] * ("kind" in releases.frame)
    tagged, caught = _counts_of(releases, recoveries, start, notes, [*keys, *kinds])
    for key in keys:
        if caught.frame[key].isna().all():
            raise InputError(f"{caught.name} has no column '{key.partition(':')[2]}', which `by` names. Add it.")
        if caught.frame[key].dtype == "str":
            respell(caught, key, list(tagged.frame[key].unique()))
    return tagged, caught


def read_fillers(table: Loaded, notes: Notes) -> None:
    """A filler has been read as 0, which is right only where no tag could have come back."""
    if table.sheet is None or "recovered" not in table.headers:
        return
    body, frame = table.sheet.body, table.frame
    cells = body.columns[body.headers.index(table.headers["recovered"])]
    filled = cells.test(lambda value: as_text(value) == FILLER)[table.kept]
    if not filled.any():
        return
    early = (frame["recovery_year"] < frame["release_year"]).to_numpy(bool)
    for year, rows in frame[filled & ~early].groupby("recovery_year"):
        table.fault(
            rows.index,
            None,
            f"the returns of {year} are {FILLER}, which can only fill the years before a release. Write the count, "
            "or 0 if there were none. If returns had stopped being collected, delete that year.",
        )
    notes.inform("filler_read", f"{table.name}: {FILLER} in the years before a release was taken as an empty cell.")


def _counts_of(
    releases: Loaded, recoveries: Loaded, start: str | None, notes: Notes, carried: Sequence[str]
) -> tuple[Loaded, Loaded]:
    """Both tables as counts, whichever form they came in. A return takes its `carried` columns from its release."""
    by_fish = ["tag" in table.frame for table in (releases, recoveries)]
    if all(by_fish):
        return as_counts(releases, recoveries, start, notes, carried)
    if any(by_fish):
        fish, counts = (releases, recoveries) if by_fish[0] else (recoveries, releases)
        raise InputError(f"{fish.name} has one row a fish, but {counts.name} has counts. Give both in the same form.")
    if start is not None:
        notes.inform("option_unused", "`season_start` was not used: tables of counts already give the year.")
    if releases.reading.form.startswith("MARK"):  # Its rows repeat only as its groups do.
        if not carried and releases.frame["year"].duplicated().any():
            notes.inform("groups_pooled", f'{releases.name}: its groups were pooled. For each apart, set by = "group".')
        return releases, recoveries
    for table, count in ((releases, "released"), (recoveries, "recovered")):
        frame = table.frame[table.frame[count] > 0]
        repeated = (
            frame.drop(columns=count).dropna(axis=1, how="all").apply(lambda column: column.astype(str).str.casefold())
        )
        # Rows that differ in their fate or gear are no copies.
        if table.sheet and len(table.kept) == len(table.frame):
            body, kept = table.sheet.body, table.kept[(table.frame[count] > 0).to_numpy()]
            for header, cells in zip(body.headers, body.columns, strict=True):
                if header not in table.headers.values() and len(cells.values) <= len(cells.codes) / 3:
                    repeated[f"other {header}"] = cells.codes[kept]
        if len(rows := frame.index[repeated.duplicated(keep=False)]):
            notes.warn(
                "rows_added_together",
                f"{table.name}: {rows_named(rows)} repeat one another in all but the count, and were added "
                "together. If one is a copy, delete it.",
            )
    return releases, recoveries


def check_cohorts(releases: Loaded, recoveries: Loaded, keys: Sequence[str]) -> None:
    """Record a fault for returns that cannot have happened. `keys` name a cohort in `releases`."""
    keys = ["kind"] * ("kind" in releases.frame) + list(keys)
    released = releases.frame.groupby(list(keys))["released"].sum().reset_index()
    caught = recoveries.frame[recoveries.frame["recovered"] > 0]
    early = caught[caught["recovery_year"] < caught["release_year"]]
    for row, first, second in zip(early.index, early["recovery_year"], early["release_year"], strict=True):
        recoveries.fault(
            [row],
            "recovery_year",
            f"a recovery in {first} comes before its release in {second}. Correct a year.",
        )
    if caught.empty:
        raise InputError(
            f"{recoveries.name} has no tag that came back. Check its counts, its tag numbers and any `where`."
        )
    if releases.faults.messages():
        return
    caught = caught[~caught.index.isin(recoveries.faults.rows(recoveries.headers.get("release_site")))]
    totals = {tuple(row[:-1]): row[-1] for row in released.itertuples(index=False)}
    for cohort, rows in caught.groupby([f"release_{key}" if key in ("site", "year") else key for key in keys]):
        name, available, returned = (
            " in ".join(map(str, cohort)),
            totals.get(cohort, 0),
            rows["recovered"].sum(),
        )
        if available == 0:
            years = [key[-1] for key, count in totals.items() if key[:-1] == cohort[:-1] and count]
            recoveries.fault(
                rows.index,
                "release_year",
                f"{releases.name} has no fish released for {name} (it has {listed(years) or 'none there'}). "
                "Correct the year, or add the release.",
            )
        elif returned > available:
            recoveries.fault(
                rows.index,
                "recovered",
                f"{returned:,.0f} tags came back from {name}, but {releases.name} has only {available:,.0f} "
                "released. Correct one of the counts.",
            )


def study_years(releases: Loaded, recoveries: Loaded, last_year: int | None, notes: Notes) -> range:
    """From the first release to the last year of returns. Whatever falls outside is noted."""
    tagged: pd.DataFrame = releases.frame[releases.frame["released"] > 0]
    caught = recoveries.frame
    first = int(tagged["year"].min())
    last = int(caught["recovery_year"].max()) if last_year is None else last_year
    if last < first:
        raise InputError(f"last_year = {last} is before the first release, in {first}. Give a later year.")
    if late := tagged["released"][tagged["year"] > last].sum():
        (notes.warn if last_year is None else notes.inform)(
            "releases_left_out",
            f"{releases.name}: left out {late:,.0f} fish released after {last}, the last year of returns. "
            "If a later season is complete, set `last_year`.",
        )
    if late := caught["recovered"][caught["recovery_year"] > last].sum():
        notes.inform("recoveries_left_out", f"{recoveries.name}: left out {late:,.0f} returns after {last}.")
    seen = set(caught["recovery_year"][caught["recovered"] > 0])
    if empty := [year for year in range(first, last + 1) if year not in seen]:
        notes.warn(
            "year_without_returns",
            f"No tag at all came back in {listed(empty)}, which is taken as a true zero. If returns were not "
            "collected then, or a year is mistyped, the estimates are wrong: correct it, or set `last_year`.",
        )
    if "day" in caught:
        _note_unfinished(caught, last, notes)
    return range(first, last + 1)


def _note_unfinished(caught: pd.DataFrame, last: int, notes: Notes) -> None:
    """A file that was made in mid-season lacks that season's later returns, and their fish seem to have died."""
    earlier, final = caught["day"][caught["recovery_year"] < last], caught["day"][caught["recovery_year"] == last]
    if earlier.empty or final.empty or caught["recovery_year"].max() > last:
        return
    later = int((earlier > final.max()).sum())
    # The chance that so many of the latest days would all be in other seasons, if the last were like them.
    chance = math.prod((len(earlier) - at) / (len(earlier) + len(final) - at) for at in range(later))
    if later > _MUCH_OF_SEASON * len(earlier) and chance < 0.01:
        notes.warn(
            "season_unfinished",
            f"The returns of {last} stop {counted(final.max() + 1, 'day')} into the season, and in other seasons "
            f"{percent(later / len(earlier))} came later than that. It was taken as complete, which makes survival too "
            f"low. If it is not, set last_year = {last - 1}.",
        )


def note_group_stopped(back: pd.DataFrame, last: int, notes: Notes) -> None:
    """The groups of `by` share their last year, though one lake's study may have ended before another's."""
    yearly = back.groupby("recovery_year")["recovered"].sum()
    if len(yearly) and (final := int(yearly.index[-1])) < last and yearly.iloc[-1] >= _MANY_RETURNS:
        notes.warn(
            "year_without_returns",
            f"{yearly.iloc[-1]:,.0f} tags came back in {final} and none from then to {last}, which is taken as a true "
            f"zero. If returns were no longer collected, survival is too low: fit this group alone, with `where` and "
            f"last_year = {final}.",
        )


def read_double_tags(table: Table | None, by: By, notes: Notes) -> Loaded | None:
    if table is None:
        return None
    with cross_checking(notes, (table, with_named(DOUBLE_TAGS, *named("by", by, required=False)))) as [double]:
        double.fault(
            double.frame.index[double.frame["years_at_liberty"] > _LONGEST_AT_LIBERTY],
            "years_at_liberty",
            "that is too long for years. Give the time from release in years, such as 0.5 for six months.",
        )
    note_shared(double, [column.key for column in named("by", by)], notes)
    return double


def of_group(table: Loaded, group: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """The rows of a further table that go with one group of `by`. Without the column, a table serves every group."""
    return rows_of_group(table.frame, group, [key for key in keys if key in table.headers])


def rows_of_group(frame: pd.DataFrame, group: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    for key in keys:
        frame = frame[frame[key].astype(str).str.casefold() == group[key].iloc[:1].astype(str).str.casefold().item()]
    return frame


def note_shared(table: Loaded, keys: Sequence[str], notes: Notes) -> None:
    if lacking := [key.partition(":")[2] for key in keys if key not in table.headers]:
        notes.inform(
            "table_shared", f"{table.name} has no {listed(lacking, last='or')}, so all of it serves each group."
        )
