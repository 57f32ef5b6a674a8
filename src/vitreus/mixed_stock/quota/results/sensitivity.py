"""How the safe quotas would fare, or change, if the season were not as it was taken to be."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.wording import listed
from vitreus.mixed_stock.quota.findings.presentation import (
    ABUNDANCE_KNOWN,
    ALL_HALVED,
    AS_THEY_ARE,
    MOVEMENT_KNOWN,
    ONE_HALVED,
    STRESSES,
)
from vitreus.mixed_stock.quota.model.equations import safe_quotas
from vitreus.mixed_stock.quota.model.rules import CORRELATION, FEWEST_OVERS, OUTSIDE_SHARE, TOO_HIGH
from vitreus.mixed_stock.quota.model.season import Draws, Safe, Season
from vitreus.mixed_stock.quota.model.spawners import Spawners
from vitreus.mixed_stock.safe_harvest.model import LATER_SEASONS

_REPLICATES = 20_000
_VALUES = 2_000_000


def stress(season: Season, safe: Safe) -> pd.DataFrame:
    """Each population's risk under the safe quotas, on the fresh draws."""
    draws, rules, spawners = season.testing, season.rules, season.spawners

    def risk(draws: Draws, truth: Spawners = spawners) -> Floats:
        shares: Floats = season.exposure(draws, rules, truth).over(safe.quotas, rules.limit).mean(axis=0)
        return shares

    # The errors' mean is stretched and their contrasts shrunk, which leaves each standard normal.
    count, mean = len(spawners.estimate), draws.z.mean(axis=1, keepdims=True)
    together = np.sqrt(1 - CORRELATION) * (draws.z - mean) + np.sqrt(1 + (count - 1) * CORRELATION) * mean
    inside = 1 - OUTSIDE_SHARE
    risks = (
        risk(draws, replace(spawners, estimate=spawners.estimate / (1 + TOO_HIGH), se=spawners.se / (1 + TOO_HIGH))),
        risk(draws._replace(z=together)),
        risk(draws._replace(movement=inside * draws.movement, outside=1 - inside * (1 - draws.outside))),
    )
    table = pd.DataFrame(
        {"site": season.lakes.names, "safe_risk": risk(draws)} | dict(zip(STRESSES, risks, strict=True))
    )
    return table[spawners.estimate > 0].reset_index(drop=True)


class Totals:
    """Safe totals under other knowledge of the stock.

    They are many, so each is found on the first of the tuning draws, and scaled by what those draws give for the
    season as it is. Most of the sampling error is common to the two, and cancels.
    """

    def __init__(self, season: Season, safe: Safe) -> None:
        count = max(min(_REPLICATES, _VALUES // len(safe.quotas) ** 2), round(FEWEST_OVERS / season.rules.risk))
        self._season, self._safe, self._draws = season, safe, season.tuning.first(count)
        rough = self._search(season.spawners, self._draws).quotas.sum()
        # A total that is nearly nothing says little about the error in a larger one.
        least = 0.05 * season.rules.limit * season.spawners.estimate.sum()
        self._scale = _whole(safe) / rough if min(rough, _whole(safe)) > least else 1.0

    def _search(self, spawners: Spawners, draws: Draws) -> Safe:
        season, share = self._season, self._safe.share_over
        exposure, rules = season.exposure(draws, season.rules, spawners), season.rules
        summer = season.accounts(rules)["summer_abundance"]
        allowed = round(share * len(draws.z))
        return Safe(*safe_quotas(exposure, summer, rules.limit, allowed, rules.min_share, roughly=True), share)

    def _total(self, found: Safe) -> int:
        return round(float(self._scale * found.quotas.sum()))

    def later_seasons(self) -> pd.DataFrame:
        """The same spearing quotas, and no new survey."""
        season, names = self._season, np.array(self._season.lakes.names)
        records = [(0, season.spawners.season, _whole(self._safe), self._safe.overfished)]
        for years in range(1, LATER_SEASONS + 1):
            spawners = season.spawners.later(years, season.lakes)
            found = self._search(spawners, self._draws)
            records.append((years, spawners.season, self._total(found), found.overfished))
        years_on, seasons, totals, overfished = zip(*records, strict=True)
        return pd.DataFrame(
            {
                "years_on": years_on,
                "year": pd.array(seasons, dtype="Int64"),
                "safe_total": totals,
                "at_risk_without_angling": pd.array(
                    [listed(names[own], 60) or None for own in overfished], dtype="str"
                ),
            }
        )

    def uncertainty(self) -> pd.DataFrame:
        season, spawners, draws = self._season, self._season.spawners, self._draws
        usual = Draws(draws.z, *(np.full_like(values, values.mean(axis=0)) for values in draws[1:]))
        cases: dict[tuple[str, str | None], tuple[Spawners, Draws]] = {
            (MOVEMENT_KNOWN, None): (spawners, usual),
            (ABUNDANCE_KNOWN, None): (replace(spawners, se=0 * spawners.se, age=0 * spawners.age), draws),
            (ALL_HALVED, None): (replace(spawners, se=spawners.se / 2), draws),
        }
        for index in np.flatnonzero(spawners.se):
            halved = np.where(np.arange(len(spawners.se)) == index, spawners.se / 2, spawners.se)
            cases[ONE_HALVED, season.lakes.names[index]] = (replace(spawners, se=halved), draws)
        today = _whole(self._safe)
        records = [(AS_THEY_ARE, None, today), *((*key, self._total(self._search(*own))) for key, own in cases.items())]
        table = pd.DataFrame(records, columns=["knowledge", "site", "safe_total"]).astype({"site": "str"})
        return table.assign(gain_percent=100 * (table["safe_total"] / (today or np.nan) - 1))


def _whole(safe: Safe) -> int:
    return int(np.floor(safe.quotas + 1e-6).sum())
