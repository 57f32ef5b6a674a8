"""Performance measures: each replicate's, and each year's summary."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.streams import BLOCK
from vitreus.policy.strategies.model.data import Year

TRACKED = ("harvest", "abundance", "ssb", "ssb_share", "length", "prey")
BAND = (0.1, 0.5, 0.9)


class Tally(NamedTuple):
    """`measures` are by replicate, and `by_fleet` is (replicate, gear).

    `sums` is (year, tracked series). `sample` has replicates after those, up to a block of them. Once it has a block
    it is cut down to its quantiles, so that no more than a block's years are ever held.
    """

    measures: dict[str, Floats]
    by_fleet: Floats
    sums: Floats
    sample: Floats

    @property
    def bands(self) -> Floats:
        """(quantile, year, tracked series)."""
        ranks = np.round(np.multiply(BAND, self.sample.shape[2] - 1)).astype(int)
        return np.moveaxis(np.sort(self.sample, axis=2)[..., ranks], 2, 0)

    def joined(self, other: Tally) -> Tally:
        measures = {name: np.concatenate([values, other.measures[name]]) for name, values in self.measures.items()}
        sample = np.concatenate([self.sample, other.sample], axis=2) if len(self.by_fleet) < BLOCK else self.sample
        return Tally(measures, np.concatenate([self.by_fleet, other.by_fleet]), self.sums + other.sums, sample).cut()

    def cut(self) -> Tally:
        return self._replace(sample=np.moveaxis(self.bands, 0, 2)) if len(self.by_fleet) >= BLOCK else self


def tally(years: Iterable[Year], managed: Floats, unfished: Floats, ssb_limit: float, length_limit: float) -> Tally:
    """Means over the years. Sustainable harvest counts as 0 any year with SSB under its limit or length over its own.

    Fielder (2014), chapter 3, "Objectives and performance measures", and table 3.1.
    """
    by_fleet, rows = 0.0, []
    for year in years:
        by_fleet = by_fleet + year.harvest  # type: ignore[assignment]
        tracked = (
            year.harvest @ managed,
            year.numbers.sum(axis=1),
            year.ssb,
            year.ssb / unfished,
            year.length,
            year.prey,
        )
        rows.append((*tracked, year.annual_mortality, year.stocked, year.capped))
    series = np.array(rows).swapaxes(0, 1)
    harvest, abundance, ssb, share, length, prey, mortality, stocked, capped = series
    low, fast = share < ssb_limit, length > length_limit
    unsustainable = low | fast
    yearly = {
        "sustainable_harvest": harvest * ~unsustainable,
        "harvest": harvest,
        "abundance": abundance,
        "ssb": ssb,
        "annual_mortality": mortality,
        "share_low_ssb": low,
        "share_fast_growth": fast,
        "share_unsustainable": unsustainable,
        "share_capped": capped,
        "length": length,
        "prey": prey,
        "share_stocked": stocked > 0,
    }
    measures = {name: values.mean(axis=0) for name, values in yearly.items()}
    measures["harvest_variation"] = np.abs(np.diff(harvest, axis=0)).mean(axis=0) / np.maximum(
        measures["harvest"], 1e-100
    )
    by_year = series[: len(TRACKED)].swapaxes(0, 1)
    return Tally(measures, np.divide(by_fleet, len(rows)), by_year.sum(axis=2), by_year.copy()).cut()
