"""The words and units for a decision's names, and the order of its report."""

from __future__ import annotations

import pandas as pd

from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import capitalised, spaced
from vitreus.policy.decision.inputs.terms import Terms
from vitreus.policy.decision.model import Payoffs

CHOICE, STUDIES, SWITCHES = "The choice and its risk", "Is further study worth it?", "If the probabilities are wrong"
CAPTIONS = {
    "summary": "The decision table: each action's payoff in each state of nature, with that state's probability.",
    "expected_payoff": "The payoff averaged over the states, by their probabilities.",
    "worst_regret": "The most by which the action falls short of the best one, in any state that can happen.",
    "evpi": "What the expected payoff would gain if this were known for certain before choosing.",
    "evii": "What it would gain from a study that can be wrong.",
    "net_worth": "That study's worth in money over the years, less its cost.",
    "payoffs": "Each action's payoff and regret in each state.",
    "switching": "Where the best action changes as one state's probability does, and the others keep their ratios.",
    "studies": "Each gain, as a share of the best expected payoff, and as that share of the fishery's value.",
}
_LABELS = {
    "action": Label("Action"),
    "uncertainty": Label("Uncertainty"),
    "uncertainty=all": Label("everything"),
    "state": Label("State"),
    "best": Label("Best"),
    "summary": Label("Decision table"),
    "payoffs": Label("Payoffs"),
    "switching": Label("Switching points"),
    "studies": Label("Worth of studies"),
    "probability": Label("Probability", SHARE),
    "switching.probability": Label("Probability given", SHARE),
    "switches_at": Label("Best action changes at", SHARE),
    "best_below": Label("Best below that"),
    "best_above": Label("Best above that"),
    "studies.uncertainty": Label("What is studied"),
    "accuracy": Label("Chance of the right answer", SHARE),
    "share": Label("Share of the best payoff", SHARE),
    "options.measure": Label("Payoff"),
    "options.accuracy": Label("Chance that a study is right"),
    "options.years": Label("Years that a study is of use"),
    "measure=ssb": Label("spawning biomass"),
}


def presentation(payoffs: Payoffs, summary: pd.DataFrame, terms: Terms, years: int) -> Presentation:
    by_state = list(summary.columns[1:-3])
    caption = (
        f"Each action's {terms.payoff}, averaged over what is uncertain. Its worst shortfall is the most by which "
        f"another action beats it in any state of nature.{terms.key}"
    )
    front = View("summary", caption, columns=["action", "expected_payoff", "worst_regret"])
    in_each = View("summary", f"Each action's {terms.payoff} in each state of nature.", columns=["action", *by_state])
    studies = (
        f"What knowing more before choosing would add to the expected {terms.payoff}. Any worth is that share of the "
        f"fishery's yearly value, and net worth is over {years} years, less the cost."
    )
    topics = [
        Topic(CHOICE, tables=[front]),
        Topic(STUDIES, tables=[View("studies", studies)]),
        Topic("What each action could bring", ["tree"], [in_each] * bool(by_state)),
        Topic(SWITCHES, ["switching"]),
    ]
    return Presentation(_labels(payoffs, by_state, terms), topics, front)


def _labels(payoffs: Payoffs, by_state: list[str], terms: Terms) -> dict[str, Label]:
    money = terms.currency or "money"
    in_payoff = {
        "payoff": capitalised(terms.payoff),
        "expected_payoff": f"Expected {terms.payoff}",
        "regret": "Shortfall",
        "worst_regret": "Worst shortfall",
        "gain": "Gain",
        "evpi": "Gain from knowing for certain",
        "evii": "Gain from a study",
    }
    for column, state, chance in zip(by_state, payoffs.states, payoffs.state_chances, strict=False):
        words = ", ".join(spaced(f"{name} {own}") for name, own in zip(payoffs.probabilities, state, strict=True))
        in_payoff[column] = f"{capitalised(words)}, {100 * chance:.3g}% likely"
    found = _LABELS | {name: Label(words, terms.heading) for name, words in in_payoff.items()}
    found |= {
        "yearly_worth": Label("Worth", f"{money} a year"),
        "cost": Label("Cost", money, 0),
        "net_worth": Label("Net worth", money),
    }
    for column in ("action", "best_below", "best_above"):
        found |= {f"{column}={action}": Label(words) for action, words in terms.labels.items()}
    for name, states in payoffs.probabilities.items():
        found |= {f"payoffs.{name}": Label(capitalised(spaced(name))), f"uncertainty={name}": Label(spaced(name))}
        found |= {f"{column}={state}": Label(spaced(state)) for state in states for column in (name, "state")}
    return found
