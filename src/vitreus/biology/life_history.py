"""Natural mortality as other stocks' life histories predict it. Lengths are in mm, and the formulas' in cm.

The table and equation numbers of Then et al. and Pauly are as the R package FSA cites them.
"""

from __future__ import annotations

from vitreus.biology.arrays import Array


def then_growth(linf: Array, k: Array) -> Array:
    """M = 4.118·K^0.73·L∞^−0.33. Then et al. (2015), Table 3, line 6; Dower (2020), chapter 1, "Age and growth"."""
    return 4.118 * k**0.73 * (linf / 10) ** -0.33


def then_max_age(max_age: Array) -> Array:
    """M = 4.899·tmax^−0.916. Then et al. (2015), Table 3, line 3."""
    return 4.899 * max_age**-0.916


def pauly(linf: Array, k: Array, temperature: Array) -> Array:
    """log₁₀M = −0.0066 − 0.279·log₁₀L∞ + 0.6543·log₁₀K + 0.4634·log₁₀T, with T in °C. Pauly (1980), equation 11."""
    return 10**-0.0066 * (linf / 10) ** -0.279 * k**0.6543 * temperature**0.4634


def jensen(k: Array) -> Array:
    """M = 1.5·K. Jensen (1996)."""
    return 1.5 * k
