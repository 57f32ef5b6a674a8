"""When each sample was taken: from dates, from the columns' headers, or from `intervals`."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.tagging.live_recapture.inputs.study import STEP, Occasions, check_size

SEASON_GAP = 60
"""Days with no capture that part two seasons."""
_LONGEST_SEASON, _MOST_DAYS = 200, 40
_MOST_SKIPPED = 3
_DAYS = {"day": 1, "week": 7, "month": 365.25 / 12}
_YEAR = re.compile(r"(?:.*\D)?((?:19|20)\d\d)(?:\.0)?\D*")
_DATE = re.compile(r"\D*((?:19|20)\d\d)[-./_](\d\d?)[-./_](\d\d?)")
_NUMBERED = re.compile(r"\D*(\d{1,3})")


def in_years(dates: pd.Series) -> Floats:
    """The same day of two years is a whole number apart, leap years or not."""
    day = dates.dt.day_of_year - (dates.dt.is_leap_year & (dates.dt.month > 2))
    return np.asarray(dates.dt.year + (day - 1) / 365, float)


def time_of_header(header: str) -> float:
    """The year, date or number in a header such as y1998, 2019-04-12 or occ3. Blank if there is none."""
    if found := _DATE.fullmatch(header):
        return float(in_years(pd.to_datetime(pd.Series(["-".join(found.groups())]), errors="coerce"))[0])
    found = _YEAR.fullmatch(header) or _NUMBERED.fullmatch(header)
    return float(found[1]) if found else np.nan


def of_columns(headers: Sequence[str], intervals: Sequence[float] | None, notes: Notes) -> tuple[Occasions, str]:
    """The occasions of histories, and their unit of time. The headers of strings are the numbers from 1."""
    check_size(count := len(headers))
    numbers, times = np.arange(1, count + 1), np.array([time_of_header(header) for header in headers])
    dated = bool((times > 1800).all())
    if dated and (np.diff(times) < 0).any():
        raise InputError(f"The occasions {listed(headers)} are not in order of time. Name them so in `occasions`.")
    years = np.floor(times) if dated else np.full(count, np.nan)
    labels = [f"{year:.0f}" for year in years] if dated and len(set(years)) == count else list(headers)
    if intervals is not None:
        return Occasions(numbers, labels, from_intervals(intervals, count), years), "year"
    if dated and (np.diff(times) > 0).all():
        return Occasions(numbers, labels, times, years), "year"
    if not dated and (np.diff(times) > 0).all() and len(set(np.diff(times))) > 1:
        notes.warn(
            "uneven_occasions",
            f"The occasions {listed(headers, 12)} skip some numbers, but were taken as evenly spaced. If they are "
            f"years, set intervals = {np.diff(times).astype(int).tolist()}; or else give the years between them.",
        )
    else:
        note_even_steps(notes)
    return Occasions(numbers, labels, numbers.astype(float), years), STEP


def note_numbered(numbers: pd.Series, notes: Notes) -> None:
    """Occasions' numbers are their times, which is wrong for codes such as 201904, or 11, 12, 21, 22."""
    steps = np.diff(distinct := np.unique(numbers.to_numpy(float)))
    if len(steps) and (np.median(steps) != 1 or steps.max() > _MOST_SKIPPED + 1):
        notes.warn(
            "uneven_occasions",
            f"The occasions are numbered {listed((f'{own:.10g}' for own in distinct), 6)}, and survival is over a step "
            "of 1 in those numbers. If they are only names, give the years between them as `intervals`.",
        )
    else:
        note_even_steps(notes)


def note_even_steps(notes: Notes) -> None:
    notes.inform(
        "even_intervals",
        "The occasions were taken as evenly spaced, and survival is from one to the next. For survival over a year, "
        "give the years between them as `intervals`.",
    )


def from_intervals(intervals: Sequence[float], count: int) -> Floats:
    if len(intervals) != count - 1:
        raise InputError(
            f"`intervals` has {counted(len(intervals), 'value')}, and {count} occasions need {count - 1}. Give the "
            "years from each occasion to the next."
        )
    return np.append(0.0, np.cumsum(intervals))


def choose_period(groups: Sequence[pd.Series], period: str) -> tuple[str, str]:
    """The span of dates that makes one occasion, and the unit of time. Both are the same for every group."""
    days = [np.unique(dates.to_numpy("datetime64[D]")).astype(int) for dates in groups]
    span = max(np.ptp(own) for own in days)
    if period == "auto":
        seasons = [np.split(own, np.flatnonzero(np.diff(own) >= SEASON_GAP) + 1) for own in days]
        if max(map(len, seasons)) > 1 and max(np.ptp(one) for own in seasons for one in own) <= _LONGEST_SEASON:
            period = "season"
        elif max(map(len, days)) <= _MOST_DAYS:
            period = "day"
        else:
            period = "year" if span > 730 else "month" if span > 180 else "week"
    return period, period if period in _DAYS and span < 300 else "year"


def of_dates(dates: pd.Series, period: str, unit: str) -> tuple[Occasions, NDArray[np.intp]]:
    """The occasions, each at the mean date of its captures, and each row's place among them."""
    codes, distinct = pd.factorize(dates, sort=True)
    each, rows = pd.Series(distinct), np.bincount(codes)
    days = each.to_numpy("datetime64[D]").astype(int)
    if period == "season":
        place = np.cumsum(np.diff(days, prepend=days[0]) >= SEASON_GAP).astype(np.intp)
    else:
        place = pd.factorize(each.dt.to_period(period[0].upper()), sort=True)[0]
    check_size(count := int(place[-1]) + 1)

    def mean(values: Floats) -> Floats:
        return np.bincount(place, values * rows) / np.bincount(place, rows)

    middle = mean(days.astype(float)).round().astype(int).astype("datetime64[D]").astype(str).tolist()
    # The shortest names that tell them apart.
    width = next(width for width in (4, 7, 10) if len({day[:width] for day in middle}) == count)
    times = mean(in_years(each)) if unit == "year" else mean(days / _DAYS[unit])
    if (np.diff(times) <= 0).any():  # 29 February and 1 March.
        times = mean(days / 365.25)
    years = np.array([day[:4] for day in middle], float)
    return Occasions(np.arange(1, count + 1), [day[:width] for day in middle], times, years), place[codes]


def of_numbers(values: pd.Series, *, are_years: bool) -> tuple[Occasions, NDArray[np.intp]]:
    """Years, or numbered occasions. A number that is passed over was not sampled."""
    times, place = np.unique(values.to_numpy(float), return_inverse=True)
    check_size(len(times))
    years = times if are_years else np.full(len(times), np.nan)
    return Occasions(np.arange(1, len(times) + 1), [f"{time:g}" for time in times], times, years), place
