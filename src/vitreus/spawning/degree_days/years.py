"""Each year's weather, day by day from 1 January, with its gaps filled."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed


class Weather(NamedTuple):
    """One year, as far as its last reading or its first long gap. `warmth` is each day's degrees above the base."""

    year: int
    temperature: Floats
    warmth: Floats
    filled: int
    long_gap: str


def date_of(year: int, day: float) -> datetime.date:
    return datetime.date(year, 1, 1) + datetime.timedelta(days=round(day) - 1)


def spoken(year: int, day: float) -> str:
    date = date_of(year, day)
    return f"{date.day} {date:%B}"


def years_of(frame: pd.DataFrame, base: float, max_gap: int) -> dict[int, Weather]:
    found = {}
    known = frame.dropna(subset="daily").sort_values("date")
    for label, rows in known.groupby(known["date"].dt.year):
        year, days, values = int(str(label)), rows["date"].dt.day_of_year.to_numpy(), rows["daily"].to_numpy()
        gaps, gap = np.diff(days, prepend=0) - 1, ""
        if len(long := np.flatnonzero(gaps > max_gap)):
            first = long[0]
            gap = f"{spoken(year, days[first] - gaps[first])} to {spoken(year, days[first] - 1)} {year}"
            days, values = days[:first], values[:first]
        every = np.arange(1, days.max(initial=0) + 1)
        series = [
            np.interp(every, days, own) if len(days) else np.zeros(0) for own in (values, np.maximum(values - base, 0))
        ]
        found[year] = Weather(year, series[0], series[1], len(every) - len(days), gap)
    return found


def note_filled(years: Iterable[Weather], notes: Notes) -> None:
    if filled := [each for each in years if each.filled]:
        many = any(each.filled > 0.2 * len(each.warmth) for each in filled)
        which = listed(f"{counted(each.filled, 'day')} in {each.year}" for each in filled)
        (notes.warn if many else notes.inform)(
            "gaps_filled",
            f"Days with no temperature were filled from the days either side: {which}.",
        )
