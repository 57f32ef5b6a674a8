"""What a decision says, in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from vitreus.core.results.display import number
from vitreus.core.results.result import Finding
from vitreus.core.wording import listed, percent
from vitreus.policy.decision.model import Payoffs

CAPTIONS = {
    "summary": "The decision table: each action's payoff in each state, whose probability is in brackets.",
    "expected_payoff": "The payoff averaged over the states, by their probabilities.",
    "worst_regret": "The most by which the action falls short of the best one, in any state that can happen.",
    "evpi": "What the expected payoff would gain if this were known for certain before choosing.",
    "evii": "What it would gain from a study that can be wrong.",
    "net_worth": "That study's worth in money over the years, less its cost.",
    "payoffs": "Each action's payoff and regret in each state.",
    "switching": "Where the best action changes as one state's probability does, and the others keep their ratios.",
    "studies": "Each gain, as a share of the best expected payoff, and as that share of the fishery's value.",
}


def findings(payoffs: Payoffs, tables: Mapping[str, pd.DataFrame], years: int) -> tuple[Finding, ...]:
    ranked = tables["summary"].sort_values("expected_payoff", ascending=False, kind="stable")
    best, rest = ranked[ranked["best"]], ranked[~ranked["best"]]
    text = (
        f"The best action is {listed(best['action'], last='or')}, with an expected {payoffs.name} of "
        f"{number(best['expected_payoff'].iloc[0])}"
    )
    text += f"; next is {rest['action'].iloc[0]}, with {number(rest['expected_payoff'].iloc[0])}." if len(rest) else "."
    safest = ranked.iloc[int(ranked["worst_regret"].argmin())]
    if not safest["best"]:
        text += (
            f" At worst it falls {number(best['worst_regret'].min())} short of the best for the state that comes "
            f"about. Action {safest['action']} risks least in that way: {number(safest['worst_regret'])}."
        )
    found = [Finding(text, decision=True)]
    if "studies" in tables:
        found += [Finding(text, decision=True) for text in _studies(payoffs, tables["studies"], years)]
    return (*found, *map(Finding, _switches(payoffs, tables["switching"])))


def _gain(row: Any) -> str:
    return number(row["gain"]) + f" ({percent(row['share'])})" * bool(row["share"] > 0)


def _studies(payoffs: Payoffs, table: pd.DataFrame, years: int) -> Iterator[str]:
    if not table["gain"].iloc[0] and not (table.get("net_worth_upper", table["gain"]) > 0).any():
        if payoffs.state_chances.all():
            yield "One action is the best in every state, so no study could improve the choice."
        else:
            yield (
                "One action is the best in every state with a probability above 0, so no study could improve the "
                "choice, if the other states truly cannot happen."
            )
        return
    if table["uncertainty"].nunique() > 2:
        yield f"Knowing everything before choosing would add {_gain(table.iloc[0])}."
    for name, rows in table[1:].groupby("uncertainty", sort=False):
        perfect, study = rows.iloc[0], rows.iloc[-1]
        text = f"Knowing {name} alone would " + (
            f"add {_gain(perfect)}" if perfect["gain"] else "not change the choice"
        )
        if perfect["gain"] and len(rows) > 1:
            text += f", and a study that is right {percent(study['accuracy'])} of the time would add {_gain(study)}"
        text += "."
        if study.get("net_worth_lower", 0) < 0 < study.get("net_worth_upper", 0):
            text += (
                f" Whether it pays for its cost of {number(study['cost'])} is not clear: its net worth is from "
                f"{number(study['net_worth_lower'])} to {number(study['net_worth_upper'])}."
            )
        elif not study["gain"] and study.get("cost", 0) > 0:
            text += f" So that study does not pay for its cost of {number(study['cost'])}."
        elif pd.notna(study.get("cost")):
            verdict = "pays" if study["net_worth"] > 0 else "does not pay"
            text += (
                f" Such a study is worth {number(study['yearly_worth'])} a year in money. Over {years} years it "
                f"{verdict} for its cost of {number(study['cost'])}: its net worth is {number(study['net_worth'])}."
            )
        elif study.get("yearly_worth", 0) > 0:
            text += f" That is worth {number(study['yearly_worth'])} a year in money."
        yield text


def _switches(payoffs: Payoffs, table: pd.DataFrame) -> Iterator[str]:
    for name, states in payoffs.probabilities.items():
        rows = table[table["uncertainty"] == name]
        if len(states) == 2:  # One state's switches mirror the other's.
            rows = rows[rows["state"] == list(states)[1]]
        if len(rows):
            row = rows.iloc[int((rows["switches_at"] - rows["probability"]).abs().argmin())]
            side = "above" if row["switches_at"] >= row["probability"] else "below"
            yield (
                f"If the probability of {name} '{row['state']}' were {side} {row['switches_at']:.2f}, in place of "
                f"{row['probability']:.2f}, the best action would change to {row[f'best_{side}']}."
            )
        elif len(states) == 2:
            yield f"The best action is the same whatever the probabilities of {name}."


def method(payoffs: Payoffs) -> tuple[str, ...]:
    errors = "The payoffs are taken as exact, so there are no intervals."
    if payoffs.replicates is not None:
        errors = "Intervals are the simulation's Monte Carlo error, from resampling its replicates."
    return (
        "The uncertainties are taken as independent. The value of knowing one is the gain from learning its state, "
        "averaging over the others, and then choosing. A study that can be wrong names any other state alike; the "
        "probabilities are updated by Bayes' rule before choosing. A gain is priced as its share of the best expected "
        f"payoff, times the fishery's yearly value, with no discounting. {errors}",
    )
