"""The table of temperatures, and the options that go with it."""

from typing import Annotated, TypeAlias

from annotated_types import Interval

from vitreus.core.declarations.assumptions import Assumptions
from vitreus.core.declarations.layout import DATE, SITE, Column, Layout
from vitreus.core.declarations.measured import Measured

ELEMENTS = {"high": "TMAX", "low": "TMIN", "mean": "TAVG"}
"""NOAA's names for our columns."""

_DATE = DATE.but(stand_ins="timestamp, date and time, observation date")
_HIGH = Column(
    "high",
    "number",
    "tmax, max, maximum, max temp, high temp, max temperature",
    stand_ins="max air temp, air temp max, temp max",
    blank="keep",
    quantity="temperature",
)
_LOW = _HIGH.but(
    name="low",
    synonyms="tmin, min, minimum, min temp, low temp, min temperature",
    stand_ins="min air temp, air temp min, temp min",
)
_MEAN = _HIGH.but(
    name="mean",
    synonyms="tavg, tmean, average, mean temp, mean temperature, temperature, temp, water temp, water temperature",
    stand_ins="air temp, air temperature, mean air temp, avg temp, temp avg, atemp, wtemp",
)
_STATION = Column("station", "label", "station id, station name, station number, stn, site no").as_advice()
_ADVICE = tuple(
    column.as_advice()
    for column in (
        SITE,
        Column("sensor", "label", "sensor id, logger, logger id, serial, serial number, probe"),
        Column("depth", "label", "sensor depth, depth ft", quantity="length"),
        Column("time", "label", "time of day, hour, hr, hhmm"),
        Column("quality", "label", "q flag, quality flag"),
        *(
            Column(f"{name}_quality", "label", f"{code} attributes, {code} q flag, q flag {code}, {code} quality flag")
            for name, code in ELEMENTS.items()
        ),
    )
)

# `stations` tests for one place, and the reader for quality.
_READINGS = Assumptions("temperature records", (), no_unused=(), has_by=True)
TEMPERATURES = (
    Layout((_DATE, _HIGH, _LOW, _MEAN.optional(), _STATION, *_ADVICE), assumes=_READINGS),
    Layout((_DATE, _MEAN, _STATION, *_ADVICE), assumes=_READINGS),
    Layout(
        (
            _DATE,
            Column("element", "label", "datatype"),
            Column("value", "number", "data value", blank="keep", quantity="temperature"),
            _STATION.but(synonyms=f"{_STATION.synonyms}, id"),
            Column("quality", "label", "q flag, quality flag, attributes").as_advice(),
        ),
        assumes=_READINGS,
    ),
)
Base: TypeAlias = Annotated[float, Interval(ge=-20, le=25), Measured("temperature")]
MaxGap: TypeAlias = Annotated[int, Interval(ge=0, le=120)]
