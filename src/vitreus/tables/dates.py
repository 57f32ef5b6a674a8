"""Dates in their usual spellings. The order of day and month is settled for a column as a whole.

General date parsers decide cell by cell, and so read 03/04 and 13/04 in different orders.
"""

from __future__ import annotations

import datetime
import functools
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from vitreus.tables.grid import DAY_ZERO, as_text
from vitreus.tables.numbers import Unreadable

NO_YEAR = 4
"""The year given to dates that have none. It is a leap year, and long before any survey."""

_MONTHS = "january february march april may june july august september october november december"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(r"[ t,]+(at )?\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|utc|[a-z]{2}t|[-+]\d\d:?\d\d)?$")
_ORDERS = ("dmy", "mdy", "ymd")
_ANY = "any"


def readings(value: Any, day_zero: datetime.date = DAY_ZERO) -> dict[str, datetime.date]:
    """Each date that a cell could be, by order of its parts; under `any` if its form leaves no doubt."""
    if isinstance(value, datetime.date):
        return {_ANY: datetime.date(value.year, value.month, value.day)}
    return _readings(_TIME.sub("", _WEEKDAY.sub("", as_text(value)[:80].casefold().removeprefix("'"))), day_zero)


@functools.lru_cache(maxsize=256)  # A logger gives each date many times over, with another time of day.
def _readings(text: str, day_zero: datetime.date) -> dict[str, datetime.date]:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII) and 10_000 <= int(text[:5]) < 80_000:
        return {_ANY: day_zero + datetime.timedelta(int(text[:5]))}
    if re.fullmatch(r"(18|19|20)\d{6}", text):
        return _valid({_ANY: (text[:4], text[4:6], text[6:])})
    parts = re.findall(r"[0-9]+|[^\W0-9_]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b| of\b", " ", text))
    words = [part for part in parts if not part.isdecimal()]
    figures = [part for part in parts if part.isdecimal()]
    if len(words) == 1 and len(words[0]) >= 3:
        months = [str(n) for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(words[0])]
        if not months or len(figures) not in (1, 2):
            return {}
        day, year = (*figures, "")[:2] if len(figures[0]) < 4 else ("", *figures)[:-3:-1]
        return _valid({_ANY: (year, months[0], day)})
    if words or len(figures) not in (2, 3) or (len(figures) == 2 and "." in text.rstrip(".")):
        return {}
    a, b, c = (*figures, "")[:3]
    if len(a) == 4:
        return _valid({_ANY: (a, b, c)})
    options = {"dmy": (c, b, a), "mdy": (c, a, b)}
    if len(a) == len(c) == 2:
        options["ymd"] = (a, b, c)
    return _valid(options)


def _valid(options: dict[str, tuple[str, str, str]]) -> dict[str, datetime.date]:
    found = {}
    for order, (year, month, day) in options.items():
        with suppress(ValueError, OverflowError):
            full = int(year) + (0 if len(year) > 2 else 2000 if int(year) < 50 else 1900) if year else NO_YEAR
            if not year or (len(year) in (2, 4) and 1800 <= full <= 2200):
                found[order] = datetime.date(full, int(month), int(day))
    return found


class DateReader:
    """Reads one column, in the one order that fits the most of its cells.

    With `year_only`, orders that agree on the year need not be told apart.
    """

    def __init__(
        self, values: Sequence[Any], order: str | None, ask: str, day_zero: datetime.date, *, year_only: bool
    ) -> None:
        self._readings = {value: readings(value, day_zero) for value in values}
        self._ask, self._year_only = ask, year_only
        # Nobody puts a two-digit year first between slashes or dots unless they say so.
        dashes = any(isinstance(v, str) and "-" in v and "ymd" in r for v, r in self._readings.items())
        orders = [order] if order else _ORDERS if dashes else _ORDERS[:2]
        fits = {each: sum(each in found for found in self._readings.values()) for each in orders}
        self._orders = [each for each in orders if fits[each] == max(fits.values())]

    def read(self, value: Any) -> datetime.date:
        found = self._readings[value]
        if not found:
            raise Unreadable("is not a date. Write it like 2013-04-28.")
        dates = [found.get(_ANY) or found.get(order) for order in self._orders]
        if None in dates:
            raise Unreadable("is not in the same order as the column's other dates. Write it like 2013-04-28.")
        if len({date.year if date and self._year_only else date for date in dates}) > 1:
            choices = " or ".join(f'"{order}"' for order in self._orders)
            raise Unreadable(f"can be read in more than one order. Say which, {choices}: {self._ask}")
        return found.get(_ANY) or found[self._orders[0]]
