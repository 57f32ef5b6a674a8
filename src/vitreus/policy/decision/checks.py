"""What puts a decision in doubt: rows of a spreadsheet that are no payoffs, and too few replicates."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed, spaced
from vitreus.policy.decision import model
from vitreus.policy.decision.model import Payoffs
from vitreus.policy.ranking import TOO_FEW, warn_of_close_ranking

_CHANCES = ("probability", "probabilities", "prob", "p", "chance", "likelihood", "weight", "weights")
_SUMMARIES = ("max", "maximum", "best", "min", "minimum", "worst", "mean", "average", "avg", "median")
_CODES = (-99, -999, -9999)


def check_actions(table: str, actions: Sequence[str], values: Floats, notes: Notes) -> None:
    """`values` is (action, state)."""
    names = [action.casefold().rstrip(":. ") for action in actions]
    others = values[[name not in (*_CHANCES, *_SUMMARIES) for name in names]]
    summaries = [how(others, axis=0) for how in (np.max, np.min, np.mean, np.median)] if len(others) > 1 else []
    for action, name, own in zip(actions, names, values, strict=True):
        if name in _CHANCES and np.isclose(own.sum(), [1, 100], rtol=0.01).any():
            raise InputError(
                f"{table}: the row '{action}' holds probabilities, not payoffs. Delete it, and give them as "
                f"`probabilities`."
            )
        if name in _SUMMARIES and any(np.allclose(own, each, rtol=0.005) for each in summaries):
            raise InputError(
                f"{table}: the row '{action}' sums up the others, and is no action. Delete it, or leave it out with "
                f"`where`."
            )
    if len(codes := values[np.isin(values, _CODES)]) and (values[~np.isin(values, _CODES)] >= 0).all():
        notes.warn(
            "value_suspect",
            f"{table}: a payoff of {codes[0]:g} was taken as real. If it marks a missing value, give the payoff.",
        )


def check_stated(table: str, stated: Floats, given: Sequence[Floats], notes: Notes) -> None:
    """The table's own column of probabilities, against each row's joint one and those of its states."""
    known = np.isfinite(stated)
    if known.any() and not any(
        np.allclose(stated[known], scale * own[known], atol=0.006 * scale) for own in given for scale in (1, 100)
    ):
        notes.warn(
            "probabilities_differ",
            f"{table} has a column of probabilities that differ from `probabilities`. The option's were used.",
        )


def check_money_values(payoffs: Payoffs, notes: Notes) -> bool:
    """Returns whether a gain can be priced."""
    if model.expected(payoffs.values, payoffs.chances).max() <= 0 or payoffs.possible.min() < 0:
        notes.warn(
            "no_money_values",
            "There are no money values: a gain is priced as a share of the best payoff, which needs payoffs of 0 or "
            "more. Give them from a true zero.",
        )
        return False
    return True


def check_replicates(payoffs: Payoffs, estimates: pd.DataFrame, names: Sequence[str], unit: str, notes: Notes) -> None:
    """Whether a simulation has enough to name the best action, and to say whether each study pays."""
    if payoffs.replicates is None:
        return
    warn_of_close_ranking(names, model.expected(payoffs.replicates, payoffs.chances), notes, unit)
    worth = estimates[estimates["parameter"] == "net_worth"]
    if unsure := list(worth["uncertainty"][(worth["lower"] < 0) & (worth["upper"] > 0)]):
        notes.warn(
            TOO_FEW,
            f"Too few futures were simulated to say whether a study of {listed(map(spaced, unsure))} pays. Raise the "
            "simulation's `replicates`.",
        )
