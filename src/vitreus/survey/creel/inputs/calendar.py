"""The days of the season, and the group and stratum of each row of the other tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.spelling import by_also
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.survey.creel.inputs.options import Design
from vitreus.tables.dates import NO_YEAR
from vitreus.tables.faults import rows_named
from vitreus.tables.grouping import levels_of
from vitreus.tables.headers import key
from vitreus.tables.reader import Loaded
from vitreus.tables.roles import role_of

_FROM_THE_DATE = ("daytype", "month", "year")
_SHORT_GAP, _A_YEAR = 14, 366


def column(name: str) -> str:
    """Where a key of `by` or `strata` is, in every frame."""
    return f"by:{name}"


def key_columns(design: Design) -> list[Named]:
    return [Named("by" if name in design.by else "strata", name, required=False) for name in design.keys]


def has(table: Loaded | None, name: str) -> bool:
    return table is not None and column(name) in table.headers


def days_named(dates: pd.Series, most: int = 4) -> str:
    return listed(sorted(set(dates.dt.strftime("%Y-%m-%d"))), most)


@dataclass(frozen=True)
class Calendar:
    """`days` has a row for each date, or for each date and value of the `joined` keys, such as a lake.

    A date decides the keys `of_day`. Any other key, such as a section, is a place that is there on every day.
    """

    days: pd.DataFrame
    of_day: Sequence[str]
    joined: Sequence[str]
    cut: bool

    @property
    def keys(self) -> list[str]:
        return [*self.of_day, *self.joined]

    def place(self, table: Loaded, design: Design, notes: Notes) -> pd.DataFrame:
        """The table's rows that are in the season, each with all of its keys."""
        if lacking := [name for name in design.keys if name not in self.of_day and not has(table, name)]:
            raise InputError(
                f"{table.name} has no column '{lacking[0]}', which `{'by' if lacking[0] in design.by else 'strata'}` "
                "names. Add it; or, if it goes with the date, give it in the calendar."
            )
        on = ["date", *map(column, self.joined)]
        frame = table.frame.drop(columns=[column(name) for name in self.of_day], errors="ignore")
        frame = frame.join(self.days.set_index(on)[list(map(column, self.of_day))].assign(in_season=True), on=on)
        outside = frame["in_season"].isna()
        if outside.all():
            span = days_named(self.days["date"].agg(["min", "max"])).replace(" and ", " to ")
            raise InputError(f"No date in {table.name} is in the season ({span}). Check the dates of both.")
        if outside.any():
            (notes.inform if self.cut else notes.warn)(
                "outside_season",
                f"{table.name}: left out {counted(outside.sum(), 'row')} ({rows_named(frame.index[outside], 5)}) of "
                f"days that are not in the season ({days_named(frame['date'][outside])})."
                + " Correct the dates, or add those days to the calendar."
                * (not self.cut),
            )
        return frame[~outside]


def spell_keys_alike(tables: Sequence[Loaded], design: Design) -> None:
    """One table may have 2 where another has '2', or `Weekend` for `weekend`."""
    for name in design.keys:
        spelling: dict[str, str] = {}
        for table in tables:
            if (header := table.headers.get(own := f"strata:{name}")) is not None:
                table.headers[column(name)], table.frame[column(name)] = header, table.frame[own]
            if has(table, name):
                levels, codes = levels_of(table.frame[column(name)])
                texts = [spelling.setdefault(str(level).casefold(), str(level)) for level in levels]
                table.frame[column(name)] = np.array(texts, object)[codes]


def check_years(table: Loaded) -> None:
    rows = table.frame.index[table.frame["date"].dt.year == NO_YEAR]
    table.fault(rows, "date", "the date has no year. Write it like 2024-05-04, or add a column of years.")


def read_calendar(table: Loaded | None, counts: Loaded, design: Design, notes: Notes) -> tuple[Calendar, Design]:
    """The design comes back with the year in `by`, if the days are of several years."""
    days = _span(design) if table is None else table.frame
    first, last = (pd.Timestamp(day) if day else None for day in (design.start, design.end))
    days = days[days["date"].between(first or days["date"].min(), last or days["date"].max())].copy()
    if days.empty:
        raise InputError("No day of the calendar is from `start` to `end`. Correct them.")
    given = [name for name in design.keys if has(table, name)]
    joined = [
        name
        for name in given
        if has(counts, name)
        and key(name) not in _FROM_THE_DATE
        and (role_of(name) in ("lake", "site") or days.groupby("date")[column(name)].nunique().max() > 1)
    ]
    of_day = [name for name in design.keys if name not in joined and (name in given or key(name) in _FROM_THE_DATE)]
    within = [column(name) for name in design.by if name in given]
    spans = days.groupby(within or np.zeros(len(days)))["date"].agg(lambda dates: (dates.max() - dates.min()).days)
    if spans.max() > _A_YEAR and not any(key(name) == "year" for name in design.by):
        notes.inform(
            "years_apart",
            "The days are of several years, and each calendar year was estimated apart. For seasons that run through "
            f"New Year, give the calendar a column of seasons and set {by_also(design.by, 'season')}",
        )
        design = replace(design, by=[*design.by, "year"], strata=[n for n in design.strata if key(n) != "year"])
        of_day = [*(name for name in of_day if name in design.keys and name != "year"), "year"]
    for name in of_day:
        if name not in given:
            days[column(name)] = _from_the_date(key(name), days["date"], design)
    if design.holidays and not any(key(name) == "daytype" and name not in given for name in of_day):
        notes.warn("holidays_unused", "`holidays` was not used, since the strata are not worked out from the dates.")
    on = ["date", *map(column, joined)]
    if table is not None and len(
        twice := (once := days.drop_duplicates([*on, *map(column, of_day)])).index[once.duplicated(on, keep=False)]
    ):
        table.fault(twice, "date", f"one date has more than one {listed(of_day, last='or')}. Keep one row a day.")
        table.faults.check()
    calendar = Calendar(days.drop_duplicates(on), of_day, joined, cut=bool(first or last))
    _check_places(calendar, counts, design)
    if table is not None:
        _check_days(table.name, calendar, counts, notes)
    for name in of_day:
        if key(name) == "daytype" and name not in given:
            _check_day_types(calendar.days.set_index("date")[column(name)], counts, notes)
    return calendar, design


def _span(design: Design) -> pd.DataFrame:
    if not design.start or not design.end:
        raise InputError(
            "The days of the season are needed, to scale the sampled days up. Give `calendar`, or `start` and `end`."
        )
    first, last = (np.datetime64(str(day)) for day in (design.start, design.end))
    if last < first:
        raise InputError("`end` is before `start`. Correct one of them.")
    limits.within(
        "years in the season", int((last - first).astype(int) // 365), limits.YEARS, "Check `start` and `end`."
    )
    return pd.DataFrame({"date": np.arange(first, last + np.timedelta64(1, "D")).astype("datetime64[s]")})


def _from_the_date(name: str, dates: pd.Series, design: Design) -> np.ndarray:
    if name != "daytype":
        return np.asarray(getattr(dates.dt, name).astype(str), object)
    off = (dates.dt.day_of_week > 4) | dates.isin(pd.to_datetime(list(design.holidays)))
    return np.where(off, "weekend", "weekday").astype(object)


def _check_places(calendar: Calendar, counts: Loaded, design: Design) -> None:
    """A week or a kind of weather, taken for a place, would be given every day of the season."""
    for name in design.keys:
        if name in calendar.keys or not has(counts, name) or role_of(name) in ("lake", "site"):
            continue
        header, values = counts.headers[column(name)], counts.frame[column(name)]
        is_part = header in [counts.headers.get(part) for part in ("period", "section", "site", "angler_type")]
        if not is_part and values.nunique() > 1 and values.groupby(counts.frame["date"]).nunique().max() == 1:
            raise InputError(
                f"In {counts.name}, '{header}' goes with the date, and the number of days of each kind is not known. "
                "Give every day's value in `calendar`."
            )


def _check_days(name: str, calendar: Calendar, counts: Loaded, notes: Notes) -> None:
    days = calendar.days
    unsampled = ~days["date"].isin(counts.frame["date"])
    steps = days.sort_values("date").groupby(list(map(column, calendar.joined)) or np.zeros(len(days)))["date"].diff()
    if skipped := int((steps.dt.days[steps.dt.days <= _SHORT_GAP] - 1).sum()):
        if not unsampled.any():
            raise InputError(
                f"{name} has only the days that were sampled, so the season's total would be far too low. List every "
                "day of the season, or give `start` and `end` in its place."
            )
        notes.warn(
            "days_missing",
            f"{name} skips {counted(skipped, 'day')} within the season, on which nobody was taken to fish. If fishing "
            "was open, add them.",
        )
    if (missed := unsampled & (days["sampled"] == 1)).any() and counts.sheet and not counts.sheet.source.where:
        notes.warn(
            "counts_missing",
            f"{name} marks {counted(missed.sum(), 'day')} as sampled ({days_named(days['date'][missed])}) that "
            f"{counts.name} lacks. If nobody was fishing, add counts of 0; without them the effort is too high.",
        )


def _check_day_types(ours: pd.Series, counts: Loaded, notes: Notes) -> None:
    """The crew's own day types show a holiday, or a weekend that begins on Friday."""
    rows = counts.frame[["date", "day_type"]].assign(ours=counts.frame["date"].map(ours[~ours.index.duplicated()]))
    rows = rows.dropna()
    weekends = rows["day_type"][rows["ours"] == "weekend"]
    weekdays = rows[rows["ours"] == "weekday"]
    if len(weekdays) and len(weekends):
        odd = weekdays["date"][weekdays["day_type"].isin(weekends) | weekdays["day_type"].str.contains("(?i)hol")]
        if len(odd):
            notes.warn(
                "day_types_differ",
                f"Only Saturdays, Sundays and `holidays` were taken as weekend days, but {counts.name} puts "
                f"{days_named(odd)} with them. List every such day of the season in `holidays`, or give a `calendar`.",
            )
