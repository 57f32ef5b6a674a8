"""The options of `leslie_sensitivity`, checked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from vitreus.core.declarations.options import Check, keyed
from vitreus.demography import traits

Spread = float | Mapping[str, float] | None


class Settings(NamedTuple):
    options: Mapping[str, Any]
    age0_lower: float
    age0_upper: Sequence[float]
    eggs_spread: float
    replicates: int
    seed: int


def spread_check(name: str, *keys: str) -> Check:
    """The check of a trait's distribution: one number for its mean, or a table of `mean` and these keys."""

    def check(value: object) -> dict[str, float]:
        given = keyed(value if isinstance(value, Mapping) else {"mean": value}, ("mean", *keys), "")
        for key, item in given.items():
            if isinstance(item, bool) or not isinstance(item, int | float) or not abs(item) < 1e9:
                raise ValueError(f"Give '{key}' as a number.")
            if key in ("sd", "half_width") and item < 0:
                raise ValueError(f"'{key}' must be 0 or more.")
            if key in ("mean", "min", "max") and (problem := traits.out_of_range(name, item)):
                raise ValueError(problem)
        return given

    return Check(check)
