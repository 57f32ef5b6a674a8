"""The regulations and fishing mortalities to compare."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vitreus.biology.life_table import LifeHistory
from vitreus.core.declarations.options import many
from vitreus.core.errors import InputError
from vitreus.demography.length_limits.model import Regulation, length_at_max_age

_USUAL_FISHING = (0.1, 0.2, 0.4, 0.8)
_WALLEYE_CAUGHT = 250.0
LEAST_LIMIT = 0.13
"""As a share of the oldest fish's length. A smaller limit is more likely in inches or centimetres."""


class Settings(NamedTuple):
    rules: Sequence[Regulation]
    fishing: Sequence[float]
    release_mortality: float
    catchable_length: float | None
    recruits: float

    @property
    def has_slots(self) -> bool:
        return any(np.isfinite(rule.low) for rule in self.rules)

    def caught_from(self, life: LifeHistory) -> float:
        """The length at which fish begin to be caught. All rules share it, or they could not be compared.

        Unless it is given it is the usual one, or a smaller minimum: nobody sets a limit on fish that are not caught.
        """
        if self.catchable_length is not None:
            return self.catchable_length
        least = LEAST_LIMIT * length_at_max_age(life)
        return min([usually_caught(life), *(float(rule.minimum) for rule in self.rules if rule.minimum >= least)])


def usually_caught(life: LifeHistory) -> float:
    """The walleye's stock length (Gabelhouse 1984), or half of L∞ for fish that stay small."""
    return min(_WALLEYE_CAUGHT, float(round(life["linf"] / 2)))


def regulations_of(min_length: object, protected_slot: object, harvest_slot: object) -> list[Regulation]:
    if min_length is None and not (harvest_slot or protected_slot):
        raise InputError('Give the regulations to compare, such as min_length = ["13 in", "15 in"], or a slot.')
    minimums = sorted(many(min_length)) if min_length is not None else [0] if protected_slot else []
    rules = [Regulation(minimum) for minimum in minimums]
    rules += [Regulation(minimum, low, high) for low, high in many(protected_slot or []) for minimum in minimums]
    return rules + [Regulation(low, high, float("inf")) for low, high in many(harvest_slot or [])]


def fishing_rates(fishing_mortality: object, *, has_catch_curve: bool) -> list[float]:
    """A catch curve adds each water's own rate later."""
    if fishing_mortality is not None:
        return sorted(many(fishing_mortality))
    return [] if has_catch_curve else list(_USUAL_FISHING)
