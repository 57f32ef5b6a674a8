"""Natural mortality M from empirical formulas, with L∞ in centimetres.

Each is the function of the same name in `vitreus.biology.life_history`, which takes millimetres.

    then_growth    M = 4.118·K^0.73·L∞^−0.33     Then et al. (2015), Table 3; Dower (2020), chapter 1, "Age and growth"
    then_max_age   M = 4.899·tmax^−0.916         Then et al. (2015), Table 3
    pauly          log₁₀M = −0.0066 − 0.279·log₁₀L∞ + 0.6543·log₁₀K + 0.4634·log₁₀T     Pauly (1980), equation 11
    jensen         M = 1.5·K                     Jensen (1996)

Survival with no fishing is exp(−M). Dower put L∞ in as millimetres, and so got 0.34 where the formula gives 0.74.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from vitreus.biology import life_history
from vitreus.core.results.estimates import Z95

FORMULAS: dict[str, tuple[Callable[..., Any], tuple[str, ...]]] = {
    "then_growth": (life_history.then_growth, ("linf", "k")),
    "then_max_age": (life_history.then_max_age, ("max_age",)),
    "pauly": (life_history.pauly, ("linf", "k", "temperature")),
    "jensen": (life_history.jensen, ("k",)),
}


def predict(method: str, traits: Mapping[str, Any]) -> Any:
    """M by one formula, from single values or from arrays of bootstrap refits."""
    formula, needs = FORMULAS[method]
    return formula(*(traits[name] for name in needs))


def prediction_interval(m: float, lower: float, upper: float, formula_sd: float) -> tuple[float, float]:
    """M·exp(±√(ln(limit/M)² + (1.96·formula_sd)²)), for each limit of the growth fit's interval.

    This project's own: the two errors are added as variances of the logarithm, on each side apart.
    """
    with np.errstate(divide="ignore"):
        growth_error = np.nan_to_num(np.log(np.array([lower, upper]) / m))
    low, high = m * np.exp(np.array([-1, 1]) * np.hypot(growth_error.clip(-700, 700), Z95 * formula_sd))
    return low, high
