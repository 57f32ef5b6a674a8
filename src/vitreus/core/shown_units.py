"""The units that findings, figures and documents are in. A result's own tables are always metric.

An analysis runs inside `shown_in`, so its words ask here how to write a length, a weight, an area or a temperature.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from vitreus.core.errors import InputError
from vitreus.core.rounding import places, rounded, written
from vitreus.core.units import UNITS

T = TypeVar("T")
System: TypeAlias = Literal["metric", "us"]
HELP = "us shows inches, pounds, acres and °F in findings, figures and documents. Saved tables stay metric."


class ShownUnit(NamedTuple):
    """A value in our unit is `value * factor + offset` in this one."""

    name: str
    factor: float = 1.0
    offset: float = 0.0

    def of(self, value: Any) -> Any:
        return value * self.factor + self.offset

    def back(self, value: Any) -> Any:
        return (value - self.offset) / self.factor


_SIZE = {unit.name: unit.factor for units in UNITS.values() for unit in units}
US = {
    "mm": ShownUnit("in", 1 / _SIZE["in"]),
    "g": ShownUnit("lb", 1 / _SIZE["lb"]),
    "kg": ShownUnit("lb", 1000 / _SIZE["lb"]),
    "kg a year": ShownUnit("lb a year", 1000 / _SIZE["lb"]),
    "ha": ShownUnit("acres", 1 / _SIZE["acre"]),
    "per ha": ShownUnit("per acre", _SIZE["acre"]),
    "°C": ShownUnit("°F", 1.8, 32),
    "°C days": ShownUnit("°F days", 1.8),
}

_asked: ContextVar[System | None] = ContextVar("shown units", default=None)


def checked_system(value: object) -> System | None:
    if value is None:
        return None
    if isinstance(value, str) and (word := value.strip().casefold()) in ("us", "metric"):
        return "us" if word == "us" else "metric"
    raise InputError(
        f'`units` is "us" or "metric", and chooses what the report shows, so it cannot be {value!r}. To say what a '
        "table's own numbers are in, put the unit in the header, as in 'Length (in)', or in that table's settings."
    )


@contextmanager
def shown_in(system: System | None) -> Iterator[None]:
    token = _asked.set(system)
    try:
        yield
    finally:
        _asked.reset(token)


def call_in(system: System | None, function: Callable[[], T]) -> T:
    """For a worker, which has no part in the block that sent it work."""
    with shown_in(system):
        return function()


def asked_system() -> System | None:
    """None where the user has not said."""
    return _asked.get()


def shown_unit(unit: str, system: System | None = None) -> ShownUnit:
    """What stands for one of our units. Any that has no US form, such as years, stands for itself."""
    return US.get(unit, ShownUnit(unit)) if (system or _asked.get()) == "us" else ShownUnit(unit)


def bare_amount(value: float, unit: str) -> str:
    """The number alone, for one end of a range whose other end has the unit. Millimetres keep every whole digit."""
    own = shown_unit(unit)
    if own.name == "in" and value >= 50:  # Fish are measured to a tenth of an inch.
        return f"{own.of(value):.1f}".removesuffix(".0")
    return f"{value:,.0f}" if own.name == "mm" and abs(value) >= 100 else rounded(own.of(value))


def amount(value: float, unit: str) -> str:
    """'381 mm', or '15 in'."""
    return f"{bare_amount(value, unit)} {shown_unit(unit).name}".rstrip()


def amount_with_interval(row: Any, unit: str = "") -> str:
    """A row of estimates, rounded to what it can bear: '20.2 in (95% interval 19.6 to 20.9)'."""
    own = shown_unit(unit)
    ends = [float(own.of(row[end])) for end in ("estimate", "lower", "upper")]
    estimate, lower, upper = (written(value, places(*ends)) for value in ends)
    text = f"{estimate} {own.name}".rstrip()
    if math.isnan(ends[1]) or math.isnan(ends[2]):
        return text
    return f"{text} (95% interval {f'{lower} and up' if math.isinf(ends[2]) else f'{lower} to {upper}'})"
