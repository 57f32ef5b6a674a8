"""From a logger's readings through the day to one mean for each day."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tables.reader import Loaded

_CLOCK = r"(?<![\d:+-])(\d{1,2}):(\d\d)(?::(\d\d))?(?:[.,]\d+)? ?(?:([AP])\.?M)?"
_LONGEST_GAP = 6
"""Hours. A straight line across such a gap moves the day's mean by at most 5% of the daily cycle's amplitude."""


def hours_of(table: Loaded, stamps: pd.Series) -> pd.Series:
    """Each row's time of day, from its date as written or else from a column of times. NaN where there is none."""
    hours = _on_the_clock(stamps)
    serials = pd.to_numeric(stamps.str.replace(",", ".").where(stamps.str.fullmatch(r"\d{5}[.,]\d+")))
    hours = hours.fillna((serials % 1 * 24).round(3))
    if hours.nunique() > 1 or "time" not in table.headers:
        return hours.fillna(0)  # A workbook's midnight is just its date.
    times = table.frame["time"]
    numbers = pd.to_numeric(times.str.replace(",", "."), errors="coerce")
    if numbers.max() <= 1:  # A spreadsheet's fraction of a day.
        numbers = numbers * 24
    elif numbers.max() > 24:  # 1330
        numbers = (numbers // 100 + numbers % 100 / 60).where(numbers % 100 < 60)
    hours = _on_the_clock(times.str.upper()).fillna(numbers)
    return hours.where(hours.between(0, 24))


def _on_the_clock(texts: pd.Series) -> pd.Series:
    parts = texts.str.extract(_CLOCK)
    hour, minute, second = (parts[index].astype(float) for index in range(3))
    hour = hour.where(parts[3].isna(), hour % 12 + 12 * (parts[3] == "P"))
    return hour + minute / 60 + second.fillna(0) / 3600


def is_logged(frame: pd.DataFrame, days: list[str]) -> bool:
    """Whether most rows are of days that were read at several times. `days` are the columns that tell days apart."""
    return bool((frame.groupby(days)["hour"].transform("nunique") > 1).mean() > 0.5)


def check_times(table: Loaded, days: list[str]) -> None:
    frame = table.frame.dropna(subset="daily")
    untimed = frame["hour"].isna()
    table.fault(frame.index[untimed], "time", "there is no time of day. Write it like 13:30.")
    # Downloads that overlap repeat a reading exactly, and an hour comes twice on the night that the clocks go back.
    frame = frame[~untimed].drop_duplicates([*days, "hour", "daily"])
    dates = frame["date"].dt
    clocks_back = (dates.day_of_week == 6) & dates.month.isin([10, 11]) & frame["hour"].between(1, 3)
    table.fault(
        frame.index[frame.duplicated([*days, "hour"]) & ~clocks_back],
        "date",
        "the date and time are given more than once, with different temperatures. Keep one place or depth with "
        "`where`, or delete the wrong rows.",
    )


def daily_means(table: Loaded, days: list[str], notes: Notes) -> pd.DataFrame:
    """One row for each day whose readings go round the clock.

    A reading stands for half of the time to each of its neighbours, the day being taken as a circle. So readings that
    crowd into the afternoon count for no more than the afternoon.
    """
    frame = table.frame.dropna(subset="daily").drop_duplicates([*days, "hour", "daily"])
    frame = frame.sort_values([*days, "hour", "daily"])
    day = frame.groupby(days).ngroup()
    hours = frame["hour"].groupby(day)
    after = hours.shift(-1).fillna(hours.transform("first") + 24) - frame["hour"]
    before = after.groupby(day).shift(1).fillna(after.groupby(day).transform("last"))
    means = (frame["daily"] * (before + after) / 48).groupby(day).sum()
    # Two to four readings a day will do if they are spaced about evenly.
    whole = (after.groupby(day).max() <= np.clip(30 / hours.size(), _LONGEST_GAP, 12.5) + 0.1).to_numpy()
    if not whole.any():
        raise InputError(
            f"{table.name} has several readings a day, but no day's go round the clock, so their mean would be that "
            f"of only part of the day. Give readings at most {_LONGEST_GAP} hours apart, or each day's high and low."
        )
    daily = frame[~day.duplicated()].assign(daily=means.to_numpy())
    notes.inform(
        "daily_means",
        f"{table.name}: {counted(whole[day].sum(), 'reading')} were averaged over time to give the means of "
        f"{counted(whole.sum(), 'day')}.",
    )
    if not whole.all():
        dates = daily.loc[~whole, "date"].drop_duplicates().sort_values().dt.strftime("%Y-%m-%d")
        (notes.warn if whole.mean() < 0.8 else notes.inform)(
            "part_days",
            f"{table.name}: took as missing {counted((~whole).sum(), 'day')} with no reading for over {_LONGEST_GAP} "
            f"hours ({listed(dates, 5)}), since part of a day is warmer or colder than the whole.",
        )
    return daily[whole]
