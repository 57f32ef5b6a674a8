"""Days of the year as dates."""

from __future__ import annotations

import datetime


def date_of(year: int, day: float) -> datetime.date:
    return datetime.date(year, 1, 1) + datetime.timedelta(days=round(day) - 1)


def day_and_month(year: int, day: float) -> str:
    date = date_of(year, day)
    return f"{date.day} {date:%B}"
