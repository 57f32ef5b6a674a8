"""Mace and Lande's classes of threat, from a curve of risk."""

from __future__ import annotations

from typing import NamedTuple

from vitreus.biology.arrays import Floats

SAFE = "safe"


class Zone(NamedTuple):
    """A population is in it if its risk reaches `risk` within `years`."""

    name: str
    risk: float
    years: int


def zones_of(generation: int) -> list[Zone]:
    return [
        Zone("critical", 0.5, max(5, 2 * generation)),
        Zone("endangered", 0.2, max(20, 10 * generation)),
        Zone("vulnerable", 0.1, 100),
    ]


def status_of(risks: Floats, zones: list[Zone]) -> str:
    return next((zone.name for zone in zones if risks[: zone.years].max() >= zone.risk), SAFE)
