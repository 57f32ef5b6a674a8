"""The warnings that the fish cannot support a maturity ogive."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Z95, Row
from vitreus.core.shown_units import amount, bare_amount
from vitreus.inference.regression import Glm
from vitreus.survey.maturity.findings import UNITS


def check_separation(immature: Floats, mature: Floats, against: str, notes: Notes) -> bool:
    """Whether the two kinds fail to overlap, which leaves the likelihood with no maximum."""
    if not len(immature) or not len(mature):
        kind, lacking = ("mature", "younger") if len(mature) else ("immature", "older")
        notes.warn("complete_separation", f"Every fish is {kind}, so there is no estimate. Sample {lacking} fish too.")
    elif immature[-1] <= mature[0]:
        above, below = amount(immature[-1], UNITS[against]), amount(mature[0], UNITS[against])
        notes.warn(
            "complete_separation",
            f"No immature fish is above {above} and no mature one below {below}. With "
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
        span = f"{bare_amount(sizes[0], UNITS[against])} to {amount(sizes[-1], UNITS[against])}"
        notes.warn(
            "extrapolated",
            f"The {against} at which half are mature lies outside the fish sampled ({span}), so it is a guess from the "
            "curve's shape. Sample fish around it.",
        )
