"""The probabilities of an uncertainty's states, as options give them."""

from __future__ import annotations

from collections.abc import Mapping

from vitreus.core.declarations.options import number

_ROUNDING = 0.0011  # Thirds may be written 0.333.
_TAKEN = ("action", "policy", "fleet", "year", "payoff", "regret", "probability", "all", "parameter", "estimate", "se")
_MOST_UNCERTAINTIES = 12


def check_probabilities(value: object) -> dict[str, dict[str, float]]:
    if not isinstance(value, Mapping) or not all(isinstance(each, Mapping) and each for each in value.values()):
        raise ValueError("Write it like { bykill = { low = 0.5, high = 0.5 } }.")
    if len(value) > _MOST_UNCERTAINTIES:
        raise ValueError(f"There can be at most {_MOST_UNCERTAINTIES} uncertainties. Merge some.")
    checked = {}
    for name, states in value.items():
        if str(name).casefold() in (
            *_TAKEN,
            "lower",
            "upper",
            "measure",
            "mean",
            "median",
            "p10",
            "p90",
            "refits",
            "failed",
        ):
            raise ValueError(f"An uncertainty cannot be called '{name}', which is a name in the results. Rename it.")
        if len({str(state).casefold() for state in states}) < len(states):
            raise ValueError(f"Two states of {name} differ only by case. Rename one.")
        chances = {str(state): number(f"{name}.{state}", chance, zero=True) for state, chance in states.items()}
        if abs((total := sum(chances.values())) - 1) > _ROUNDING:
            raise ValueError(f"The probabilities of {name} sum to {total:g}, not 1. Correct them.")
        checked[str(name)] = {state: chance / total for state, chance in chances.items()}
    return checked
