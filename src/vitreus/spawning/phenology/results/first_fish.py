"""The day on which a crew will count its first fish, and how such forecasts did in past years."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Row
from vitreus.core.streams import stream
from vitreus.spawning.phenology import model
from vitreus.spawning.phenology.inputs.counts import Records
from vitreus.spawning.phenology.model import Forecast
from vitreus.tables.joins import positions

_LEAD_DAYS = 7


class Visits(NamedTuple):
    """Every site is visited `every` so many days, from the day `first` or soon after."""

    first: int
    every: int


def usual_visits(records: Records, coming: Forecast) -> Visits:
    """As often as in past years, and from the earliest of their days, or a week before an earlier run.

    Before that the curve is all extrapolation: on degree days it promises a trickle of fish all winter.
    """
    days = records.frame.groupby(["year", "site"])["day"]
    gaps = (days.max() - days.min()).sum() / max((days.size() - 1).sum(), 1)
    starts = model.events(coming.log_means, coming.days, 1)["start_day"]
    first = records.frame["day"].min()
    if np.isfinite(starts).mean() > 0.5:
        first = min(first, np.quantile(starts[np.isfinite(starts)], 0.025) - _LEAD_DAYS)
    return Visits(int(max(first, coming.days[0])), max(round(gaps), 1))


def coming_year(coming: Forecast, visits: Visits, past: pd.DataFrame | None, seed: int) -> Floats:
    """Draws of the day, with whatever more the years that were left out were missed by."""
    rng, (count, sites) = stream(seed, "first fish"), coming.site_gaps.shape
    days, phases = np.full(count, np.inf), rng.integers(visits.every, size=count)
    for phase in np.unique(phases):
        since, own = coming.days - visits.first - phase, phases == phase
        visited = np.tile(((since >= 0) & (since % visits.every == 0))[:, None], sites)
        some = coming._replace(
            log_means=coming.log_means[own], site_gaps=coming.site_gaps[own], dispersion=coming.dispersion[own]
        )
        days[own] = model.first_fish(some, visited, rng)
    if past is not None and len(known := past.dropna(subset=["first_fish_day", "first_fish_sd"])):
        errors = (known["first_fish_day"] - known["first_fish"]).to_numpy()
        days += np.round(model.year_sd(errors, known["first_fish_sd"].to_numpy()) * rng.standard_t(len(known), count))
    return days.clip(min=visits.first)


def past_year(found: Forecast, counts: pd.DataFrame, sites: list[str], seed: int) -> Row:
    """The forecast for the visits that were made, against their first fish. `first_fish_p` is two-sided."""
    visited, within = np.zeros((len(found.days), len(sites)), bool), counts[counts["day"].isin(found.days)]
    visited[np.searchsorted(found.days, within["day"]), positions(sites, within["site"])] = True
    days = model.first_fish(found, visited, stream(seed, "first fish", found.year))
    seen = int(counts["day"][counts["count"] > 0].min())
    ends = np.sort(days)[np.round(np.array([0.5, 0.025, 0.975]) * (len(days) - 1)).astype(int)]
    median, lower, upper = np.where(np.isfinite(ends), ends, np.nan)
    return {
        "first_fish": seen,
        "first_fish_day": median,
        "first_fish_lower": lower,
        "first_fish_upper": upper,
        "first_fish_sd": np.sqrt(((days[np.isfinite(days)] - median) ** 2).mean()) if np.isfinite(median) else np.nan,
        "first_fish_p": min(2 * (min((days <= seen).sum(), (days >= seen).sum()) + 1) / (len(days) + 1), 1),
    }
