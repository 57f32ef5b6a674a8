"""The warnings that the fish cannot support a maturity ogive."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Z95, Row
from vitreus.inference.regression import Glm
from vitreus.survey.maturity.findings import UNITS


def check_separation(immature: Floats, mature: Floats, against: str, notes: Notes) -> bool:
    """Whether the two kinds fail to overlap, which leaves the likelihood with no maximum."""
    if not len(immature) or not len(mature):
        kind, lacking = ("mature", "younger") if len(mature) else ("immature", "older")
        notes.warn("complete_separation", f"Every fish is {kind}, so there is no estimate. Sample {lacking} fish too.")
    elif immature[-1] <= mature[0]:
        notes.warn(
            "complete_separation",
            f"No immature fish is above {immature[-1]:g} {UNITS[against]} and no mature one below {mature[0]:g}. With "
            f"such complete separation the curve has no best fit, though its midpoint is probably near there. "
            f"Sample more fish of about that {against}.",
        )
    else:
        return False
    return True


def warn_of_no_rise(against: str, notes: Notes) -> None:
    notes.warn("not_identified", f"Maturity does not rise with {against}. Check that 1 or yes means mature.")


def check_ogive(fit: Glm, midpoint: Row, sizes: Floats, against: str, notes: Notes) -> None:
    if fit.coefficients[1] < Z95 * np.sqrt(fit.covariance[1, 1]):
        notes.warn(
            "not_identified",
            f"Maturity does not clearly rise with {against}, so the estimates could be far outside their intervals. "
            f"Sample more fish, over a wider range of {against}.",
        )
    elif not sizes[0] <= midpoint["estimate"] <= sizes[-1]:
        notes.warn(
            "extrapolated",
            f"{midpoint['parameter']} lies outside the fish sampled ({sizes[0]:g} to {sizes[-1]:g} {UNITS[against]}). "
            "Sample fish around it.",
        )
