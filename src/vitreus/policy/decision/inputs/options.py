"""The options of `decision` that take one value, or one for each uncertainty."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any

from vitreus.core.declarations.options import number
from vitreus.core.declarations.shapes import SHARE, ByName, Choice, Number, Shape, one_of
from vitreus.core.errors import InputError, suggest

ByUncertainty = float | Mapping[str, float]
GAINS = ("sustainable_harvest", "harvest", "abundance", "ssb")
MEASURE = Choice(GAINS, help="Which measure of a strategies result is the payoff.")
PROBABILITIES = ByName(
    "uncertainty",
    ByName("state", SHARE, "Probability"),
    help="Name each uncertainty and its states, whose probabilities add up to 1. Without them, a strategies result's.",
)


def _one_or_each(number: Number, words: str) -> Shape:
    return one_of(("The same for all", number), ("By uncertainty", ByName("uncertainty", number, words)))


ACCURACY, COST = _one_or_each(SHARE, "Accuracy"), _one_or_each(Number(), "Cost")


def by_uncertainty(name: str, most: float = float("inf")) -> Callable[[Any], ByUncertainty]:
    def one(value: object) -> float:
        if (found := number(name, value, zero=True)) > most:
            raise ValueError("It is a probability, such as 0.95.")
        return found

    return lambda value: (
        {str(key): one(item) for key, item in value.items()} if isinstance(value, Mapping) else one(value)
    )


def for_each(option: str, value: ByUncertainty | None, names: Collection[str]) -> dict[str, float]:
    if not isinstance(value, Mapping):
        return {} if value is None else dict.fromkeys(names, value)
    for name in value:
        if name not in names:
            raise InputError(f"{option}: there is no uncertainty '{name}'. {suggest(name, names)}")
    return dict(value)
