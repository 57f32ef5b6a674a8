"""From the tables and options of `quota` to a checked season."""

from __future__ import annotations

from typing import Any

import numpy as np

from vitreus.core import limits
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.wording import listed, percent
from vitreus.mixed_stock.lakes import Lakes, read_lakes
from vitreus.mixed_stock.layouts import QUOTA_SITES
from vitreus.mixed_stock.quota.model.rules import FEWEST_OVERS, Rules
from vitreus.mixed_stock.quota.model.season import Season
from vitreus.mixed_stock.quota.model.spawners import Spawners
from vitreus.mixed_stock.safe_harvest.model import WISCONSIN
from vitreus.mixed_stock.spearing import read_spearing

_USUAL_REPLICATES = 100_000


def read_season(
    notes: Notes,
    sites: Table | Result,
    movement: Table | Result,
    *,
    abundance: Result | None,
    season: int | None,
    change_sd: float | None,
    spearing: Any,
    angling: float,
    outside_exploitation: float | None,
    limit: float,
    risk: float,
    min_share: float,
    replicates: int | None,
    seed: int,
) -> Season:
    """The arguments are those of `quota`."""
    if isinstance(spearing, float) and spearing >= limit:
        raise InputError(f"spearing = {spearing:g} alone reaches limit = {limit:g}. Lower it, or raise the limit.")
    lakes = read_lakes(sites, QUOTA_SITES, movement, abundance, notes)
    spawners, speared = date_estimates(lakes, season, change_sd, notes), read_spearing(spearing, lakes, notes)
    if (over := speared.rates >= limit).any():
        which = listed(f"{lakes.names[index]} ({percent(speared.rates[index])})" for index in np.flatnonzero(over))
        raise InputError(f"spearing alone reaches limit = {limit:g} at {which}. Lower it there, or raise the limit.")
    lakes.note_other_rules(limit, risk, notes)
    lakes.note_outside(outside_exploitation, f"at the `angling` rate, {percent(angling)}", notes)
    lakes.note_release_deaths("The quotas and risks are of all fish killed, so count those against each quota.", notes)
    return Season(
        lakes,
        spawners,
        speared,
        Rules(speared.overall, angling, limit, risk, min_share),
        angling if outside_exploitation is None else outside_exploitation,
        _replicates(len(lakes.names), replicates, risk),
        seed,
    )


def _replicates(sites: int, replicates: int | None, risk: float) -> int:
    most = limits.ARRAY_VALUES // (3 * sites**2)
    count = replicates or min(_USUAL_REPLICATES, most)
    limits.within(f"replicates for {sites} sites", count, most, "Ask for fewer.")
    if count * risk < FEWEST_OVERS:
        raise InputError(
            f"{count:,} replicates are too few to judge a risk of {risk:g}. "
            f"Set replicates to at least {FEWEST_OVERS / risk:,.0f}, or accept a higher risk."
        )
    return count


def date_estimates(lakes: Lakes, season: int | None, change_sd: float | None, notes: Notes) -> Spawners:
    frame, estimate = lakes.table.frame, lakes.column("abundance")
    years = np.where(estimate > 0, lakes.column("year"), np.nan)
    forecast, undated = frame["forecast"].to_numpy(bool), np.isnan(years) & (estimate > 0)
    if forecast.any():
        forecast_for = int(years[forecast][0])
        if season not in (None, forecast_for):
            raise InputError(
                f"season = {season}, but the safe harvest result forecasts {forecast_for}. "
                "Set `season` in `safe_harvest`, and leave it out here."
            )
        season = forecast_for
    elif season is None and not np.isnan(years).all():
        season = int(np.nanmax(years))
        notes.warn(
            "season_assumed",
            f"These quotas are for {season}, the year of the newest estimate, and are too high for any later season. "
            "Set `season` to the year in which they will be fished.",
        )
    age = np.nan_to_num((season or 0) - years)
    for year in np.unique(years[age < 0]):
        lakes.table.fault(
            frame.index[years == year],
            "year",
            f"the estimate for {listed(frame['site'][years == year])} is of {year:.0f}, after the season ({season}). "
            "Set a later `season`, or use an earlier estimate.",
        )
    lakes.table.fault(
        frame.index[age > limits.YEARS], "year", f"the year is long before the season ({season}). Write it like 2013."
    )
    lakes.table.faults.check()
    if undated.any():
        which = (
            "The estimates have" if np.isnan(years).all() else f"At {listed(frame['site'][undated])} the estimate has"
        )
        notes.warn(
            "estimate_year_unknown",
            f"{which} no year, so the quotas and risks hold only for estimates made this season. Populations change "
            "a great deal from year to year: give the estimates a column `year`, and set `season`.",
        )
    if change_sd is None and age.any():
        notes.inform(
            "change_borrowed",
            "The change since the estimates were made is taken to be like that of adult walleye in Wisconsin's lakes. "
            "For other waters or species set `change_sd`, or forecast from your own surveys with `safe_harvest`.",
        )
    if change_sd is not None and forecast.any():
        notes.inform("change_unused", "`change_sd` has no bearing on a forecast, which already allows for change.")
    scale = 1.0 if change_sd is None else change_sd / float(WISCONSIN.change_sd(1))
    se, skew = np.nan_to_num(lakes.column("abundance_se")), lakes.column("skew")
    return Spawners(estimate, se, skew, age, forecast, undated, season, scale)
