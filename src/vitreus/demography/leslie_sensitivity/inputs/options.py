"""The options of `leslie_sensitivity`, checked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from vitreus.core import limits
from vitreus.core.declarations.options import Check, keyed, many
from vitreus.core.declarations.shapes import Field, Record
from vitreus.core.errors import InputError
from vitreus.demography import traits

Spread = float | Mapping[str, float] | None


class Age0(NamedTuple):
    """The range over which age-0 survival is uniform."""

    lower: float
    upper: float

    @property
    def keys(self) -> dict[str, float]:
        return {"age0_lower": self.lower, "age0_upper": self.upper}


# Kill (2013), chapter 1: the range that has been seen in walleye, and then those that he sweeps.
OBSERVED = Age0(0.0001, 0.0009)
_SWEEP_LOWER = 0.00001
_SWEEP = (0.000025, 0.00005, 0.000075, 0.0001, 0.00025, 0.0005, 0.00075, 0.001, 0.0025, 0.005, 0.0075, 0.01)


class Settings(NamedTuple):
    """The finding is for the `headline` range, which may or may not be one of the `sweep`."""

    options: Mapping[str, Any]
    headline: Age0
    sweep: Sequence[Age0]
    eggs_spread: float
    replicates: int
    seed: int


def age0_ranges(lower: float | None, upper: object) -> tuple[Age0, list[Age0]]:
    """The headline range and the sweep. With either end given, the headline is the one nearest the observed."""
    least = lower or _SWEEP_LOWER
    uppers = sorted(many(upper)) if upper else [end for end in _SWEEP if end >= least] or [_SWEEP[-1]]
    if uppers[0] < least:
        raise InputError(f"age0_upper = {uppers[0]:g} is below age0_lower = {least:g}. Correct one of them.")
    limits.within("values of age0_upper", len(uppers), limits.COMBINATIONS, "Shorten the list.")
    sweep = [Age0(least, end) for end in uppers]
    nearest = min(sweep, key=lambda own: max(own.upper / OBSERVED.upper, OBSERVED.upper / own.upper))
    return nearest if lower or upper else OBSERVED, sweep


_FIELDS = {"mean": "Mean", "sd": "SD", "half_width": "Half width", "slope": "Slope", "min": "Least", "max": "Most"}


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

    return Check(check, Record(tuple(Field(key, _FIELDS[key]) for key in ("mean", *keys)), bare="mean"))
