"""Which season the quotas are for, and how far each population may by then be from its estimate."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.mixed_stock.lakes import Lakes
from vitreus.mixed_stock.safe_harvest.model import WISCONSIN, log_sd_of
from vitreus.tables.joins import positions


@dataclass(frozen=True)
class Spawners:
    """What is known of each site's spawners in the season.

    Attributes
    ----------
    estimate, se : (site,)
    age : (site,)
        Years from the estimate to the season: 0 for a forecast, and where the year is not known.
    forecast, undated : (site,)
        Which estimates are forecasts for the season, and which have no year.
    change_scale
        The change between years, as a multiple of that in Wisconsin's lakes.
    """

    estimate: Floats
    se: Floats
    age: Floats
    forecast: NDArray[np.bool_]
    undated: NDArray[np.bool_]
    season: int | None
    change_scale: float

    def lognormal(self) -> tuple[Floats, Floats]:
        """The median and log SD of the true number. Its mean was the estimate, and it changes about its median."""
        survey = log_sd_of(self.se / np.where(self.estimate > 0, self.estimate, 1))
        change = self.change_scale * WISCONSIN.change_sd(self.age)
        return self.estimate * np.exp(-(survey**2) / 2), np.hypot(survey, change)

    def true(self, z: Floats) -> Floats:
        """Draws of the true number, from standard normal ones."""
        median, sd = self.lognormal()
        return median * np.exp(sd * z)

    def later(self, years: int, lakes: Lakes) -> Spawners:
        """The same knowledge in a later season. A forecast is not aged, but replaced by that season's own."""
        estimate, se = self.estimate.copy(), self.se.copy()
        season = None if self.season is None else self.season + years
        if lakes.forecasts is not None:
            rows = lakes.forecasts["later_seasons"]
            rows = rows[rows["year"] == season]
            wanted = [name.casefold() for name in np.array(lakes.names)[self.forecast]]
            rows = rows.iloc[positions(list(rows["site"].str.casefold()), wanted)]
            estimate[self.forecast], se[self.forecast] = rows["abundance"], rows["abundance_se"]
        return replace(self, estimate=estimate, se=se, age=self.age + years * ~self.forecast, season=season)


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
    scale = 1.0 if change_sd is None else change_sd / float(WISCONSIN.change_sd(1))
    return Spawners(estimate, np.nan_to_num(lakes.column("abundance_se")), age, forecast, undated, season, scale)
