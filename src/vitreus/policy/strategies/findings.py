"""What a simulation of policies says, and how it was made, in plain words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.results.display import number
from vitreus.core.results.result import Finding
from vitreus.core.wording import listed, percent
from vitreus.policy.ranking import best_depends_on_state
from vitreus.policy.strategies.model.control_rules import Policy
from vitreus.policy.strategies.model.data import State
from vitreus.policy.strategies.model.simulation import SETTLING_YEARS, UNFISHED_YEARS, Future, Runs


def captions(managed: Sequence[str], options: Mapping[str, Any], unit: str) -> dict[str, str]:
    return {
        "summary": (
            "Means over the years, the replicates and the states. A policy that is a number multiplies recent effort."
        ),
        "sustainable_harvest": (
            f"Mean yearly harvest by {listed(managed)} ({unit}), counting as zero any year past a threshold. Rows with "
            f"no state are over all states. Intervals, here and below, are Monte Carlo error."
        ),
        "harvest": f"Mean yearly harvest by {listed(managed)}.",
        "fleet_harvest": "Mean yearly harvest by each fleet.",
        "harvest_variation": "The mean change in harvest from one year to the next, over the mean harvest.",
        "abundance": "Mean numbers, of all the assessment's ages.",
        "ssb": "Mean spawning stock biomass.",
        "annual_mortality": "The share of fish of the assessment's reported ages that die in a year.",
        "share_low_ssb": f"The share of years with SSB under {percent(options['ssb_limit'])} of its unfished level.",
        "share_fast_growth": "The share of years with length over its limit, the sign of a thin stock.",
        "share_unsustainable": "The share of years past either threshold.",
        "share_capped": "The share of years in which the catch that was asked could not be taken.",
        "share_stocked": "The share of years in which fingerlings were stocked.",
        "length": "Mean length, in mm.",
        "prey": "Mean prey a hectare.",
        "unfished_ssb": "Long-run mean SSB with no fishing.",
        "attack_rate": "Fitted to the stomachs, with its 95% interval.",
        "payoffs": "Sustainable harvest in each state, as `decision` reads it.",
        "trajectories": "Each year's mean, and the percentiles of the first 1,000 replicates.",
        "refits": "The closed loop's refits, with the median bias and error of their last year's abundance.",
    }


def findings(
    measures: Mapping[str, Floats],
    states: Sequence[State],
    policies: Sequence[Policy],
    managed: Sequence[str],
    tables: Mapping[str, pd.DataFrame],
    options: Mapping[str, Any],
    unit: str,
) -> tuple[Finding, ...]:
    summary = tables["summary"].set_index("policy", drop=False)
    best = summary.iloc[int(summary["sustainable_harvest"].argmax())]
    names, labels = [each.name for each in policies], {each.name: each.label for each in policies}

    def called(name: str) -> str:
        return f"'{name}'" if labels[name] == name else labels[name]

    def risks(row: Any) -> str:
        text = (
            f"SSB is under {percent(options['ssb_limit'])} of its unfished level in {percent(row['share_low_ssb'])} of "
            f"years"
        )
        return text + (
            f", and length is over its limit in {percent(row['share_fast_growth'])}"
            if "share_fast_growth" in row
            else ""
        )

    per_year = f"a year in {unit}"
    text = (
        f"Over {options['years']} years, {called(best['policy'])} gives the fleet {listed(managed)} "
        f"{'the most' if len(names) > 1 else 'a'} sustainable harvest: {number(best['sustainable_harvest'])} "
        f"{per_year}, of {number(best['harvest'])} caught. Under it, {risks(best)}."
    )
    if labels.get("1", "1") != "1" and best["policy"] != "1":
        text += (
            f" Recent effort gives {number(summary['sustainable_harvest']['1'])}; under that, "
            f"{risks(summary.loc['1'])}."
        )
    found = [Finding(text, decision=True)]
    possible = [place for place, state in enumerate(states) if state.probability > 0]
    payoffs = measures["sustainable_harvest"][:, possible]
    winners = [
        f"{called(names[int(own.argmax())]) if own.any() else 'none is ever sustainable'} with {states[place].label}"
        for place, own in zip(possible, payoffs.mean(axis=2).T, strict=True)
    ]
    if len(possible) <= 8 and best_depends_on_state(payoffs):
        found.append(Finding(f"The best policy depends on the state: {'; '.join(winners)}."))
    if (refits := tables.get("refits")) is not None:
        text = (
            f"{refits['refits'].sum() - refits['failed'].sum():,} of {refits['refits'].sum():,} refitted assessments "
            f"converged."
        )
        if refits["error_percent"].notna().any():
            text += f" They missed the true abundance by a median of about {refits['error_percent'].median():.0f}%."
        found.append(Finding(text))
    return tuple(found)


def method(futures: Sequence[Future], runs: Runs, options: Mapping[str, Any]) -> tuple[str, ...]:
    parts = {
        "prey": "a prey that grows logistically, is eaten and harms recruits",
        "stocking": "stocking",
        "growth": "length that falls with abundance, which is a measure only and leaves weights as they were",
    }
    used = [text for part, text in parts.items() if any(each.state.parts[part] for each in futures)]
    curves = dict.fromkeys(
        "the assessed average"
        if own.model == "average"
        else f"a {own.model} curve with alpha = {np.exp(own.log_alpha[0]):.3g} and beta = {own.beta[0]:.3g}"
        for own in (each.curve for each in futures)
    )
    start = "its own draw of the assessment" if options["parameter_uncertainty"] else "the assessment's point estimate"
    unfished = (
        f"Unfished SSB is each replicate's mean over {UNFISHED_YEARS} years with no fishing, after {SETTLING_YEARS} to "
        f"settle. Ramps and functions go by one level for all states, {number(runs.reference)}."
    )
    sight = (
        "Policies see the true stock and are met exactly, which flatters those that follow it; `closed_loop` tests "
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
        f"{'Unfished SSB was given.' if options['unfished_ssb'] else unfished} {sight}",
    )
