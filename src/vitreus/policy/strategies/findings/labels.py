"""The words and units for a simulation's names, and its captions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from vitreus.core.results.presentation import SHARE, Label
from vitreus.core.wording import capitalised, listed, percent, spaced
from vitreus.policy.strategies.inputs.options import CURVES
from vitreus.policy.strategies.inputs.units import MeasureUnits
from vitreus.policy.strategies.model.control_rules import Policy
from vitreus.policy.strategies.model.measures import TRACKED

_LABELS = {
    "policy": Label("Policy"),
    "action": Label("Policy"),
    "fleet": Label("Fleet"),
    "harvest_variation": Label("Yearly change in harvest", SHARE),
    "annual_mortality": Label("Annual mortality", SHARE),
    "share_low_ssb": Label("Years with low spawning biomass", SHARE),
    "share_fast_growth": Label("Years with fast growth", SHARE),
    "share_unsustainable": Label("Years past either limit", SHARE),
    "share_capped": Label("Years with the catch capped", SHARE),
    "share_stocked": Label("Years with stocking", SHARE),
    "length": Label("Length", "mm"),
    "prey": Label("Prey", "per ha"),
    "attack_rate": Label("Attack rate", "ha a day"),
    "summary": Label("Policies compared"),
    "payoffs": Label("Harvest by state"),
    "probability": Label("Probability", SHARE),
    "trajectories": Label("Year by year"),
    "measure": Label("Measure"),
    "mean": Label("Mean"),
    "median": Label("Median"),
    "p10": Label("10th percentile"),
    "p90": Label("90th percentile"),
    "refits": Label("Refits"),
    "failed": Label("Failed"),
    "bias_percent": Label("Median bias", "%", 1),
    "error_percent": Label("Median error", "%", 1),
    "options.fleet": Label("Managed fleet"),
    "options.multipliers": Label("Multiples of recent effort"),
    "options.prey": Label("Prey"),
    "options.ssb_limit": Label("Limit on spawning biomass, as a share of unfished"),
    "options.max_fishing": Label("Highest fishing mortality"),
    **{f"options.{key}": Label(key, "mm") for key in ("maximum", "limit")},
    **{f"options.{key}": Label(key, "per ha") for key in ("start", "capacity", "floor", "threshold", "prey_threshold")},
    "options.area": Label("area", "ha"),
    **{f"model={name}": Label(words) for name, words in CURVES.items()},
}


def labels(
    policies: Sequence[Policy], fleets: Iterable[str], states: Mapping[str, Iterable[str]], units: MeasureUnits
) -> dict[str, Label]:
    found = _LABELS | units.gains
    found |= {
        "fleet_harvest": Label("Harvest by fleet", units.harvest_heading),
        "payoff": found["sustainable_harvest"],
        "unfished_ssb": Label("Unfished spawning biomass", units.units.biomass_heading),
    }
    # One column holds them all and is never converted, so each row says its own unit.
    tracked = found | {"ssb_share": Label("Spawning biomass", "share of unfished")}
    found |= {f"measure={name}": Label(f"{tracked[name].words} ({tracked[name].unit})") for name in TRACKED}
    found |= {f"{column}={each.name}": Label(each.label) for each in policies for column in ("policy", "action")}
    found |= {f"fleet={name}": Label(spaced(name)) for name in fleets}
    for name, own in states.items():
        # An uncertainty may share its name with a measure, as prey does.
        heading = Label(capitalised(spaced(name)))
        found = {name: heading} | found | {f"{name}={state}": Label(spaced(state)) for state in own}
        found |= {f"{table}.{name}": heading for table in ("estimates", "payoffs", "trajectories", "refits")}
    return found


def captions(managed: Sequence[str], options: Mapping[str, Any]) -> dict[str, str]:
    who = listed(map(spaced, managed))
    return {
        "summary": "Each policy's means over the years, the simulated futures and any states of nature.",
        "sustainable_harvest": (
            f"Mean yearly harvest by {who}, counting as zero any year past a limit. Rows with no state are over all "
            "states. Intervals are Monte Carlo error."
        ),
        "harvest": f"Mean yearly harvest by {who}.",
        "fleet_harvest": "Mean yearly harvest by each fleet.",
        "harvest_variation": "The mean change in harvest from one year to the next, over the mean harvest.",
        "abundance": "Mean numbers, of all the assessment's ages.",
        "ssb": "Mean spawning biomass.",
        "annual_mortality": "The share of fish of the assessment's reported ages that die in a year.",
        "share_low_ssb": (
            f"The share of years with spawning biomass under {percent(options['ssb_limit'])} of its unfished level."
        ),
        "share_fast_growth": "The share of years with length over its limit, the sign of a thin stock.",
        "share_unsustainable": "The share of years past either limit.",
        "share_capped": "The share of years in which the catch that was asked could not be taken.",
        "share_stocked": "The share of years in which fingerlings were stocked.",
        "length": "Mean length.",
        "prey": "Mean density of prey.",
        "unfished_ssb": "Long-run mean spawning biomass with no fishing.",
        "attack_rate": "The attack rate on the prey, fitted to the stomachs, with its 95% interval.",
        "payoffs": "Sustainable harvest in each state of nature.",
        "trajectories": "Each year's mean, and the percentiles of the first 1,000 replicates.",
        "refits": "The refitted assessments, with the median bias and error of their last year's abundance.",
    }
