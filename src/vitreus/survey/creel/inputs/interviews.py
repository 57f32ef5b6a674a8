"""The parties that were interviewed: how long they fished, and which of them give the catch rate."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted
from vitreus.survey.creel.inputs.layouts import ANGLERS
from vitreus.survey.creel.inputs.outliers import warn_of_outliers
from vitreus.tables.faults import rows_named
from vitreus.tables.reader import Loaded

_SHORTEST_UNFINISHED, _LONGEST_NIGHT = 0.5, 12
_CLOCK = re.compile(r"(?:.*[ t])?(\d\d?)(?:[:h](\d\d)(?::[\d:.]+)?)? ?(?:([ap])\.?m?\.?)?z?")


def settle_hours(table: Loaded, notes: Notes) -> None:
    """Give each row its trip's `hours`, and its party's `angler_hours`."""
    frame = table.frame
    _add_minutes(table, notes)
    if "start_time" in table.headers and (wanted := frame["hours"].isna() & frame["angler_hours"].isna()).any():
        frame["hours"] = frame["hours"].fillna(_from_times(table, wanted, notes))
    table.fault(
        frame.index[frame["hours"] < 0], "hours", "the hours are negative. If the trip ran past midnight, add 24."
    )
    table.fault(
        frame.index[frame["hours"] > 24],
        "hours",
        "the trip is over 24 hours long. Give one day's fishing, in hours, and not added up over the party.",
    )
    warn_of_outliers(table, frame["anglers"], "anglers in one party", notes)
    if "anglers" not in table.headers:
        if "angler_hours" not in table.headers:
            others = table.could_be(ANGLERS, by_name=True)
            notes.warn(
                "party_size_unknown",
                f"{table.name} has no column of anglers, so each interview was taken as one angler. If they are "
                "parties, the harvest is too high: "
                + (f"name it, as in {table.advice('columns', {'anglers': others[0]})}" if others else "add one."),
            )
        frame["anglers"] = 1.0
    frame["angler_hours"] = frame["angler_hours"].fillna(frame["hours"] * frame["anglers"])
    frame["hours"] = frame["hours"].fillna(frame["angler_hours"] / frame["anglers"].where(frame["anglers"] > 0, 1))
    _warn_of_days(table, notes)


def _add_minutes(table: Loaded, notes: Notes) -> None:
    """Whole hours beside minutes under 60 are two parts of one time. Other minutes say the same time again."""
    hours, minutes = table.frame["hours"], table.frame["minutes"]
    if "hours" in table.headers and not (hours % 1 > 0).any() and 0 < minutes.max() < 60:
        table.frame["hours"] = hours.add(minutes.where(minutes > 0) / 60, fill_value=0)
        notes.inform("minutes_added", f"{table.name}: '{table.headers['minutes']}' was added to the hours.")


def _warn_of_days(table: Loaded, notes: Notes) -> None:
    """A spreadsheet holds 2:30 as 0.104, and shows that once the cell loses its format."""
    hours = table.frame["hours"][table.frame["hours"] > 0]
    if hours.max() < 1 and hours.median() < _SHORTEST_UNFINISHED:
        notes.warn(
            "hours_suspect",
            f"{table.name}: no trip lasted as much as an hour. If these are a spreadsheet's fractions of a day, the "
            "harvest is 24 times too high: multiply them by 24, or write them like 2:30.",
        )


def _from_times(table: Loaded, wanted: pd.Series, notes: Notes) -> pd.Series:
    start, end, asked = (_clock(table, name, wanted) for name in ("start_time", "end_time", "interview_time"))
    # The end of an unfinished trip is only what the party intends.
    hours = end.mask((table.frame["trip"] == 0) & asked.notna()).fillna(asked) - start
    overnight = hours < 0
    doubtful = overnight & (hours + 24 > _LONGEST_NIGHT) & (start < 13)
    table.fault(
        hours.index[doubtful],
        "start_time",
        "the trip ends before it starts. Use the 24-hour clock, or write AM and PM.",
    )
    if overnight.any():
        notes.inform(
            "past_midnight",
            f"{table.name}: a trip that ends before it starts ({rows_named(hours.index[overnight], 5)}) was taken to "
            "run past midnight, and goes with its row's date. The effort covers only the periods that were counted.",
        )
    return hours % 24


def _clock(table: Loaded, name: str, wanted: pd.Series) -> pd.Series:
    """Hours since midnight, from 19:30, 7:30 PM, 1930, or a spreadsheet's fraction of a day."""
    texts = table.frame[name].where(wanted)
    distinct = texts.dropna().unique().tolist()
    military = any(text.isdecimal() and len(text) > 2 for text in distinct)

    def hours(text: str) -> float:
        if re.fullmatch(r"(\d{5}|0)[.,]\d{3,}|0[.,]\d+", text):
            return float(text.replace(",", ".")) % 1 * 24
        text = f"{text.zfill(4)[:-2]}:{text.zfill(4)[-2:]}" if military and text.isdecimal() else text.casefold()
        if not (found := _CLOCK.fullmatch(text[:60])):
            return np.nan
        hour, minute = int(found[1]), int(found[2] or 0)
        if hour > (12 if found[3] else 24) or minute > 59:
            return np.nan
        return (hour % 12 + 12 * (found[3] == "p") if found[3] else hour) + minute / 60

    read = texts.map({text: hours(text) for text in distinct}).astype(float)
    table.fault(texts.index[texts.notna() & read.isna()], name, "this is not a time of day. Write it like 19:30.")
    return read


def usable_parties(table: Loaded, parties: pd.DataFrame, trips: str, notes: Notes) -> pd.DataFrame:
    """Those that `trips` asks for, with `complete` true or false."""
    if "trip" not in table.headers:
        parties = parties.assign(trip=float(trips != "incomplete"))
        notes.inform(
            "trip_status_unknown",
            f"{table.name} does not say which trips were finished, and all were taken as "
            + ("unfinished." if trips == "incomplete" else 'finished. If they were not, set trips = "incomplete".'),
        )
    lacking = ~(parties["angler_hours"] > 0) | parties["trip"].isna()
    if lacking.any():
        (notes.warn if lacking.mean() > 0.1 else notes.inform)(
            "rows_left_out",
            f"{table.name}: left out {counted(lacking.sum(), 'interview')} with no hours, anglers or trip status "
            f"({rows_named(parties.index[lacking], 5)}). To use them, fill those in.",
        )
    parties = parties[~lacking].assign(complete=parties["trip"] == 1)
    long_enough = ~parties["complete"] & (parties["hours"] >= _SHORTEST_UNFINISHED - 1e-9)
    used = (parties["complete"] & (trips != "incomplete")) | (long_enough & (trips != "complete"))
    if not used.any():
        other = "incomplete" if trips == "complete" else "complete"
        fix = f'Set trips = "{other}".' if (long_enough | parties["complete"]).any() else "Check its hours."
        raise InputError(f'No interview in {table.name} can be used with trips = "{trips}". {fix}')
    if not used.all():
        why = {"complete": "unfinished", "incomplete": "finished, or under half an hour old"}
        notes.inform(
            "trips_left_out",
            f"The catch rates are from {counted(used.sum(), 'interview')}. The other {(~used).sum():,} are of trips "
            f"that were {why.get(trips, 'under half an hour old')}."
            + ' To use both kinds, set trips = "all".'
            * (trips != "all"),
        )
    return parties[used]
