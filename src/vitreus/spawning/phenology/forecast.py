"""A year's run from a fit, and how such forecasts have fared."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Array, Floats
from vitreus.core.results.estimates import Row
from vitreus.core.workers import each
from vitreus.inference.posterior import Sampling
from vitreus.spawning.phenology.fitting import Fit, fit
from vitreus.spawning.phenology.predictors import DAYS, NEEDS
from vitreus.spawning.phenology.records import Records
from vitreus.spawning.phenology.timing import events, median_day

_REACH = 60  # Days before the first fish ever counted, and after the last.
_MOST_DRAWS = 8000
_REFIT_DRAWS = 500


class Forecast(NamedTuple):
    """`log_means` is the busiest site's, as (draw, day). `known` is the last day of weather that it rests on, or 0."""

    year: int
    known: int
    days: Array
    log_means: Floats
    events: dict[str, Floats]


def forecast(found: Fit, records: Records, year: int, threshold: float) -> Forecast:
    seen, paths = records.frame["day"][records.frame["count"] > 0], records.calendar.paths(found.predictor, year)
    season = (seen.min() - _REACH <= DAYS) & (seen.max() + _REACH >= DAYS)
    if found.predictor == "photoperiod":  # Past the solstice, the same day lengths come again.
        turns = np.cumsum(np.diff(np.sign(np.gradient(paths[0])), prepend=0) != 0)
        season &= turns == turns[int(seen.median()) - 1]
    step = -(-len(found.busiest) // _MOST_DRAWS)
    level = found.busiest[::step, None]
    log_means = level + found.shape(paths[:, season][np.arange(len(level)) % len(paths)], step)
    known = records.calendar.days_known(year) if NEEDS[found.predictor] == "temperatures" else 0
    return Forecast(year, known, DAYS[season], log_means, events(log_means, DAYS[season], threshold))


def leave_years_out(records: Records, predictor: str, sampling: Sampling, threshold: float) -> pd.DataFrame:
    """Each year forecast from the others and its own weather, against its counts."""
    fish = records.frame.groupby("year")["count"].sum()
    years = [int(year) for year in fish.index[(fish > 0) & (fish < fish.sum())]]
    shorter = replace(sampling, draws=min(sampling.draws, _REFIT_DRAWS))
    return pd.DataFrame(
        each("Leaving out each year", partial(_left_out, records, predictor, shorter, threshold), years)
    )


def _left_out(records: Records, predictor: str, sampling: Sampling, threshold: float, year: int) -> Row:
    own = records.frame[records.frame["year"] == year]
    found = forecast(fit(records, predictor, sampling, year), records, year, threshold)
    days = {name: median_day(draws)["estimate"] for name, draws in found.events.items()}
    start = int(own["day"][own["count"] >= min(threshold, own["count"].max())].min())
    peak = int(str(own.groupby("day")["count"].mean().idxmax()))
    return {
        "year": year,
        "first_fish": start,
        "start_day": days["start_day"],
        "start_error": days["start_day"] - start,
        "fish_at_first_visit": start == own["day"].min(),
        "most_fish": peak,
        "peak_day": days["peak_day"],
        "peak_error": days["peak_day"] - peak,
    }
