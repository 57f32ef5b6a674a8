"""The risk of any quotas, quickly enough to follow a slider. It uses the very draws that `quota` does."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.mixed_stock.quota.inputs import read_season
from vitreus.mixed_stock.quota.model.equations import TOLERANCE
from vitreus.mixed_stock.quota.model.rules import FEWEST_OVERS


class Explorer:
    """Made from the checked options of `quota`. Quotas are whole fish, rounded down, since rounding up adds risk.

    `spearing` is the share of all spawners. Where it was given by site, the sites' rates rise and fall together.
    """

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._season = season = read_season(Notes(), **options)
        self.sites, self.spawners, self.rules = season.lakes.names, season.spawners.estimate, season.rules
        self.least_risk, self.spearing_by_site = FEWEST_OVERS / season.replicates, season.spearing.by_site
        self._fresh = functools.lru_cache(maxsize=1)(functools.partial(season.exposure, season.testing))
        self.safe = functools.lru_cache(maxsize=256)(self._safe)

    def risks(self, spearing: float, quotas: Floats) -> tuple[Floats, Floats]:
        """Each population's chance of passing the limit, and its mean exploitation."""
        rates = self._fresh(self.rules._replace(spearing=spearing)).rates(quotas)
        return (rates > self.rules.limit + TOLERANCE).mean(axis=0), np.minimum(rates, 1).mean(axis=0)

    def quotas(self, name: str, spearing: float) -> list[int]:
        """One of the quotas in `accounts`."""
        return _whole(self._season.accounts(self.rules._replace(spearing=spearing))[name])

    def _safe(self, spearing: float, risk: float) -> tuple[list[int], list[str]]:
        """The safe quotas, and the populations that spearing alone puts at risk."""
        safe = self._season.safe_quotas(self.rules._replace(spearing=spearing, risk=risk))
        return _whole(safe.quotas), np.array(self.sites)[safe.overfished].tolist()


def _whole(quotas: Floats) -> list[int]:
    return [int(quota + 1e-6) for quota in quotas]
