"""The lengths and slots of `length_limits`, checked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Any

from annotated_types import Interval

from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import Check, number
from vitreus.core.declarations.shapes import Field, ListOf, Record

Length = Annotated[float, Interval(ge=0, le=1e5), Measured("length")]


def _check_slots(value: Any) -> list[list[float]]:
    slots = value if isinstance(value, list) and all(isinstance(slot, list) for slot in value) else [value]
    if not all(isinstance(slot, list) and len(slot) == 2 for slot in slots):
        raise ValueError('Give a slot\'s two ends, as [450, 600] in mm or ["18 in", "24 in"], or a list of such slots.')
    ends = [[number("slot", end, zero=True) for end in slot] for slot in slots]
    for low, high in ends:
        if low >= high:
            raise ValueError(f"The slot from {low:g} to {high:g} mm holds no fish. Give its shorter end first.")
    return [slot for index, slot in enumerate(ends) if slot not in ends[:index]]


_SLOTS = ListOf(Record((Field("low", "From", needed=True), Field("high", "To", needed=True)), as_list=True), "a slot")
Slots = Annotated[Sequence[float] | Sequence[Sequence[float]] | None, Check(_check_slots, _SLOTS), Measured("length")]
