"""The warnings that the catches cannot support an estimate of mortality."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import listed, percent
from vitreus.survey.catch_curve.findings import NAMES
from vitreus.survey.catch_curve.inputs.catches import DescendingLimb

_FEW_FISH = 5


def check_gaps(limb: DescendingLimb, methods: Sequence[str], notes: Notes) -> None:
    ages, catch, unknown = limb.ages, limb.catch, limb.unknown
    if unknown.any():
        counted_as_zero = "chapman_robson" in methods
        (notes.warn if counted_as_zero else notes.inform)(
            "catch_unknown",
            f"The catch at age {listed(ages[unknown].astype(int))} is blank, and was skipped"
            f"{', except that Chapman-Robson must count it as 0' if counted_as_zero else ''}. "
            "Write 0 if there were none.",
        )
    if (empty := (catch == 0) & ~unknown).any() and {"regression", "weighted"} & set(methods):
        (notes.warn if "regression" in methods else notes.inform)(
            "ages_skipped",
            f"The regressions skip age {listed(ages[empty].astype(int))}, with no catch. That can make Z too low.",
        )


def warn_of_blank_method(method: str, notes: Notes) -> None:
    """Why a method that needs counts gave no estimate."""
    if method == "chapman_robson":
        notes.warn("counts_needed", "Chapman-Robson needs counts of fish, not catch rates, and is left blank.")
    else:
        notes.warn(
            "counts_needed",
            "The weighted regression gives no weight to a fitted catch under 1, which leaves too few ages, so it is "
            "left blank. Use another `method`.",
        )


def check_sparse_ages(ages: Floats, catch: Floats, notes: Notes) -> bool:
    """Whether the oldest ages have so few fish that they bias a regression."""
    plenty = ages[catch >= _FEW_FISH]
    if len(plenty) and plenty[-1] >= ages[-1] - 1:
        return False
    cut = f"Set last_age = {plenty[-1]:g}, or use" if len(plenty) >= 3 else "Use"
    notes.warn(
        "sparse_ages",
        f"The oldest ages have under {_FEW_FISH} fish each. Those that happen to be caught flatten a regression, so "
        f'its Z is often 10 to 20% too low; its interval reaches up to the Poisson one. {cut} method = "poisson".',
    )
    return True


def check_mortality(rates: Sequence[Row], rising: bool, ages: Floats, notes: Notes) -> None:
    if rising:
        notes.warn(
            "rising_catch_curve",
            f"The catch does not fall from age {ages[0]:g} to {ages[-1]:g}, so it gives no mortality, and survival "
            f"would be over 100%. Raise `first_age` to an age that the gear takes fully, or pool years to even out "
            f"recruitment.",
        )
        return
    if vague := [NAMES[row["method"]] for row in rates if row["lower"] <= 0]:
        notes.warn(
            "not_identified",
            f"By {listed(vague)}, the catches scatter too much to show any mortality. Add ages, or pool years.",
        )
    for row in rates:
        if row["method"] == "chapman_robson" and (older := np.exp(-row["estimate"] * len(ages))) > 0.03:
            notes.warn(
                "ages_cut_short",
                f"Chapman-Robson assumes that no older fish are missing, yet {percent(older)} or more should be over "
                f'age {ages[-1]:g}. Its Z is then too high: raise `last_age`, or use method = "poisson".',
            )
