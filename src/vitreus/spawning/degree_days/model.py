"""Degree days, from readings on some or all of a year's days."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Array, Floats


def degree_days(days: Array, temperatures: Floats, base: float) -> Floats:
    """Σ max(T − base, 0) from 1 January, for each day up to the last reading.

    With a base of 0 °C, these are the degree days of Dower (2020), chapter 2, "Materials and Methods".
    """
    return np.cumsum(daily_degrees(days, temperatures, base))


def daily_degrees(days: Array, temperatures: Floats, base: float) -> Floats:
    """max(T − base, 0) on each day. A gap is filled from these amounts, and not from the temperatures."""
    return interpolated(days, np.maximum(temperatures - base, 0))


def interpolated(days: Array, values: Floats) -> Floats:
    """A value for each day from 1 January to the last reading, by straight lines across the gaps."""
    if not len(days):
        return np.zeros(0)
    filled: Floats = np.interp(np.arange(1, days.max() + 1), days, values)
    return filled
