"""Expected payoffs and the value of information.

Payoffs are (..., action, state of the first uncertainty, state of the second, ...), and `chances` has each
uncertainty's probabilities. The uncertainties are independent.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.biology.arrays import Floats


def expected(payoffs: Floats, chances: Sequence[Floats]) -> Floats:
    """As (..., action)."""
    for own in reversed(chances):
        payoffs = payoffs @ own
    return payoffs


def regret(payoffs: Floats, chances: Sequence[Floats]) -> Floats:
    """How far each action falls short of the best in each state."""
    shortfall: Floats = payoffs.max(axis=-1 - len(chances), keepdims=True) - payoffs
    return shortfall


def given_state(payoffs: Floats, chances: Sequence[Floats], which: int) -> Floats:
    """Expected payoffs once one uncertainty is known, as (..., action, its state)."""
    others = [own for index, own in enumerate(chances) if index != which]
    return expected(np.moveaxis(payoffs, which - len(chances), -len(chances)), others)


def value_of_knowing_all(payoffs: Floats, chances: Sequence[Floats]) -> Floats:
    least: Floats = expected(regret(payoffs, chances), chances).min(axis=-1)
    return least


def value_of_study(payoffs: Floats, chances: Sequence[Floats], which: int, accuracy: float = 1.0) -> Floats:
    """The study names the true state with this probability, and otherwise any other alike."""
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
