"""Population growth, viability and length limits, from a fish's life history.

The four analyses share `traits` (the life-history options), `waters` (each water's values, from a table, options
and links), `linked_results` (values and draws from survey results) and `findings` (words). The equations that they
share, from growth to eggs at age, are in `vitreus.biology.life_table`.
"""

from vitreus.demography.length_limits.analysis import length_limits
from vitreus.demography.leslie.analysis import leslie
from vitreus.demography.leslie_sensitivity.analysis import leslie_sensitivity
from vitreus.demography.viability.analysis import viability

__all__ = ["length_limits", "leslie", "leslie_sensitivity", "viability"]
