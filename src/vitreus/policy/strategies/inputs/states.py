"""The states of nature: every combination of the uncertainties, each with the settings that hold in it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from vitreus.core import limits
from vitreus.core.errors import InputError, suggest
from vitreus.core.wording import listed
from vitreus.policy.strategies.inputs.options import NEEDED, PARTS
from vitreus.policy.strategies.model.data import State

Tree = Mapping[str, Mapping[str, Mapping[str, Any]]]


class _Change(NamedTuple):
    """`by` holds the uncertainties that the value hangs on."""

    by: set[str]
    part: str
    value: Any

    def meets(self, other: _Change) -> bool:
        tables = isinstance(self.value, Mapping) and isinstance(other.value, Mapping)
        return self.part == other.part and (not tables or bool(self.value.keys() & other.value.keys()))


def states_of(tree: Tree, base: Mapping[str, Any]) -> list[State]:
    limits.within("states", math.prod(map(len, tree.values())), limits.COMBINATIONS, "Merge some.")
    states = []
    for chosen in itertools.product(*tree.values()):
        keys = dict(zip(tree, chosen, strict=True))
        state = State(keys, math.prod(tree[name][own]["probability"] for name, own in keys.items()), {})
        changes = [change for name, own in keys.items() for change in _changes(tree[name][own], {name}, state, tree)]
        states.append(State(keys, state.probability, _completed(_merged(base, changes, state), state)))
    return states


def _changes(own: Mapping[str, Any], by: set[str], state: State, tree: Tree) -> Iterator[_Change]:
    yield from (_Change(by, part, value) for part, value in own.items() if part not in ("probability", "when"))
    for name, cases in own.get("when", {}).items():
        if name not in tree:
            raise InputError(f"states: `when` names '{name}', which is no uncertainty. {suggest(name, tree)}")
        for case, inner in cases.items():
            if case not in tree[name]:
                raise InputError(f"states: {name} has no state '{case}'. {suggest(case, tree[name])}")
            if state.keys[name] == case:
                yield from _changes(inner, by | {name}, state, tree)


def _merged(base: Mapping[str, Any], changes: Sequence[_Change], state: State) -> dict[str, Any]:
    """A change that hangs on more uncertainties overrules one that hangs on some of them."""
    for first, second in itertools.combinations(changes, 2):
        settled = any(first.by | second.by <= each.by and each.meets(first) and each.meets(second) for each in changes)
        if first.meets(second) and not settled:
            other = min(second.by - first.by)
            raise state.error(
                f"{listed(sorted(first.by | second.by))} each set {first.part}. Say which holds, inside "
                f"{min(first.by)}'s state: when = {{ {other} = {{ {state.keys[other]} = {{ {first.part} = ... }} }} }}"
            )
    parts = dict(base)
    for _, part, value in sorted(changes, key=lambda change: len(change.by)):
        both = isinstance(value, Mapping) and isinstance(parts[part], Mapping)
        parts[part] = {**parts[part], **value} if both else value
    return parts


def _completed(parts: dict[str, Any], state: State) -> dict[str, Any]:
    if parts["assessment"] is None:
        raise state.error('`assessment` is missing. Give assessment = { from = "section" }, at the top or in a state.')
    for part, defaults in PARTS.items():
        if isinstance(parts[part], Mapping):
            parts[part] = defaults | parts[part]
            if lacking := [key for key, value in parts[part].items() if value is NEEDED]:
                raise state.error(f"{part} needs {listed(map(repr, lacking))}. Add a value for each.")
        elif parts[part] is False:
            parts[part] = None
    return parts
