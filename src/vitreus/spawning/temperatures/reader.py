"""Daily mean temperatures in °C, from a table whose units may not be written down."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table, table_source
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.units import UNITS, Unit
from vitreus.spawning.temperatures.layouts import TEMPERATURES
from vitreus.tables.dates import NO_YEAR
from vitreus.tables.grouping import named, with_named
from vitreus.tables.reader import Loaded, cross_checking

_CELSIUS, _FAHRENHEIT, _TENTHS = UNITS["temperature"]
_COLDEST, _HOTTEST = -70, 55
_NO_READING = -500  # NOAA writes -9999, which is below this in any unit.


def read_temperatures(temperatures: Table, by: By, notes: Notes) -> Loaded:
    """The table, with a column `daily`. That is the mean of high and low, or where one is missing the given mean."""
    groups = named("by", by)
    with cross_checking(notes, (temperatures, with_named(TEMPERATURES, *groups))) as [table]:
        frame, columns = table.frame, [name for name in ("high", "low", "mean") if name in table.headers]
        frame[columns] = frame[columns].where(frame[columns] > _NO_READING)
        if frame[columns].isna().to_numpy().all():
            raise InputError(f"{table.name} has no temperatures. Add them.")
        if unstated := [name for name in columns if name not in table.reading.units]:
            unit = _unit_of(table, frame[unstated], table_source("temperatures", temperatures).with_setting, notes)
            frame[unstated] = (frame[unstated] + unit.offset) * unit.factor
        for name in columns:
            table.fault(
                frame.index[(frame[name] < _COLDEST) | (frame[name] > _HOTTEST)],
                name,
                "no day is that hot or cold. Correct it, or empty the cell if it marks a missing reading.",
            )
        stations = frame["station"].nunique() > 1 and not by
        fix = (
            "Keep one station with `where`."
            if stations
            else "Give one row a day: average any that were logged more often, or keep one place with `where`."
        )
        table.fault(
            frame.index[frame.duplicated(["date", *(each.key for each in groups)])],
            "date",
            f"the date is given more than once. {fix}",
        )
        table.fault(frame.index[frame["date"].dt.year == NO_YEAR], "date", "the date has no year. Add it.")
    blank = pd.Series(np.nan, frame.index)
    frame["daily"] = ((frame.get("high", blank) + frame.get("low", blank)) / 2).fillna(frame.get("mean", blank))
    if frame["daily"].isna().all():
        raise InputError(f"{table.name} has no day with both a high and a low, or a mean. Add them.")
    return table


def _unit_of(table: Loaded, values: pd.DataFrame, fix: Callable[[str], str], notes: Notes) -> Unit:
    known = values.to_numpy()[values.notna().to_numpy()]
    if not len(known):
        return _CELSIUS
    hot, as_f = float(np.quantile(known, 0.98)), fix('units = { temperature = "F" }')
    if "station" in table.headers and table.headers.get("high", "").upper() == "TMAX" and (known % 1 == 0).all():
        # NOAA's files name no unit. Those in °C have decimals, and a day's range in tenths dwarfs any in °F.
        spread = (table.frame["high"] - table.frame["low"]).median()
        if spread > 45 or hot > 45:
            unit = _TENTHS if spread > 45 or hot > 130 else _FAHRENHEIT
            words = "tenths of a °C" if unit is _TENTHS else "°F"
            notes.inform(
                "units_inferred",
                f"{table.name} is laid out as NOAA's are, and from its values was read as {words}. `units` overrides "
                f"that.",
            )
            table.reading.units.update(dict.fromkeys(values.columns, unit.name))
            return unit
        raise InputError(f'{table.name} could be in °F or °C. Say which: {as_f}, or "C", or "tenths" of a °C.')
    daily, winter = values.mean(axis=1), table.frame["date"].dt.month <= 2
    if hot > 48 or daily.median() > 33:
        raise InputError(
            f"{table.name} has temperatures of {known.max():g}, which look like Fahrenheit. If so, say so: {as_f}"
        )
    if daily[winter].median() > 12 or (
        "high" in values and "low" in values and (values["high"] - values["low"]).median() > 18
    ):
        notes.warn(
            "units_suspect",
            f'{table.name} was read as °C, but looks as if it might be in Fahrenheit. Say which: {as_f}, or "C".',
        )
    return _CELSIUS
