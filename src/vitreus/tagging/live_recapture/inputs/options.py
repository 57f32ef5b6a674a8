"""The options of `live_recapture` that have checks of their own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vitreus.core.declarations.options import Check, many, number
from vitreus.core.declarations.shapes import ListOf, Number


class Settings(NamedTuple):
    """`unit` is the time that survival is over. `site_key` is whether rows need a site that `by` does not give."""

    popan: bool
    choices: Sequence[Mapping[str, str]]
    c_hat: float | str
    transients: bool
    unit: str
    site_key: bool


def _c_hat(value: object) -> float | str:
    if value == "estimate":
        return "estimate"
    if isinstance(value, str) or number("c_hat", value) < 1:
        raise ValueError('Give a number from 1 up, or "estimate".')
    return number("c_hat", value)


def _intervals(value: object) -> list[float]:
    years = [number("intervals", each) for each in many(value)]
    if not years or not 0.001 <= min(years) <= max(years) <= 50:
        raise ValueError("Give the years from each occasion to the next, such as [1, 1, 2, 0.5].")
    return years


C_HAT = Check(_c_hat, Number(words=("estimate",)))
INTERVALS = Check(_intervals, ListOf(Number(), "interval"))
