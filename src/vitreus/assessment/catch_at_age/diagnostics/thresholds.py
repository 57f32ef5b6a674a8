"""The limits by which diagnostics are judged, in their warnings and in the findings."""

from __future__ import annotations

SAME = 0.01
"""Objectives closer than this are one minimum."""
USUAL_RHO = (-0.15, 0.20)
