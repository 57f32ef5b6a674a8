"""Whether temperatures that name no unit are in °C, °F or tenths of a °C."""

from __future__ import annotations

import numpy as np

from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.units import UNITS, Unit
from vitreus.spawning.temperatures.layouts import ELEMENTS
from vitreus.tables.headers import header_unit, key
from vitreus.tables.instrument_headers import plain_headers
from vitreus.tables.reader import Loaded

_CELSIUS, _FAHRENHEIT, _TENTHS = UNITS["temperature"]
_RANGE_IN_F = (-80, 130)
_WIDE_DAY, _WIDEST_DAY = 35, 45
"""A usual day's range in °F is under the first but in deserts, and never over the second. In tenths it is over both."""


def to_celsius(table: Loaded, columns: list[str], source: TableSource, notes: Notes) -> None:
    """Convert the columns that the reader found no unit for."""
    units = {
        name: header_unit(plain_headers([table.headers[name]])[0], "temperature")
        for name in columns
        if name not in table.reading.units
    }
    unstated = [name for name, unit in units.items() if unit is None]
    judged = _unit_of(table, unstated, source, notes)
    for name, written in units.items():
        unit = written or judged
        table.frame[name] = (table.frame[name] + unit.offset) * unit.factor
        if unit is not _CELSIUS:
            table.reading.units[name] = unit.name


def _unit_of(table: Loaded, columns: list[str], source: TableSource, notes: Notes) -> Unit:
    values, dates = table.frame[columns], table.frame["date"]
    known = values.to_numpy(float)[values.notna().to_numpy(bool)]
    if not len(known):
        return _CELSIUS
    as_f, as_tenths = (source.with_setting(f'units = {{ temperature = "{unit}" }}') for unit in ("F", "tenths"))
    hot, whole = float(np.quantile(known, 0.98)), bool((known % 1 == 0).all())
    spread = (values["high"] - values["low"]).median() if {"high", "low"} <= {*columns} else np.nan
    # One or two values beyond any in °F are slips, or marks for a missing reading.
    beyond = np.unique(known[(known < _RANGE_IN_F[0]) | (known > _RANGE_IN_F[1])])
    tenths = whole and (spread > _WIDEST_DAY or len(beyond) > max(2, len(np.unique(known)) / 20))
    if whole and _is_noaa(table, columns):  # NOAA's files in °C have decimals.
        summer = dates.dt.month.isin([7, 8]).any()
        if not tenths and not (hot > 45 and (spread <= _WIDE_DAY or (summer and spread <= _WIDEST_DAY))):
            raise InputError(f'{table.name} could be in °F or °C. Say which: {as_f}, or "C", or "tenths" of a °C.')
        notes.inform(
            "units_inferred",
            f"{table.name} is laid out as NOAA's are, and from its values was read as "
            f"{'tenths of a °C' if tenths else '°F'}. `units` overrides that.",
        )
        return _TENTHS if tenths else _FAHRENHEIT
    if tenths:
        raise InputError(
            f"{table.name} has temperatures from {known.min():g} to {known.max():g}, which look like tenths of a °C. "
            f"If so, say so: {as_tenths}"
        )
    daily, or_tenths = values.mean(axis=1), ', or "tenths" of a °C' * whole
    if hot > 48 or daily.median() > 33:
        raise InputError(
            f"{table.name} has temperatures of {known.max():g}, which look like Fahrenheit. If so, say so: {as_f}"
            + or_tenths
        )
    jumpy = whole and len(daily) > 5 and daily.groupby(dates).mean().diff().abs().median() > 8
    if daily[dates.dt.month <= 2].median() > 12 or spread > 18 or jumpy:
        notes.warn(
            "units_suspect",
            f"{table.name} was read as °C, but looks as if it might be in Fahrenheit. Say which: {as_f}, or "
            f'"C"{or_tenths}.',
        )
    return _CELSIUS


def _is_noaa(table: Loaded, columns: list[str]) -> bool:
    named = (
        key(table.headers.get("station", "")) == "station" and table.headers[columns[0]].upper() in ELEMENTS.values()
    )
    return named or "element" in table.headers
