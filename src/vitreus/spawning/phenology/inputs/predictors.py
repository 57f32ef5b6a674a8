"""What a run may follow, on any day of any year."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.daylight import photoperiod
from vitreus.spawning.degree_days.model import daily_degrees, interpolated
from vitreus.spawning.temperatures.years import Weather

DAYS = np.arange(1, 367)
NEEDS = {"degree_days": "temperatures", "photoperiod": "latitude", "day_of_year": None, "temperature": "temperatures"}
_MOST_ANALOGUES = 30


@dataclass(frozen=True)
class Calendar:
    weather: Mapping[int, Weather]
    base: float
    latitude: float | None

    def days_known(self, year: int) -> int:
        return self.weather[year].last_day if year in self.weather else 0

    def _daily(self, name: str, year: int) -> Floats:
        values = np.full(len(DAYS), np.nan)
        if known := self.days_known(year):
            days, temperatures = self.weather[year].days, self.weather[year].temperatures
            values[:known] = (
                daily_degrees(days, temperatures, self.base)
                if name == "degree_days"
                else interpolated(days, temperatures)
            )
        return values

    def observed(self, name: str, year: int) -> Floats:
        """By day of the year, and blank where there is no weather."""
        if NEEDS[name] != "temperatures":
            return DAYS * 1.0 if name == "day_of_year" else np.asarray(photoperiod(DAYS, self.latitude or 0))
        return np.cumsum(self._daily(name, year)) if name == "degree_days" else self._daily(name, year)

    def analogue_years(self, year: int) -> list[int]:
        """The years that go on past this one's record: the nearest, since the climate drifts."""
        longer = [other for other in self.weather if self.days_known(other) > self.days_known(year)]
        return sorted(sorted(longer, key=lambda other: abs(other - year))[:_MOST_ANALOGUES])

    def paths(self, name: str, year: int) -> Floats:
        """As (path, day): the year as far as it is known, and then as each other year went."""
        if NEEDS[name] != "temperatures" or not (analogues := self.analogue_years(year)):
            return self.observed(name, year)[None]
        own, others = self._daily(name, year), np.array([self._daily(name, other) for other in analogues])
        reported = np.isfinite(others).sum(axis=0)
        usual = np.nansum(others, axis=0) / np.where(reported, reported, np.nan)
        daily = np.where(np.isfinite(own), own, np.where(np.isfinite(others), others, usual))
        return np.cumsum(daily, axis=1) if name == "degree_days" else daily
