"""The catch curve of one group, as estimates and tables."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single, survival_of
from vitreus.survey.catch_curve import checks, figures, findings, model
from vitreus.survey.catch_curve.inputs.catches import DescendingLimb, Settings, Tally, descending_limb
from vitreus.survey.catch_curve.model import Slope

_NUDGE = 0.01


def estimate(settings: Settings, tally: Tally, frame: pd.DataFrame, notes: Notes) -> Piece:
    catches = tally(frame, notes)
    limb = descending_limb(settings, catches, notes)
    first, last = int(limb.ages[0]), int(limb.ages[-1])
    checks.check_gaps(limb, settings.methods, notes)

    slopes = {method: _slope(method, limb) for method in settings.methods}
    trend = model.regression(limb.recoded_ages, limb.catch, None)
    rising = any(slope and slope.z <= 1e-9 for slope in (trend, *slopes.values()))
    for method, slope in slopes.items():
        if slope is None:
            checks.warn_of_blank_method(method, notes)
    rates, survivals = [], []
    for method, slope in slopes.items():
        # Chapman and Robson's Z is above zero whatever the catches do.
        found = slope if slope and not (rising and slope.z > 1e-9) else None
        rates.append(single("z", plus_minus(found.z, found.se, found.df) if found else None, method=method))
        if found and method == "regression" and not (rising or limb.rates):
            _allow_for_sparse_ages(rates[-1], limb, notes)
        survivals.append(single("survival", None if rising else survival_of(rates[-1]), method=method))
    checks.check_mortality(rates, rising, limb.ages, notes)

    table = [
        {"age": int(age), "catch": value, "used": bool(first <= age <= last)}
        for age, value in zip(catches.ages, catches.catch, strict=True)
    ]
    lines = {
        row["method"]: slope
        for row, slope in zip(rates, slopes.values(), strict=True)
        if slope and not np.isnan(row["estimate"])
    }
    panel = partial(figures.catch_curve, catches.ages, catches.catch, (first, last), lines)
    text = findings.finding(rates, survivals, first, last)
    return Piece(rates + survivals, text, {"catch_curve": panel}, {"catches": table})


def _slope(method: str, limb: DescendingLimb) -> Slope | None:
    """A selectivity curve's error tilts the catches smoothly. Their scatter cannot show it, so it is added."""
    slope = _fitted(method, limb)
    if slope is None or limb.tilt is None:
        return slope
    sizes, directions = np.linalg.eigh(limb.tilt / np.maximum(np.outer(limb.catch, limb.catch), 1e-12))
    moves = (directions * np.sqrt(np.maximum(sizes, 0))).T[sizes > 1e-3 * sizes.max()] * limb.catch
    refits = (_fitted(method, limb._replace(catch=limb.catch + _NUDGE * move)) or slope for move in moves)
    variance = slope.se**2 + sum(((refit.z - slope.z) / _NUDGE) ** 2 for refit in refits)
    return slope._replace(se=np.sqrt(variance), df=slope.df * (variance / max(slope.se**2, 1e-100)) ** 2)


def _fitted(method: str, limb: DescendingLimb) -> Slope | None:
    ages, known = limb.recoded_ages, ~limb.unknown
    if method == "poisson":
        return model.poisson(ages[known], limb.catch[known], limb.covariance, counts=not limb.rates)
    if method == "chapman_robson":
        return None if limb.rates else model.chapman_robson(ages, limb.catch, limb.covariance)
    return (model.regression if method == "regression" else model.weighted)(ages, limb.catch, limb.covariance)


def _allow_for_sparse_ages(rate: Row, limb: DescendingLimb, notes: Notes) -> None:
    """Stretch a regression's interval over the Poisson one where its oldest ages are thin: alone it covers half."""
    known = ~limb.unknown
    if checks.check_sparse_ages(limb.ages[known], limb.caught[known], notes) and (slope := _slope("poisson", limb)):
        rate["upper"] = max(rate["upper"], plus_minus(slope.z, slope.se, slope.df)["upper"])
