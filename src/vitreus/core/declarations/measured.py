"""Options that may be given with a unit, as "15 in"."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vitreus.core.units import UNITS, find_unit

_AMOUNT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*([^\d\s.,+-][^\d]{0,24})")
_EXAMPLES = {"length": "15 in", "weight": "2 lb", "temperature": "50 F", "area": "120 acres"}


@dataclass(frozen=True)
class Measured:
    """Marks an option whose numbers are of this quantity. With `keys`, only those under these keys, however deep."""

    quantity: str
    keys: tuple[str, ...] = ()

    @property
    def help(self) -> str:
        return f'{" and ".join(self.keys) or "It"} may have a unit, as "{_EXAMPLES[self.quantity]}".'

    def read(self, value: Any, *, inside: bool = False) -> Any:
        """The value with its amounts in our unit. Raises `ValueError`."""
        if isinstance(value, Mapping):
            return {key: self.read(item, inside=inside or key in self.keys) for key, item in value.items()}
        if isinstance(value, list):
            return [self.read(item, inside=inside) for item in value]
        found = _AMOUNT.fullmatch(value) if isinstance(value, str) and (inside or not self.keys) else None
        if found is None:
            return value
        if (unit := find_unit(self.quantity, found[2])) is None:
            names = ", ".join(unit.name for unit in UNITS[self.quantity])
            raise ValueError(f"'{found[2].strip()}' is no unit of {self.quantity}. Use {names}.")
        return round((float(found[1]) + unit.offset) * unit.factor, 9)
