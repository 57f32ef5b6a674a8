"""Rows of captures: a tag, when it was caught, and perhaps where."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core.declarations.layout import Named
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tables.assumptions.evidence import plain
from vitreus.tables.faults import rows_named
from vitreus.tables.headers import key
from vitreus.tables.reader import Loaded, note_misspellings
from vitreus.tables.roles import TRAITS, role_of
from vitreus.tagging.live_recapture.inputs import occasions
from vitreus.tagging.live_recapture.inputs.histories import CAUGHT, MISSED
from vitreus.tagging.live_recapture.inputs.study import Occasions, Study, deaths, unused_columns

_NO_TAG = r"0+|-\d{1,3}|LOST|UNK(NOWN)?|UNREAD(ABLE)?"
_WAS_CAUGHT = re.compile(r"(is|was)?(caught|captured?|detect(ed|ion)?|seen|observed|encounter(ed)?|present)(yn)?")
_NEXT_SPAWNING = 0.75
"""Years after tagging from which a recapture is at a later spawning."""


class Timing(NamedTuple):
    """`when` is our name for the column that orders the captures."""

    when: str
    period: str
    unit: str
    intervals: Sequence[float] | None


def column_of_time(table: Loaded) -> str:
    frame = table.frame
    if "occasion" not in frame:
        return "date" if "date" in frame else "year"
    if frame["year"].isna().any() or frame["year"].nunique() < 2:
        return "occasion"
    # Occasions that start afresh each year are the nights of a season. Those that match the years add nothing.
    afresh = frame.groupby("occasion")["year"].nunique().max() > 1
    return "year" if afresh or frame["occasion"].nunique() == frame["year"].nunique() else "occasion"


def settle_captures(table: Loaded, groups: Sequence[Named], popan: bool, notes: Notes) -> pd.DataFrame:
    """The tagged rows in order of time, with `fish` as a number, `lost`, and each fish's groups on all its rows."""
    when = column_of_time(table)
    frame = table.frame.assign(lost=deaths(table)).sort_values([when, "site"], kind="stable")
    if when == "date":
        table.fault(
            frame.index[frame["date"].dt.year < 1000], "date", "the date has no year. Write it like 2013-04-28."
        )
    codes, tags = pd.factorize(frame["tag"])
    tagged = np.append(~np.asarray(tags.str.fullmatch(_NO_TAG), bool), False)[codes]
    if not tagged.any():
        table.faults.check()
        raise InputError(f"{table.name} has no tags, so no fish can be followed. Add them.")
    if untagged := int((~tagged).sum()):
        (notes.warn if popan else notes.inform)(
            "untagged_fish",
            f"{table.name}: left out {counted(untagged, 'row')} with no tag ({rows_named(frame.index[~tagged], 5)})."
            + " POPAN takes every fish caught to be tagged, so abundance is too low by about their share of the new "
            'fish. The analysis abundance can count them, with method = "jolly_seber".' * popan,
        )
    frame = _in_groups(table, frame.assign(fish=codes)[tagged], groups, notes)
    if frame["lost"].any():
        died = frame[when].where(frame["lost"]).groupby(frame["fish"]).transform("min")
        table.fault(
            frame.index[(frame[when] > died).fillna(False)],
            "tag",
            "an earlier row has this fish as dead. Correct one of them; or, if the tag was used again, rename it.",
        )
    note_misspellings(table.name, frame["site"].dropna(), notes)
    _check_tags(table, frame, when, notes)
    _check_misses(table, frame, when, notes)
    return frame


def _in_groups(table: Loaded, frame: pd.DataFrame, groups: Sequence[Named], notes: Notes) -> pd.DataFrame:
    """A fish belongs where it was first recorded. Parted by a change of site or a blank sex, it would seem to die."""
    places = [
        group.key
        for group in groups
        if not TRAITS.search(key(group.name)) and role_of(group.name) not in ("year", "season")
    ]
    repeated = int((np.bincount(frame["fish"]) > 1).sum())
    if places:
        own = frame.groupby(["fish", *places], dropna=False, sort=False).ngroup()
        shared = frame.dropna(subset=places).drop_duplicates(["fish", *places])["fish"].value_counts() > 1
        if shared.sum() > max(repeated / 2, 5):
            frame = frame.assign(fish=own)
            notes.warn(
                "tags_shared",
                f"{table.name}: {counted(shared.sum(), 'tag is', 'tags are')} in more than one group, so each group "
                "was taken to number its own fish. If they are fish that moved, survival is too low: take `by` out.",
            )
    for group in groups:
        first = frame.groupby("fish")[group.key].transform("first")
        if changed := frame["fish"][(frame[group.key].notna() & (frame[group.key] != first)).to_numpy(bool)].nunique():
            notes.inform(
                "group_at_tagging",
                f"'{group.name}' changes between the captures of {counted(changed, 'fish', 'fish')}. Each fish was "
                "grouped by its first.",
            )
        frame = frame.assign(**{group.key: first})
        if lacking := frame["fish"][first.isna()].nunique():
            notes.inform("rows_left_out", f"{table.name}: left out {lacking:,} fish with no {group.name}.")
            frame = frame[first.notna()]
    if frame.empty:
        table.faults.check()
        raise InputError(f"{table.name}: no fish has a value in every column that `by` names. Fill them in.")
    return frame


def _check_tags(table: Loaded, frame: pd.DataFrame, when: str, notes: Notes) -> None:
    again = frame[frame.duplicated(["fish", when], keep=False)]
    if again.empty:
        return
    same = again.groupby(["fish", when]).agg(tag=("tag", "first"), rows=("tag", "size"), sites=("site", "nunique"))
    many_rows = same["rows"] > (2 if when == "date" else 20)
    if len(suspect := same["tag"][many_rows | ((same["sites"] > 1) & (when == "date"))].unique()):
        notes.warn(
            "tag_suspect",
            f"{table.name}: tag {listed(sorted(suspect), 3)} is on many rows, or at two sites, on the same {when}, and "
            "counted as one fish. If it stands for no tag, empty those cells; if for two fish, number them apart.",
        )


def _check_misses(table: Loaded, frame: pd.DataFrame, when: str, notes: Notes) -> None:
    """Histories stacked into a long table also have rows for the times that a fish was not caught."""
    all_last = frame["fish"][frame[when] == frame[when].max()].nunique() == frame["fish"].nunique() > 9
    for column in unused_columns(table):
        if len(column.cells.values) > 4 or not (all_last or _WAS_CAUGHT.fullmatch(key(column.header))):
            continue
        yes, no = ([own for own in column.labels if own.casefold() in words] for words in (CAUGHT, MISSED))
        if yes and no:
            notes.warn(
                "misses_as_captures",
                f"{table.name}: {column.holds()}, but every row was taken as a capture. If some are of fish that were "
                "not caught, survival is far too high: leave them out with "
                f"{table.advice('where', {column.header: plain(yes[0])})}",
            )
            return


def study_of(timing: Timing, has_sites: bool, frame: pd.DataFrame, notes: Notes) -> Study:
    if timing.when == "date":
        own, place = occasions.of_dates(frame["date"], timing.period, timing.unit)
        _check_length(frame["date"], place, own, notes)
    else:
        own, place = occasions.of_numbers(frame[timing.when], are_years=timing.when == "year")
        if timing.intervals is not None:
            own = own._replace(times=occasions.from_intervals(timing.intervals, len(own.times)))
    fish, tags = pd.factorize(frame["fish"])
    seen = np.zeros((len(tags), len(own.times)), bool)
    seen[fish, place] = True
    lost = np.bincount(fish, frame["lost"], len(tags)) > 0
    homing = _homing(frame["site"], fish, place, own, timing) if has_sites else None
    return Study(own, seen, np.ones(len(tags)), lost, homing)


def _check_length(dates: pd.Series, place: NDArray[np.intp], own: Occasions, notes: Notes) -> None:
    """The models take each sample to be an instant."""
    if len(own.times) < 2:
        return
    days = dates.to_numpy("datetime64[D]").astype(float)
    middle = np.bincount(place, days) / np.bincount(place)
    # Captures spread evenly over half of the interval have this SD.
    if np.std(days - middle[place]) > 0.5 / 12**0.5 * np.median(np.diff(middle)) > 10:
        notes.warn(
            "not_instant",
            "Each occasion's captures are spread over much of the time to the next, so fish have unequal times in "
            "which to die and survival is rough. Keep one short season of each year with `where`, or set "
            'period = "month".',
        )


def _homing(
    sites: pd.Series, fish: NDArray[np.intp], place: NDArray[np.intp], own: Occasions, timing: Timing
) -> pd.DataFrame:
    """A fish counts once at each later occasion. If it was then at several sites, it is shared among its captures."""
    site, names = pd.factorize(sites)
    first = np.unique(fish, return_index=True)[1][fish]
    later = (place > place[first]) & (site >= 0) & (site[first] >= 0)
    if timing.unit == "year":
        later &= own.times[place] - own.times[place[first]] >= _NEXT_SPAWNING
    elif timing.when == "date":
        later[:] = False  # The study is of one season.
    rows = pd.DataFrame({"site": site[first], "fish": fish, "occasion": place, "home": site == site[first]})[later]
    visits = rows.groupby(["site", "fish", "occasion"])["home"].mean()
    each = visits.groupby(["site", "fish"]).agg(home="sum", recaptures="size").reset_index()
    return each.assign(site=names[each["site"]])
