"""The order of a simulation's report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from vitreus.core.results.presentation import Presentation, Topic, View
from vitreus.core.wording import listed, percent, spaced
from vitreus.policy.strategies.findings.labels import labels
from vitreus.policy.strategies.findings.policies import explained
from vitreus.policy.strategies.inputs.units import MeasureUnits
from vitreus.policy.strategies.model.control_rules import Policy

COMPARED, STATES, REFITS = "Harvest against risk", "Sustainable harvest", "Refitted assessments"


def presentation(
    estimates: pd.DataFrame,
    policies: Sequence[Policy],
    managed: Sequence[str],
    options: Mapping[str, Any],
    units: MeasureUnits,
    recent: int,
) -> Presentation:
    states, fleets = options["states"] or {}, list(estimates["fleet"].dropna().unique())
    caption = (
        f"Each policy's means over {options['years']} years{' and all states of nature' * bool(states)}. Harvests are "
        f"those of {listed(map(spaced, managed))}, and spawning biomass is low under {percent(options['ssb_limit'])} "
        f"of its unfished level.{explained(policies, units.harvest, recent)}"
    )
    shown = ("sustainable_harvest", "harvest", "ssb", "share_low_ssb", "share_fast_growth", "harvest_variation")
    front = View("summary", caption, columns=["policy", *shown])
    by_fleet = View("fleet_harvest", across="fleet", where=dict.fromkeys(states), intervals=False)
    topics = [
        Topic(COMPARED, ["trade_offs"], [front]),
        Topic(STATES, ["payoffs"]),
        Topic("What each fleet would catch", tables=[by_fleet] * (len(fleets) > 1)),
        Topic("The stock over time", ["ssb_share"]),
        Topic("Growth", ["length"]),
        Topic("Prey", ["prey"], [View("attack_rate")]),
        Topic(REFITS, tables=[View("refits")], diagnostic=True),
    ]
    return Presentation(labels(policies, fleets, states, units), topics, front)
