"""What an assessment takes from other results: anglers' harvest from `creel`, and reading error from `ageing`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from vitreus.assessment.catch_at_age.inputs.records import Series
from vitreus.biology.lognormal import log_sd_of
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.core.results.result import Result
from vitreus.core.wording import percent, spaced
from vitreus.survey.ageing.results import error_matrix_of
from vitreus.survey.creel.results import yearly_harvest_of

_FISH_IN = {"fish": 1.0, "thousands": 1e3, "millions": 1e6}


class Harvest(NamedTuple):
    """A creel survey's years as a fleet. While a study is only being checked, there are no `seasons` yet."""

    fleet: str
    seasons: pd.DataFrame | None

    def series(self, years: range, ages: range) -> Series:
        series = Series.blank(self.fleet, False, len(years), len(ages))
        if self.seasons is None:
            series.totals[:], series.effort[:], series.log_sd[:] = 1.0, 1.0, 0.1
            return series
        at = self.seasons["year"].to_numpy(int) - years[0]
        series.totals[at], series.effort[at] = self.seasons["harvest"], self.seasons["effort"]
        series.log_sd[at] = log_sd_of(self.seasons["cv"].to_numpy(float))
        return series


def _is_outline(result: Result) -> bool:
    return "estimate" not in result.estimates


def harvest_of(options: Mapping[str, Any], notes: Notes) -> Harvest | None:
    result, fleet, unit = options["creel"], options["creel_fleet"], options["number_unit"]
    if result is None:
        return None
    if options["catch"] is not None and unit is None:
        raise InputError(
            "A creel survey counts single fish, and the `catch` table may count thousands. Give `number_unit`, as "
            'number_unit = "fish".'
        )
    settings = {name.casefold(): own for name, own in (options["fleets"] or {}).items()}
    if settings.get(fleet.casefold(), {}).get("catch_in", "numbers") != "numbers":
        raise InputError(f"{fleet}: a creel survey's harvest is in numbers. Take its catch_in out.")
    if _is_outline(result):
        return Harvest(fleet, None)
    seasons = yearly_harvest_of(result)
    if not (seasons["harvest"] > 0).any():
        raise InputError("The creel result has no harvest in any year. Check its species and its fates.")
    notes.inherit(result.warnings, "the creel survey")
    notes.inform(
        "creel_harvest",
        f"The catch of {spaced(fleet)} is the creel survey's harvest, with its CV, and its effort is taken as exact. "
        "Fish that die after release, and any taken outside the surveyed season, are not in it.",
    )
    return Harvest(fleet, seasons.assign(harvest=seasons["harvest"] / _FISH_IN[unit or "fish"]))


def ageing_error_of(given: Any, notes: Notes) -> Any:
    """An `ageing` result gives its CV, which serves for ages that its fish did not reach too."""
    if not isinstance(given, Result):
        return given
    if _is_outline(given):
        return 0.1
    error_matrix_of(given)  # It refuses a result with no one error.
    [cv] = pick(given.estimates, "error_cv")["estimate"]
    notes.inherit(given.warnings, "the comparison of age readings")
    notes.inform(
        "ageing_error_linked",
        f"Every gear's ages are taken to be read with the CV of {percent(cv)} that the readings showed, and with no "
        "bias. The intervals do not allow for error in that CV.",
    )
    return float(cv)
