"""The options of `viability`, checked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from vitreus.core.declarations.options import keyed
from vitreus.core.declarations.shapes import ByName, Changes
from vitreus.demography import traits

BASELINE = "baseline"
_CHANGEABLE = ("survival", *traits.SHARED, "strong_max")
SCENARIOS = ByName(
    "scenario",
    Changes(_CHANGEABLE, main=4),
    help="Name each scenario, and give what it changes in the life history. Each is run beside the baseline.",
)
Case = tuple[int | None, float]
"""A stocking rule, and the years between strong year classes."""


class Settings(NamedTuple):
    strong_every: Sequence[float]
    stock_after: Sequence[int | None]
    measure: str
    threshold: float
    years: int
    replicates: int
    seed: int

    def keys(self, rule: int | None, every: float | None = None) -> dict[str, Any]:
        shown = int(every) if every is not None and every % 1 == 0 else every
        return ({"stock_after": rule} if len(self.stock_after) > 1 else {}) | {"strong_every": shown}


def check_scenarios(value: object) -> dict[str, dict[str, float]]:
    example = "{ warming = { linf = 605.2, k = 0.7282, t0 = -0.6848, survival = 0.24 } }"
    if not isinstance(value, Mapping) or BASELINE in value:
        raise ValueError(f"Write it like {example}. The name '{BASELINE}' is taken, for no change.")
    scenarios = {str(name): keyed(own, _CHANGEABLE, example) for name, own in value.items()}
    for name, own in scenarios.items():
        for key, item in own.items():
            if isinstance(item, bool) or not isinstance(item, int | float):
                raise ValueError(f"for {name}, give {key} as a number.")
            if problem := traits.out_of_range(key, item):
                raise ValueError(f"for {name}, {problem}")
    return scenarios
