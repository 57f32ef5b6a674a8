"""The maturity of one group of fish."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import logit

from vitreus.biology.arrays import Floats
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Z95, plus_minus, single
from vitreus.core.wording import with_interval
from vitreus.inference.regression import glm, standard_errors, with_intercept
from vitreus.survey.maturity.figures import ogive

_UNITS = {"length": "mm", "age": "years"}
_PERCENTS = (50, 95)


def form(against: str) -> Form:
    axis = f"{against.capitalize()} ({_UNITS[against]})"
    caption = "The share of fish that are mature, with the fit and its 95% band. Larger points hold more fish."
    return Form(
        [],
        (f"{against[0]}50", f"{against.capitalize()} at 50% maturity ({_UNITS[against]})"),
        {"maturity": Chart(caption, axis, "Mature")},
        (
            f"Maturity was fitted to {against} by logistic regression, with standard errors by the delta method. "
            "A sample from the spawning grounds holds too few immature fish, and gives too low an estimate.",
        ),
        {f"{against[0]}{p}": f"The {against} at which {p}% are mature, in {_UNITS[against]}." for p in _PERCENTS},
    )


def estimate(against: str, fish: pd.DataFrame, notes: Notes) -> Piece:
    sizes, which, counts = np.unique(fish[against], return_inverse=True, return_counts=True)
    mature, total = np.bincount(which, fish["mature"]).astype(float), counts.astype(float)
    names, unit = [f"{against[0]}{percent}" for percent in _PERCENTS], _UNITS[against]
    points = partial(ogive, sizes, mature, total)
    blank = Piece(
        [single(name) for name in names], "No maturity curve can be fitted.", {"maturity": partial(points, None)}
    )
    if _separated(sizes[mature < total], sizes[mature > 0], against, notes):
        return blank
    fit = glm("binomial", with_intercept(sizes), mature, total)
    intercept, slope = fit.coefficients
    if slope <= 1e-12:
        notes.warn("not_identified", f"Maturity does not rise with {against}. Check that 1 or yes means mature.")
        return blank

    records = []
    for name, percent in zip(names, _PERCENTS, strict=True):
        at = (logit(percent / 100) - intercept) / slope
        records.append(single(name, plus_minus(at, standard_errors(np.array([1, at]) / slope, fit.covariance))))
    if slope < Z95 * np.sqrt(fit.covariance[1, 1]):
        notes.warn(
            "not_identified",
            f"Maturity does not clearly rise with {against}, so the estimates could be far outside their intervals. "
            f"Sample more fish, over a wider range of {against}.",
        )
    elif not sizes[0] <= records[0]["estimate"] <= sizes[-1]:
        notes.warn(
            "extrapolated",
            f"{names[0]} lies outside the fish sampled ({sizes[0]:g} to {sizes[-1]:g} {unit}). Sample fish around it.",
        )
    show = ("{:,.0f}" if against == "length" else "{:.1f}").format
    text = (
        f"From {len(fish):,} fish, half are mature at {with_interval(records[0], show)} {unit}, "
        f"and 95% at {show(records[1]['estimate'])} {unit}."
    )
    return Piece(records, text, {"maturity": partial(points, fit)})


def _separated(immature: Floats, mature: Floats, against: str, notes: Notes) -> bool:
    """Whether the two kinds fail to overlap, which leaves the likelihood with no maximum."""
    if not len(immature) or not len(mature):
        kind, mend = ("mature", "younger") if len(mature) else ("immature", "older")
        notes.warn("complete_separation", f"Every fish is {kind}, so there is no estimate. Sample {mend} fish too.")
    elif immature[-1] <= mature[0]:
        notes.warn(
            "complete_separation",
            f"No immature fish is above {immature[-1]:g} {_UNITS[against]} and no mature one below {mature[0]:g}. With "
            f"such complete separation the curve has no best fit, though its midpoint is probably near there. "
            f"Sample more fish of about that {against}.",
        )
    else:
        return False
    return True
