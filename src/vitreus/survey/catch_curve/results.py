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
    ages, known = limb.recoded_ages, ~limb.unknown
    if method == "poisson":
        return model.poisson(ages[known], limb.catch[known], limb.covariance, counts=not limb.rates)
    if method == "chapman_robson":
        return None if limb.rates else model.chapman_robson(ages, limb.catch, limb.covariance)
    return (model.regression if method == "regression" else model.weighted)(ages, limb.catch, limb.covariance)


def _allow_for_sparse_ages(rate: Row, limb: DescendingLimb, notes: Notes) -> None:
    """Stretch a regression's interval over the Poisson one where its oldest ages are thin: alone it covers half."""
    ages, catch = limb.ages[~limb.unknown], limb.catch[~limb.unknown]
    if checks.check_sparse_ages(ages, catch, notes):
        slope = model.poisson(ages - ages[0], catch, limb.covariance, counts=True)
        rate["upper"] = max(rate["upper"], plus_minus(slope.z, slope.se, slope.df)["upper"])
