"""How a simulation of policies was made, in plain words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vitreus.core.shown_units import amount
from vitreus.core.wording import listed
from vitreus.policy.strategies.inputs.options import CURVES
from vitreus.policy.strategies.inputs.units import MeasureUnits
from vitreus.policy.strategies.model.simulation import SETTLING_YEARS, UNFISHED_YEARS, Future, Runs


def method(futures: Sequence[Future], runs: Runs, options: Mapping[str, Any], units: MeasureUnits) -> tuple[str, ...]:
    parts = {
        "prey": "a prey that grows logistically, is eaten and harms recruits",
        "stocking": "stocking",
        "growth": "length that falls with abundance, which is a measure only and leaves weights as they were",
    }
    used = [text for part, text in parts.items() if any(each.state.parts[part] for each in futures)]
    curves = dict.fromkeys(
        "the assessed average"
        if own.model == "average"
        else f"a {CURVES[own.model]} curve with alpha = {np.exp(own.log_alpha[0]):.3g} and beta = {own.beta[0]:.3g} "
        "in the assessment's own units"
        for own in (each.curve for each in futures)
    )
    start = "its own draw of the assessment" if options["parameter_uncertainty"] else "the assessment's point estimate"
    unfished = (
        f"Unfished spawning biomass is each replicate's mean over {UNFISHED_YEARS} years with no fishing, after "
        f"{SETTLING_YEARS} to settle. Any policy that follows the stock goes by one level for all states, "
        f"{amount(runs.reference, units.units.biomass)}."
    )
    sight = (
        "Policies see the true stock and are met exactly, which flatters those that follow it; a closed loop tests "
        "that."
    )
    if loop := options["closed_loop"]:
        sight = (
            f"Policies see the assessment, refitted every {loop['every']} years to simulated records, and the true "
            f"prey. They are met with a log SD of {loop['implementation_sd']:g}."
        )
    return (
        f"Each of {options['replicates']:,} replicates in each state starts from {start}, and all policies meet the "
        f"same futures (Fielder 2014, Advances in the assessment of the Saginaw Bay stock of walleyes, Lake Huron and "
        f"evaluation of management options; PhD dissertation, Michigan State University, chapter 3). Effort, weights, "
        f"maturity and natural mortality are the means of the last {futures[0].assessed.recent} years. Catchability "
        f"varies as it was fitted, a random walk staying between half and twice its "
        f"start.{f' The model has {listed(used)}.' * bool(used)}",
        f"Median recruitment is {listed(curves, 4, 'or')}. Its noise is independent from year to year, so there are no "
        f"runs of poor years.",
        f"{'Unfished spawning biomass was given.' if options['unfished_ssb'] else unfished} {sight}",
        *filter(None, [units.units.unstated]),
    )
