"""Where a projection starts: the stock and its fleets as an assessment leaves them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vitreus.assessment.catch_at_age.model.data import State
from vitreus.assessment.catch_at_age.model.extension import Extended
from vitreus.assessment.catch_at_age.results.saved_model import SavedModel
from vitreus.biology.arrays import Array, Floats
from vitreus.biology.cohorts import next_year
from vitreus.policy.strategies.model.data import CROWDING_YEARS, Stock, Traits


@dataclass(frozen=True)
class Assessed:
    """Arrays are by draw, and the first is the point estimate.

    Attributes
    ----------
    record_sd
        By gear: the SD of its totals where that was estimated, and otherwise 1.
    eggs, abundance, recruits
        By assessed year.
    """

    saved: SavedModel
    traits: Traits
    stock: Stock
    catchability: Floats
    catchability_sd: Floats
    survival_sd: Floats
    record_sd: Floats
    eggs: Floats
    abundance: Floats
    recruits: Floats
    recent: int
    in_weight: bool
    last_ssb: float

    @property
    def gears(self) -> list[str]:
        return self.saved.design.gears

    def marks(self, names: Sequence[str]) -> Floats:
        return np.isin([gear.casefold() for gear in self.gears], [name.casefold() for name in names]) * 1.0

    def past(self, draws: Array) -> tuple[Floats, Floats]:
        """The eggs that are yet to recruit, and the abundance that still bears on growth, as (year, replicate)."""
        waiting = np.arange(-self.traits.lag, 0).clip(-self.eggs.shape[1])
        return self.eggs[draws][:, waiting].T, self.abundance[draws, 1 - CROWDING_YEARS :].T


def stock_in(state: State, extended: Extended, year: int, recent: int) -> Stock:
    """The stock as this new year opens, from a state of the extended model that has no records for it."""
    design, now = extended.design, extended.past + year
    effort, catchability = design.data.gears.effort, np.exp(state.log_catchability)
    usual = (catchability * effort)[..., extended.past - recent : extended.past].mean(axis=-1)
    fitted = np.array(design.has_catchability) & (np.array(design.processes) != "free")
    return Stock(
        next_year(state.numbers[:, now - 1], state.total[:, now - 1], state.numbers[:, now, 0]),
        state.natural[:, now],
        state.selectivity[:, :, now],
        np.where(fitted, catchability[..., now] * effort[:, now], usual),
        state.fishing[:, :, now - 1].sum(axis=1),
    )
