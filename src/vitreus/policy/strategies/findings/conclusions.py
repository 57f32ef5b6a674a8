"""What a simulation of policies says, in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.results.result import Finding
from vitreus.core.shown_units import amount, bare_amount
from vitreus.core.wording import listed, percent, spaced
from vitreus.policy.ranking import best_depends_on_state
from vitreus.policy.strategies.findings import topics
from vitreus.policy.strategies.findings.policies import called
from vitreus.policy.strategies.inputs.scenarios import Scenarios
from vitreus.policy.strategies.inputs.units import MeasureUnits
from vitreus.policy.strategies.model.control_rules import Policy
from vitreus.policy.strategies.model.data import State

_MOST_STATES = 8


def findings(
    measures: Mapping[str, Floats],
    scenarios: Scenarios,
    tables: Mapping[str, pd.DataFrame],
    years: range,
    ssb_limit: float,
    units: MeasureUnits,
) -> tuple[Finding, ...]:
    policies, unit = scenarios.policies, units.harvest
    rows = tables["summary"].to_dict("records")
    best = int(tables["summary"]["sustainable_harvest"].argmax())
    row, who = rows[best], listed(map(spaced, scenarios.managed))
    what = f"the largest sustainable harvest for {who}" if len(rows) > 1 else f"the sustainable harvest for {who}"
    text = (
        f"From {years[0]} to {years[-1]}, {what} is {amount(row['sustainable_harvest'], unit)}, with "
        f"{called(policies[best], unit)}."
    )
    if not row["sustainable_harvest"]:
        text = f"From {years[0]} to {years[-1]}, no policy gives {who} any sustainable harvest."
    elif bare_amount(row["harvest"], unit) != bare_amount(row["sustainable_harvest"], unit):
        text += f" The whole catch is {amount(row['harvest'], unit)}, but years past a limit do not count:"
    text += f" {_risks(row, ssb_limit, opening=text.endswith('.'))}." * bool(row["sustainable_harvest"])
    found = [Finding(f"{text} {units.unstated}".rstrip(), decision=True, topic=topics.COMPARED)]

    today = [place for place, each in enumerate(policies) if each.settings == {"multiplier": 1}][:1]
    riskiest = int(tables["summary"]["share_low_ssb"].argmax())
    for place in dict.fromkeys([*today, *[riskiest] * (rows[riskiest]["share_low_ssb"] > row["share_low_ssb"])]):
        if place != best:
            text = (
                f"With {called(policies[place], unit)}, the sustainable harvest is "
                f"{amount(rows[place]['sustainable_harvest'], unit)}, and {_risks(rows[place], ssb_limit)}."
            )
            found.append(Finding(text, decision=place in today, topic=topics.COMPARED))
    return (*found, *_by_state(measures["sustainable_harvest"], scenarios.states, policies), *_refits(tables))


def _risks(row: Any, ssb_limit: float, *, opening: bool = False) -> str:
    text = (
        f"{'S' if opening else 's'}pawning biomass is under {percent(ssb_limit)} of its unfished level in "
        f"{percent(row['share_low_ssb'])} of years"
    )
    if "share_fast_growth" in row:
        text += f", and fish grow fast enough to signal a thin stock in {percent(row['share_fast_growth'])}"
    return text


def _by_state(payoffs: Floats, states: Sequence[State], policies: Sequence[Policy]) -> Iterator[Finding]:
    possible = [place for place, state in enumerate(states) if state.probability > 0]
    if len(possible) > _MOST_STATES or not best_depends_on_state(payoffs[:, possible]):
        return
    wins: dict[str, list[str]] = {}
    for place, own in zip(possible, payoffs[:, possible].mean(axis=2).T, strict=True):
        winner = policies[int(own.argmax())].label if own.any() else "none is ever sustainable"
        wins.setdefault(winner, []).append(listed(spaced(f"{name} {own}") for name, own in states[place].keys.items()))
    cases = "; ".join(f"{winner} with {', or '.join(own)}" for winner, own in wins.items())
    yield Finding(f"The best policy depends on the state of nature: {cases}.", topic=topics.STATES)


def _refits(tables: Mapping[str, pd.DataFrame]) -> Iterator[Finding]:
    if (refits := tables.get("refits")) is not None:
        every = refits["refits"].sum()
        text = f"{every - refits['failed'].sum():,} of {every:,} refitted assessments converged."
        if refits["error_percent"].notna().any():
            text += f" They missed the true abundance by a median of about {refits['error_percent'].median():.0f}%."
        yield Finding(text, topic=topics.REFITS)
