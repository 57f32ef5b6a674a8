"""What a decision says, and how it was made, in plain words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from vitreus.core.results.result import Finding
from vitreus.core.rounding import rounded
from vitreus.core.shown_units import amount
from vitreus.core.wording import listed, percent, spaced
from vitreus.policy.decision.findings import topics
from vitreus.policy.decision.inputs.terms import Terms
from vitreus.policy.decision.model import Payoffs

_STUDIES_ON_FIRST_PAGE = 2


def findings(payoffs: Payoffs, tables: Mapping[str, pd.DataFrame], terms: Terms, years: int) -> tuple[Finding, ...]:
    ranked = tables["summary"].sort_values("expected_payoff", ascending=False, kind="stable")
    return (
        Finding(_choice(ranked, terms), decision=True, topic=topics.CHOICE),
        *(_studies(payoffs, tables["studies"], terms, years) if "studies" in tables else ()),
        *(Finding(text, topic=topics.CHOICE) for text in _regret(ranked, terms)),
        *(Finding(text, topic=topics.SWITCHES) for text in _switches(payoffs, tables["switching"], terms)),
    )


def _choice(ranked: pd.DataFrame, terms: Terms) -> str:
    best, rest = ranked[ranked["best"]], ranked[~ranked["best"]]
    most = best["expected_payoff"].iloc[0]
    text = (
        f"The best action is {listed(best['action'].map(terms.meanings), last='or')}. It brings an expected "
        f"{terms.payoff} of {amount(most, terms.unit)}."
    )
    for row in rest.head(1).to_dict("records"):
        less = most - row["expected_payoff"]
        gap = percent(less / most) if row["expected_payoff"] > 0 else amount(less, terms.unit)
        text += f" The next best, {terms.meanings[row['action']]}, brings {gap} less."
    return f"{text} {terms.unstated}".rstrip()


def _regret(ranked: pd.DataFrame, terms: Terms) -> Iterator[str]:
    safest, worst = ranked.iloc[int(ranked["worst_regret"].argmin())], ranked["worst_regret"][ranked["best"]].min()
    if not worst:
        return
    text = f"At worst, the best action brings {amount(worst, terms.unit)} less than would have been had with hindsight."
    if safest["best"]:
        yield f"{text} No other risks less."
    else:
        least = amount(safest["worst_regret"], terms.unit)
        yield f"{text} The least such risk, {least}, is with {terms.meanings[safest['action']]}."


def _gain(row: Any, terms: Terms) -> str:
    return amount(row["gain"], terms.unit) + f" ({percent(row['share'])})" * bool(row["share"] > 0)


def _studies(payoffs: Payoffs, table: pd.DataFrame, terms: Terms, years: int) -> Iterator[Finding]:
    if not table["gain"].iloc[0] and not (table.get("net_worth_upper", table["gain"]) > 0).any():
        text = "One action is the best in every state, so no study could improve the choice."
        if not payoffs.state_chances.all():
            text = (
                "One action is the best in every state with a probability above 0, so no study could improve the "
                "choice, if the other states truly cannot happen."
            )
        yield Finding(text, decision=True, topic=topics.STUDIES)
        return
    each = table[1:].groupby("uncertainty", sort=False)
    costed = [row for row in each.tail(1).to_dict("records") if pd.notna(row.get("cost"))]
    costed.sort(key=lambda row: -row["net_worth"])
    for place, study in enumerate(costed):
        yield Finding(_verdict(study, terms, years), decision=place < _STUDIES_ON_FIRST_PAGE, topic=topics.STUDIES)
    most = each.head(1).sort_values("gain", ascending=False, kind="stable").iloc[0]
    if len(payoffs.probabilities) == 1:
        text = f"Knowing {spaced(most['uncertainty'])} for certain before choosing would add {_gain(most, terms)}."
    else:
        text = f"Knowing everything before choosing would add {_gain(table.iloc[0], terms)}. "
        text += (
            f"Of the uncertainties, {spaced(most['uncertainty'])} matters most: knowing it alone would add "
            f"{_gain(most, terms)}."
            if most["gain"]
            else "No one uncertainty, known alone, would change the choice."
        )
    yield Finding(text, decision=not costed, topic=topics.STUDIES)


def _verdict(study: Any, terms: Terms, years: int) -> str:
    def money(value: float) -> str:
        return f"{rounded(value)} {terms.currency}".rstrip()

    name, cost = spaced(study["uncertainty"]), f"its cost of {study['cost']:,.0f} {terms.currency}".rstrip()
    if study["net_worth_lower"] < 0 < study["net_worth_upper"]:
        return (
            f"Whether a study of {name} pays for {cost} is not clear: over {years} years it could lose "
            f"{money(-study['net_worth_lower'])} or gain {money(study['net_worth_upper'])}."
        )
    if not study["gain"]:
        return f"A study of {name} would not change the choice, so it does not pay for {cost}."
    pays = study["net_worth"] > 0
    return (
        f"A study of {name} {'pays' if pays else 'does not pay'} for {cost}. If right {percent(study['accuracy'])} of "
        f"the time, it would add {_gain(study, terms)}, worth {money(study['yearly_worth'])} a year: a net "
        f"{'gain' if pays else 'loss'} of {money(abs(study['net_worth']))} over {years} years."
    )


def _switches(payoffs: Payoffs, table: pd.DataFrame, terms: Terms) -> Iterator[str]:
    for name, states in payoffs.probabilities.items():
        rows = table[table["uncertainty"] == name]
        if len(states) == 2:  # One state's switches mirror the other's.
            rows = rows[rows["state"] == list(states)[1]]
        if len(rows):
            row = rows.iloc[int((rows["switches_at"] - rows["probability"]).abs().argmin())]
            side = "above" if row["switches_at"] >= row["probability"] else "below"
            yield (
                f"If the probability of {spaced(name)} '{spaced(row['state'])}' were {side} "
                f"{percent(row['switches_at'])}, in place of {percent(row['probability'])}, the best action would "
                f"change to {terms.meanings[row[f'best_{side}']]}."
            )
        elif len(states) == 2:
            yield f"The best action is the same whatever the probabilities of {spaced(name)}."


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
