"""The limits by which diagnostics are judged, in their warnings and in the findings."""

from __future__ import annotations

SAME = 0.01
"""Objectives closer than this are one minimum."""
USUAL_RHO = (-0.15, 0.20)


def tag_allowance(years_of_returns: float) -> float:
    """Records that agree with the tags give up less than about half a unit for each year's rate that those bear on."""
    return max(10, years_of_returns)
