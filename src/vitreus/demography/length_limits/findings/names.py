"""Regulations as the rule book has them, and as the saved tables do."""

from __future__ import annotations

import numpy as np

from vitreus.core.shown_units import shown_in, shown_unit
from vitreus.demography.length_limits.model import Regulation


def _number(length: float) -> str:
    """A limit is exact: 15.25 in is not 15.2. But 457 mm is how 18 in is written in whole millimetres."""
    unit = shown_unit("mm")
    if unit.name == "mm":
        return f"{length:g}"
    quarter = round(4 * unit.of(length)) / 4
    return f"{quarter if round(unit.back(quarter)) == length else round(unit.of(length), 2):g}"


def length_words(*ends: float) -> str:
    """'15 in', or '20–26 in'."""
    return f"{'–'.join(map(_number, ends))} {shown_unit('mm').name}"


def slot_words(rule: Regulation) -> str:
    if np.isinf(rule.high):
        return f"{length_words(rule.minimum, rule.low)} harvest slot"
    return f"{length_words(rule.low, rule.high)} protected slot"


def regulation_words(rule: Regulation) -> str:
    minimum = f"{length_words(rule.minimum)} minimum" if rule.minimum else "no minimum"
    if np.isinf(rule.low):
        return minimum
    return f"{minimum} with {slot_words(rule)}" if rule.minimum and np.isfinite(rule.high) else slot_words(rule)


def regulation_key(rule: Regulation) -> str:
    with shown_in("metric"):
        return regulation_words(rule)


def slot_key(rule: Regulation) -> str | None:
    if np.isinf(rule.low):
        return None
    return f"keep {rule.minimum:g}-{rule.low:g}" if np.isinf(rule.high) else f"protect {rule.low:g}-{rule.high:g}"
