"""What the quota explorer shows for one position of its sliders."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from vitreus.core.wording import listed, percent

if TYPE_CHECKING:
    from vitreus.mixed_stock.quota.results.explorer import Explorer


class Sliders(NamedTuple):
    spearing: float
    risk: float
    quotas: list[float]

    @classmethod
    def of(cls, explorer: Explorer, sent: Mapping[str, Any]) -> Sliders:
        """The rates are sent in percent."""
        spearing, risk = (round(float(sent[name]) / 100, 9) for name in ("spearing", "risk"))
        quotas = [float(sent[f"quota{index}"]) for index in range(len(explorer.sites))]
        if not (
            0 <= spearing <= explorer.rules.limit and 0 < risk <= 0.5 and all(0 <= each < math.inf for each in quotas)
        ):
            raise ValueError("a slider is off its scale")
        return cls(spearing, risk, quotas)


def risks(explorer: Explorer, sliders: Sliders) -> dict[str, Any]:
    import numpy as np

    chances, rates = explorer.risks(sliders.spearing, np.array(sliders.quotas))
    over = [site for site, chance in zip(explorer.sites, chances, strict=True) if chance > sliders.risk]
    accepted = f"the accepted {percent(sliders.risk)} risk"
    rows = [
        {
            "risk": chance,
            "text": percent(chance) if spawners else "no spawners",
            "rate": percent(rate) if spawners else "",
            "speared": speared,
        }
        for chance, rate, spawners, speared in zip(
            chances.tolist(), rates, explorer.spawners, explorer.quotas("spearing_quota", sliders.spearing), strict=True
        )
    ]
    verdict = f"Over {accepted}: {listed(over)}." if over else f"Every population is within {accepted}."
    return {
        "rows": rows,
        "accepted": sliders.risk,
        "verdict": verdict,
        "over": bool(over),
        "usual": explorer.quotas("usual_quota", sliders.spearing),
    }


def safe_quotas(explorer: Explorer, spearing: float, risk: float) -> dict[str, Any]:
    quotas, overfished = explorer.safe(spearing, risk)
    note = (
        f"Spearing alone puts {listed(overfished)} over the accepted risk, so every lake that holds those fish is "
        "closed."
        if overfished
        else ""
    )
    return {"quotas": quotas, "note": note, "spearing": spearing, "risk": risk}
