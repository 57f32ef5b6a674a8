"""Tables of one row a fish, turned into the counts that the models use."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed, percent
from vitreus.tables.faults import rows_named
from vitreus.tables.reader import Loaded
from vitreus.tagging.seasons import spelt

# Tagging often begins some weeks before the fishery opens. Those fish belong to the coming season.
_EARLY_TAGGING = pd.Timedelta(days=92)
_MANY_LATE = 0.1


def as_counts(
    releases: Loaded, recoveries: Loaded, start: str | None, notes: Notes, carried: Sequence[str]
) -> tuple[Loaded, Loaded]:
    """Both tables with the columns of counts. Each fish keeps its row, as a count of one."""
    tagged, caught = (_first_records(table, notes) for table in (releases, recoveries))
    caught = _known_tags(caught, tagged, releases.name, recoveries.name, notes)
    if start is None:
        start = _default_start(tagged, caught, notes)
    if "date" in tagged:
        tagged["year"] = _release_season(tagged["date"], start, notes)
        _note_late_tagging(_days_in(tagged, start), start, notes)
    release = tagged.reset_index().set_index("tag").loc[caught["tag"]].set_axis(caught.index)
    if "date" in caught:
        caught["year"] = _season(caught["date"], start)
        caught["day"] = _days_in(caught, start)
    when = "date" if "date" in tagged and "date" in caught else "year"
    for row in caught.index[caught[when] < release[when]]:
        times = [str(table.loc[row, when]).removesuffix(" 00:00:00") for table in (caught, release)]
        recoveries.fault(
            [row],
            when,
            f"tag {caught.loc[row, 'tag']} was recovered ({times[0]}) before its release ({times[1]}, "
            f"{releases.name} row {release.loc[row, 'row']}). Correct one of the two, or delete this row.",
        )
    returns = {
        "release_site": release["site"],
        "release_year": release["year"],
        "recovery_site": caught["site"],
        "recovery_year": caught["year"].clip(lower=release["year"]),
        "recovered": 1.0,
    } | {name: release[name] for name in carried}
    returns |= {name: caught[name] for name in ("outcome", "sender", "day") if name in caught}
    return (
        replace(releases, frame=tagged.assign(released=1.0)),
        replace(recoveries, frame=pd.DataFrame(returns), headers={"recovery_site": recoveries.headers.get("site", "")}),
    )


def _first_records(table: Loaded, notes: Notes) -> pd.DataFrame:
    frame = table.frame if "site" in table.frame else table.frame.assign(site="")
    when = "date" if "date" in frame else "year"
    if when == "date" and (yearless := frame["date"].dt.year < 1000).any():
        table.fault(frame.index[yearless], "date", "the date has no year. Write it like 2013-04-28.")
        table.faults.check()
    frame = frame.sort_values([when, "site"], kind="stable")
    repeated = frame.duplicated("tag")
    if repeated.any():
        shared = frame[frame.duplicated("tag", keep=False)]
        earliest = shared[shared[when] == shared.groupby("tag")[when].transform("first")]
        for tag, rows in earliest[earliest.groupby("tag")["site"].transform("nunique") > 1].groupby("tag"):
            table.fault(rows.index, "tag", f"tag {tag} is at two sites on the same {when}. Keep the right row.")
        notes.warn(
            "repeated_tags",
            f"{table.name}: left out {counted(repeated.sum(), 'row')} repeating an earlier record of the same "
            f"tag ({listed(frame['tag'][repeated].unique(), 5)}; {rows_named(frame.index[repeated], 5)}). "
            "If these are different fish, give them different tag numbers.",
        )
    return frame[~repeated].copy()


def _known_tags(
    caught: pd.DataFrame, tagged: pd.DataFrame, releases: str, recoveries: str, notes: Notes
) -> pd.DataFrame:
    known = caught["tag"].isin(tagged["tag"])
    if known.all():
        return caught
    unknown = caught["tag"][~known]
    zeros = unknown.str.lstrip("0").isin(tagged["tag"].str.lstrip("0")).any()
    fix = "Check the numbers."
    if zeros:
        fix = "Some differ from released tags only by leading zeros: save both columns as text."
    if not known.any():
        raise InputError(f"No tag in {recoveries} (such as {unknown.iloc[0]}) is in {releases}. {fix}")
    notes.warn(
        "unknown_tags",
        f"{recoveries}: left out {counted(len(unknown), 'tag')} of {len(caught):,} that {releases} does not "
        f"have ({listed(unknown, 5)}; {rows_named(unknown.index, 5)}). If they are this study's fish, "
        f"fishing mortality is too low. {fix}",
    )
    return caught[known].copy()


def _default_start(tagged: pd.DataFrame, caught: pd.DataFrame, notes: Notes) -> str:
    month = int(tagged["date"].dt.month.min()) if "date" in tagged else 1
    start = f"{month:02d}-01"
    if "date" in caught:
        notes.inform(
            "season_start_assumed",
            f"Each season was taken to begin on {spelt(start)}"
            f"{', in the earliest month of tagging' if 'date' in tagged else ''}. Set `season_start` to change it.",
        )
    return start


def _season(dates: pd.Series, start: str) -> pd.Series:
    early = dates.dt.month * 100 + dates.dt.day < int(start.replace("-", ""))
    seasons: pd.Series = (dates.dt.year - early).astype("Int64")
    return seasons


def _release_season(dates: pd.Series, start: str, notes: Notes) -> pd.Series:
    seasons = _season(dates + _EARLY_TAGGING, start)
    if early := int((seasons != _season(dates, start)).sum()):
        notes.inform(
            "tagged_before_season",
            f"{counted(early, 'fish', 'fish')} tagged in the three months before {spelt(start)} "
            "counted in the season that was about to begin.",
        )
    return seasons


def _days_in(frame: pd.DataFrame, start: str) -> pd.Series:
    """Days from the start of each row's season to its date."""
    starts = {year: pd.Timestamp(f"{year}-{start}") for year in frame["year"].unique()}
    days: pd.Series = (frame["date"] - pd.to_datetime(frame["year"].map(starts))).dt.days
    return days


def _note_late_tagging(days: pd.Series, start: str, notes: Notes) -> None:
    if (share := (days > _EARLY_TAGGING.days).mean()) > _MANY_LATE:
        notes.warn(
            "tagged_in_season",
            f"{percent(share)} of the fish were tagged over three months after {spelt(start)}, but all were taken to "
            "be at large from that day, which makes mortality too low. Set `season_start` to when most were tagged, "
            "or give each time of tagging its own analysis.",
        )
