"""The risk of any quotas, quickly enough to follow a slider. It uses the very draws that `quota` does."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.mixed_stock.quota.inputs import read_season
from vitreus.mixed_stock.quota.model.equations import TOLERANCE, Exposure, exposure
from vitreus.mixed_stock.quota.model.rules import FEWEST_OVERS
from vitreus.mixed_stock.quota.model.season import Season
from vitreus.mixed_stock.quota.model.spawners import Spawners
from vitreus.mixed_stock.spearing import Spearing

_LATEST = 10


class Explorer:
    """Made from the checked options of `quota`. Quotas are whole fish, rounded down, since rounding up adds risk.

    `speared` is fish by site. `later` is the years from the result's season to the one in question, by which the
    estimates are that much older; it may be up to `latest`.
    """

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._season = season = read_season(Notes(), **options)
        self.sites, self.rules, self.least_risk = season.lakes.names, season.rules, FEWEST_OVERS / season.replicates
        self.speared = tuple(season.speared(season.rules).tolist())
        forecasts = season.lakes.forecasts
        self.latest = (
            _LATEST
            if forecasts is None
            else int(forecasts["later_seasons"]["year"].max()) - (season.spawners.season or 0)
        )
        self.spawners = functools.cache(self._spawners)
        self._true = functools.lru_cache(maxsize=1)(lambda later: self.spawners(later).true(self._season.testing.z))
        self._exposure = functools.lru_cache(maxsize=1)(self._exposed)
        self.safe = functools.lru_cache(maxsize=256)(self._safe)

    def _spawners(self, later: int) -> Spawners:
        return self._season.spawners.later(later, self._season.lakes) if later else self._season.spawners

    def _in(self, later: int, speared: Sequence[float], draws: str = "movement") -> Season:
        """That season, with the result's own draws."""
        spawners, fish = self.spawners(later), np.array(speared, float)
        overall = float(fish.sum() / spawners.estimate.sum())
        spearing = Spearing(fish / np.where(spawners.estimate > 0, spawners.estimate, 1), overall, by_site=True)
        season = replace(
            self._season, spawners=spawners, spearing=spearing, rules=self.rules._replace(spearing=overall)
        )
        vars(season).update({name: getattr(self._season, name) for name in ("movement", draws)})
        return season

    def _exposed(self, later: int, speared: tuple[float, ...]) -> Exposure:
        draws = self._season.testing
        outside = draws.outside * self._season.outside_exploitation
        return exposure(self._true(later), draws.movement, np.array(speared), outside)

    def risks(self, later: int, speared: tuple[float, ...], quotas: Sequence[float]) -> tuple[Floats, Floats]:
        """Each population's chance of passing the limit, and its mean exploitation."""
        rates = self._exposure(later, speared).rates(np.array(quotas, float))
        return (rates > self.rules.limit + TOLERANCE).mean(axis=0), np.minimum(rates, 1).mean(axis=0)

    def usual(self, later: int, speared: Sequence[float]) -> list[int]:
        """The quotas that would be set lake by lake, as if no fish moved."""
        season = self._in(later, speared)
        return _whole(season.accounts(season.rules)["usual_quota"])

    def _safe(self, later: int, speared: tuple[float, ...], risk: float) -> tuple[list[int], list[str]]:
        """The safe quotas, and the populations that spearing alone puts at risk."""
        season = self._in(later, speared, "tuning")
        safe = season.safe_quotas(season.rules._replace(risk=risk))
        return _whole(safe.quotas), np.array(self.sites)[safe.overfished].tolist()


def _whole(quotas: Floats) -> list[int]:
    return [int(quota + 1e-6) for quota in quotas]
