"""The table of daily temperatures, and the options that go with it."""

from typing import Annotated, TypeAlias

from annotated_types import Interval

from vitreus.core.declarations.layout import DATE, Column, Layout

_HIGH = Column(
    "high", "number", "tmax, max, maximum, max temp, high temp, max temperature", blank="keep", quantity="temperature"
)
_LOW = _HIGH.but(name="low", synonyms="tmin, min, minimum, min temp, low temp, min temperature")
_MEAN = _HIGH.but(
    name="mean",
    synonyms="tavg, tmean, average, mean temp, mean temperature, temperature, temp, water temp, water temperature",
)
_STATION = Column("station", "label").as_advice()

TEMPERATURES = (Layout((DATE, _HIGH, _LOW, _MEAN.optional(), _STATION)), Layout((DATE, _MEAN, _STATION)))
Base: TypeAlias = Annotated[float, Interval(ge=-20, le=25)]
MaxGap: TypeAlias = Annotated[int, Interval(ge=0, le=120)]
