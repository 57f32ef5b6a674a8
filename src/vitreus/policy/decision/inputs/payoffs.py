"""The payoff of every action in every state, from a table or from a simulation."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from vitreus.core import limits
from vitreus.core.declarations.layout import Layout, Named
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.policy.decision.checks import check_actions, check_stated
from vitreus.policy.decision.inputs.layouts import BY_STATE, PAYOFFS
from vitreus.policy.decision.inputs.options import GAINS
from vitreus.policy.decision.model import Payoffs, Probabilities
from vitreus.policy.ranking import TOO_FEW
from vitreus.tables.joins import positions, require_known, require_once
from vitreus.tables.labels import in_order
from vitreus.tables.reader import cross_checking

_NUMBER = re.compile(r"-?(0|[1-9]\d*)([.,]\d+)?([eE][+-]\d\d)?|[.,]\d+")


def _plain(label: str) -> str:
    """A number is one label however a spreadsheet wrote it: 1, 1.0 or 1,0."""
    return (
        f"{float(label.replace(',', '.')):.12g}"
        if _NUMBER.fullmatch(label) and not re.search(r",\d{3}$", label)
        else label
    )


def read_payoffs(table: Table, probabilities: Probabilities, notes: Notes) -> Payoffs:
    columns = [Named("probabilities", name, "label") for name in probabilities]
    layouts: list[Layout] = [PAYOFFS.naming(*columns), *[BY_STATE] * (len(columns) == 1)]
    levels = [[_plain(state) for state in own] for own in probabilities.values()]
    with cross_checking(notes, (table, layouts)) as [loaded]:
        keys = ["state"] if "state" in loaded.frame else [column.key for column in columns]
        for key in ("action", *keys):
            loaded.frame[key] = loaded.frame[key].map(_plain)
        if " to '" in loaded.reading.columns.get("state", "") and (
            odd := [own for own in loaded.frame["state"].unique() if own.casefold() not in map(str.casefold, levels[0])]
        ):
            raise InputError(
                f"{loaded.name} was read as a row for each action and a column for each state, but "
                f"{listed(map(repr, odd))} is not among {listed(levels[0])}. Delete any other column, or turn the "
                f"table if its rows are the states."
            )
        for key, name, states in zip(keys, probabilities, levels, strict=True):
            require_known(loaded, key, states, f"the probabilities of {name}")
        require_once(
            loaded, "action", *keys, fix="Keep one row, or give `probabilities` for the column that tells them apart."
        )
    frame, actions = loaded.frame, in_order(loaded.frame["action"].unique())
    if all(_NUMBER.fullmatch(action) and "," not in action for action in actions):
        actions.sort(key=float)
    shape = (len(actions), *map(len, levels))
    limits.within("actions", len(actions), limits.COMBINATIONS, "Keep those that are in question.")
    limits.within("states", math.prod(shape[1:]), limits.COMBINATIONS, "Merge some.")
    values = np.full(shape, np.nan)
    places = tuple(
        positions(names, frame[key]) for names, key in zip([actions, *levels], ["action", *keys], strict=True)
    )
    values[places] = frame["payoff"]
    if len(gaps := np.argwhere(np.isnan(values))):
        cells = [f"{actions[gap[0]]} with {_state(probabilities, gap[1:].tolist())}" for gap in gaps[:20]]
        raise InputError(f"{loaded.name} has no payoff for {listed(cells, 4)}. Every action needs one in every state.")
    payoffs = Payoffs(actions, probabilities, values)
    check_actions(loaded.name, actions, values.reshape(len(actions), -1), notes)
    chances = [own[place] for own, place in zip(payoffs.chances, places[1:], strict=True)]
    check_stated(loaded.name, frame["probability"].to_numpy(float), [*chances, np.prod(chances, axis=0)], notes)
    return payoffs


def _state(probabilities: Probabilities, places: Sequence[int]) -> str:
    return ", ".join(
        f"{name} {list(own)[place]}" for (name, own), place in zip(probabilities.items(), places, strict=True)
    )


def simulated_probabilities(result: Result, given: Probabilities, measure: str) -> Probabilities:
    """The simulation's own, with any that are given in their place."""
    if measure not in GAINS:
        raise InputError(f"measure = '{measure}' is not one to make as large as possible. {suggest(measure, GAINS)}")
    own = {
        name: {state: settings["probability"] for state, settings in states.items()}
        for name, states in (result.options["states"] or {}).items()
    }
    for name, states in given.items():
        if name not in own:
            raise InputError(f"probabilities: the simulation has no uncertainty '{name}'. {suggest(name, own)}")
        if states.keys() != own[name].keys():
            raise InputError(f"probabilities: {name} needs one for each of its states, {listed(own[name])}.")
        own[name] = {state: states[state] for state in own[name]}
    return own


def simulated_payoffs(result: Result, probabilities: Probabilities, measure: str, notes: Notes) -> Payoffs:
    if result.draws is None:
        raise InputError("The strategies result has no replicates. Run it again.")
    notes.inherit((note for note in result.warnings if note.code != TOO_FEW), "the simulation")
    draws = result.draws[measure].transpose("replicate", "policy", "state").to_numpy()
    draws = draws.reshape(*draws.shape[:2], *map(len, probabilities.values()))
    actions = [str(name) for name in result.draws["policy"].to_numpy()]
    return Payoffs(actions, probabilities, draws.mean(axis=0), draws)
