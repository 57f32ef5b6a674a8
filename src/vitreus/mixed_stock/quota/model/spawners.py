"""How far each population may be from its estimate by the season that the quotas are for."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Array, Floats
from vitreus.biology.lognormal import log_sd_of
from vitreus.mixed_stock.abundance_error import true_abundance
from vitreus.mixed_stock.lakes import Lakes
from vitreus.mixed_stock.safe_harvest.model import WISCONSIN
from vitreus.tables.joins import positions


@dataclass(frozen=True)
class Spawners:
    """What is known of each site's spawners in the season.

    Attributes
    ----------
    estimate, se, skew : (site,)
        `skew` is blank unless the estimate came with its interval. See `true_abundance`.
    age : (site,)
        Years from the estimate to the season: 0 for a forecast, and where the year is not known.
    forecast, undated : (site,)
        Which estimates are forecasts for the season, and which have no year.
    change_scale
        The change between years, as a multiple of that in Wisconsin's lakes.
    """

    estimate: Floats
    se: Floats
    skew: Floats
    age: Floats
    forecast: NDArray[np.bool_]
    undated: NDArray[np.bool_]
    season: int | None
    change_scale: float

    def true(self, z: Array) -> Floats:
        """Draws of the true number, from standard normal ones. The allowance for change since the survey is ours."""
        survey = log_sd_of(self.se / np.where(self.estimate > 0, self.estimate, 1))
        return true_abundance(self.estimate, survey, self.skew, z, self.change_scale * WISCONSIN.change_sd(self.age))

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
