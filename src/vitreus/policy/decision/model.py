"""Expected payoffs and the value of information: Fielder (2014), chapter 3. He numbers none of these equations.

Payoffs U are (..., action, state of the first uncertainty, state of the second, ...), and `chances` has each
uncertainty's probabilities. The uncertainties are independent.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats

Probabilities = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Payoffs:
    """`values` is (action, then an axis for each uncertainty), and `replicates` has one more axis before those."""

    actions: list[str]
    probabilities: Probabilities
    values: Floats
    replicates: Floats | None = None

    @property
    def chances(self) -> list[Floats]:
        return [np.array(list(own.values())) for own in self.probabilities.values()]

    @property
    def states(self) -> list[tuple[str, ...]]:
        return list(itertools.product(*self.probabilities.values()))

    @property
    def state_chances(self) -> Floats:
        return np.array([math.prod(each) for each in itertools.product(*self.chances)])

    @property
    def possible(self) -> Floats:
        """The payoffs as (action, state), in the states whose probability is above 0."""
        return self.values.reshape(len(self.actions), -1)[:, self.state_chances > 0]


class Studies(NamedTuple):
    """By uncertainty, for those that have one."""

    accuracy: Mapping[str, float]
    cost: Mapping[str, float]
    fishery_value: float | None
    years: int


def expected(payoffs: Floats, chances: Sequence[Floats]) -> Floats:
    """E[U(a)] = Σ p(s) U(a, s), as (..., action): Fielder (2014), table 3.3."""
    for own in reversed(chances):
        payoffs = payoffs @ own
    return payoffs


def regret(payoffs: Floats, chances: Sequence[Floats]) -> Floats:
    """How far each action falls short of the best in each state: max U(·, s) − U(a, s)."""
    shortfall: Floats = payoffs.max(axis=-1 - len(chances), keepdims=True) - payoffs
    return shortfall


def given_state(payoffs: Floats, chances: Sequence[Floats], which: int) -> Floats:
    """Expected payoffs once one uncertainty is known, as (..., action, its state)."""
    others = [own for index, own in enumerate(chances) if index != which]
    return expected(np.moveaxis(payoffs, which - len(chances), -len(chances)), others)


def value_of_knowing_all(payoffs: Floats, chances: Sequence[Floats]) -> Floats:
    """EVPI = E[max U] − max E[U], maxima being over actions. That is the least expected regret.

    Fielder (2014), chapter 3, "Value of by-kill information". His table 3.4 takes the best action in each of the
    four states, as this does, though it gives the result as the value of knowing the by-kill alone.
    """
    least: Floats = expected(regret(payoffs, chances), chances).min(axis=-1)
    return least


def value_of_study(payoffs: Floats, chances: Sequence[Floats], which: int, accuracy: float = 1.0) -> Floats:
    """EVII = Σ over verdicts v of max Σ p(s) p(v | s) U(a, s), less max E[U], maxima being over actions.

    The study names one uncertainty's true state with the probability `accuracy`, and otherwise any other alike. At 1
    this is that uncertainty's own EVPI. Fielder (2014), table 3.4, multiplies by the accuracy in place of updating by
    Bayes' rule, and so differs.
    """
    states = len(chances[which])
    verdicts = np.where(np.eye(states, dtype=bool), accuracy, (1 - accuracy) / max(states - 1, 1))
    # Bayes' rule would divide by each verdict's probability, and the average over verdicts multiply by it again.
    joint = given_state(payoffs, chances, which) @ (chances[which][:, None] * verdicts)
    gain: Floats = (joint.max(axis=-2, keepdims=True) - joint).sum(axis=-1).min(axis=-1)
    return gain


def ends_of_lines(payoffs: Floats, chances: Sequence[Floats], which: int, state: int) -> tuple[Floats, Floats]:
    """Each action's expected payoff when this state has a probability of 0, and of 1. The rest keep their ratios."""
    by_state, others = given_state(payoffs, chances, which), np.arange(len(chances[which])) != state
    weights = chances[which] * others if chances[which][others].any() else others * 1.0
    return by_state @ (weights / weights.sum()), by_state[:, state]


def switches(at_zero: Floats, at_one: Floats) -> list[tuple[float, int, int]]:
    """Each probability at which the best action changes, with the best below it and above it."""
    slopes, tolerance = at_one - at_zero, 1e-12 * np.abs([at_zero, at_one]).max()
    found, best = [], int(np.argmax(np.where(at_zero >= at_zero.max() - tolerance, slopes, -np.inf)))
    while (steeper := slopes > slopes[best] + tolerance).any():
        crossings = np.where(steeper, (at_zero[best] - at_zero) / np.where(steeper, slopes - slopes[best], 1), np.inf)
        if (first := float(crossings.min())) >= 1 - 1e-12:
            break
        following = int(np.argmax(np.where(crossings <= first + 1e-12, slopes, -np.inf)))
        found.append((first, best, following))
        best = following
    return found


def price_of_payoff(years: int, fishery_value: float, best: Floats) -> Floats:
    """The money that one more unit of payoff brings over the years: years × the fishery's value / max E[U]."""
    return years * fishery_value / best
