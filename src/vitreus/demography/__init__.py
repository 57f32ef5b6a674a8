"""Population growth, viability and length limits, from a fish's life history."""

from vitreus.demography.length_limits.analysis import length_limits
from vitreus.demography.leslie.analysis import leslie
from vitreus.demography.leslie_sensitivity.analysis import leslie_sensitivity
from vitreus.demography.viability.analysis import viability

__all__ = ["length_limits", "leslie", "leslie_sensitivity", "viability"]
