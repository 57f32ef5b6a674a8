"""The length of the day."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Array


def photoperiod(day: Array, latitude: float) -> Array:
    """Hours from sunrise to sunset on this day of the year, by the model of Forsythe and others (1995).

    D = 24 − (24/π) arccos[(sin p + sin latitude × sin φ) / (cos latitude × cos φ)], where φ is the sun's declination.
    The day ends when the sun's centre is p = 0.8333° below the horizon.
    """
    revolution = 0.2163108 + 2 * np.arctan(0.9671396 * np.tan(0.00860 * (day - 186)))
    declination, place = np.arcsin(0.39795 * np.cos(revolution)), np.radians(latitude)
    cosine = (np.sin(np.radians(0.8333)) + np.sin(place) * np.sin(declination)) / (np.cos(place) * np.cos(declination))
    # Beyond ±1 the sun never sets, or never rises.
    return 24 - 24 / np.pi * np.arccos(np.clip(cosine, -1, 1))
