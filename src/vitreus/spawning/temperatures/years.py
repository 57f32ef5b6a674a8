"""Each year's temperatures, from 1 January, and the gaps in them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Array, Floats
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.spawning.dates import day_and_month


class Weather(NamedTuple):
    """One year's readings, on these days of the year, as far as its first long gap. `long_gap` names that."""

    year: int
    days: Array
    temperatures: Floats
    long_gap: str

    @property
    def last_day(self) -> int:
        return int(self.days.max(initial=0))

    @property
    def filled(self) -> int:
        """How many days before the last have no reading."""
        return self.last_day - len(self.days)


def years_of(frame: pd.DataFrame, max_gap: int) -> dict[int, Weather]:
    found = {}
    known = frame.dropna(subset="daily").sort_values("date")
    for label, rows in known.groupby(known["date"].dt.year):
        year, days, values = int(str(label)), rows["date"].dt.day_of_year.to_numpy(), rows["daily"].to_numpy()
        gaps, gap = np.diff(days, prepend=0) - 1, ""
        if len(long := np.flatnonzero(gaps > max_gap)):
            first = long[0]
            gap = f"{day_and_month(year, days[first] - gaps[first])} to {day_and_month(year, days[first] - 1)} {year}"
            days, values = days[:first], values[:first]
        found[year] = Weather(year, days, values, gap)
    return found


def note_filled(years: Iterable[Weather], notes: Notes) -> None:
    if filled := [each for each in years if each.filled]:
        many = any(each.filled > 0.2 * each.last_day for each in filled)
        which = listed(f"{counted(each.filled, 'day')} in {each.year}" for each in filled)
        (notes.warn if many else notes.inform)(
            "gaps_filled",
            f"Days with no temperature were filled from the days either side: {which}.",
        )
