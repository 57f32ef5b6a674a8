"""Daily mean temperatures in °C, from a station's summaries or a logger's readings."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table, table_source
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.spawning.temperatures import noaa
from vitreus.spawning.temperatures.daily_means import check_times, daily_means, hours_of, is_logged
from vitreus.spawning.temperatures.layouts import ELEMENTS, TEMPERATURES
from vitreus.spawning.temperatures.scales import to_celsius
from vitreus.spawning.temperatures.stations import check_one_place
from vitreus.tables.dates import NO_YEAR
from vitreus.tables.grouping import named, with_named
from vitreus.tables.reader import Loaded, cross_checking

_COLDEST, _HOTTEST = -70, 55
_NO_READING = -500  # NOAA writes -9999, which is below this in any unit.
_STAMP = Named("temperatures", "date", "tag", required=False, keeps_blanks=True)
"""The date once more, as it was written, for its time of day."""


def read_temperatures(temperatures: Table, by: By, notes: Notes) -> Loaded:
    """The table, with a row for each day and a column `daily`.

    That is the mean of high and low, or where one is missing the given mean, or the mean of the day's readings.
    """
    source, groups, earlier = table_source("temperatures", temperatures), named("by", by), len(notes.items)
    keys = [each.key for each in groups]
    days = [*keys, "date"]
    with cross_checking(notes, (temperatures, with_named(TEMPERATURES, *groups, _STAMP))) as [table]:
        # Here a stand-in, such as `air_temp`, is as good as any header. It only gives way to one such as `water_temp`.
        notes.items[earlier:] = [note for note in notes.items[earlier:] if note.code != "stand_in_column"]
        table = noaa.widened(table, keys) if "element" in table.headers else table
        columns = [name for name in ELEMENTS if name in table.headers]
        table.frame[columns] = table.frame[columns].where(table.frame[columns] > _NO_READING)
        noaa.drop_flagged(table, columns, notes)
        # A download for a whole county has stations that measure only rain.
        every_row = table.frame
        table = table.with_rows(every_row.dropna(subset=columns, how="all").copy())
        if (frame := table.frame).empty:
            raise InputError(f"{table.name} has no temperatures. Add them.")
        check_one_place(table, keys, source, notes)
        to_celsius(table, columns, source, notes)
        _check_values(table, columns)
        repeats = frame.duplicated(days)
        frame["hour"] = hours_of(table, frame[_STAMP.key]) if repeats.any() else np.nan
        logged = is_logged(frame, days)
        blank = pd.Series(np.nan, frame.index)
        middle, mean = (frame.get("high", blank) + frame.get("low", blank)) / 2, frame.get("mean", blank)
        frame["daily"] = mean.fillna(middle) if logged else middle.fillna(mean)
        if logged:
            check_times(table, days)
        else:
            table.fault(
                frame.index[repeats],
                "date",
                "the date is given more than once. Give one row a day, or each reading's time of day, or keep one "
                "place with `where`.",
            )
    if frame["daily"].isna().all():
        raise InputError(f"{table.name} has no day with both a high and a low, or a mean. Add them.")
    frame = daily_means(table, days, notes) if logged else frame
    if keys:  # A group that is left with no days keeps an empty row, and so is told of.
        lost = ~pd.MultiIndex.from_frame(every_row[keys]).isin(pd.MultiIndex.from_frame(frame[keys]))
        frame = pd.concat([frame, every_row[lost].drop_duplicates(keys)])
    return table.with_rows(frame)


def _check_values(table: Loaded, columns: list[str]) -> None:
    frame = table.frame
    for name in columns:
        table.fault(
            frame.index[(frame[name] < _COLDEST) | (frame[name] > _HOTTEST)],
            name,
            "no day is that hot or cold. Correct it, or empty the cell if it marks a missing reading.",
        )
    table.fault(frame.index[frame["date"].dt.year == NO_YEAR], "date", "the date has no year. Add it.")
