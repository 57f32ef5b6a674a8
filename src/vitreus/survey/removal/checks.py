"""What puts a removal estimate in doubt."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import listed, percent
from vitreus.survey.removal import model
from vitreus.survey.removal.findings import NAMES, REGRESSIONS
from vitreus.survey.removal.model import Depletion, Passes, Values

_FEW_FISH, _LOW_CHANCE, _UNEQUAL, _POOR_FIT, _TOO_LOW = 20, 0.2, 1.25, 0.01, 0.05
_FEW_FOR_MORAN = 50


def check_catches(passes: Passes, records: Sequence[Row], notes: Notes) -> None:
    """One cause gets one warning, the gravest first."""
    found = [row for row in records if row["parameter"] == "abundance" and np.isfinite(row["estimate"])]
    chances = [row["estimate"] for row in records if row["parameter"] == "capture_probability" and row["estimate"] > 0]
    rates = passes.catch / passes.effort if all(row["method"] in REGRESSIONS for row in found) else passes.catch
    if chances and passes.effort.max() > _UNEQUAL * passes.effort.min():
        notes.warn(
            "effort_unequal",
            f"The passes differ in effort by over {percent(_UNEQUAL - 1)}, and were taken as equal. If more effort "
            'catches more fish, use method = "leslie", which allows for it.',
        )
    if not found:
        return
    if np.isfinite(found[0]["upper"]) and (vague := [NAMES[row["method"]] for row in found if np.isinf(row["upper"])]):
        notes.warn(
            "no_upper_limit",
            f"There are too few passes for {listed(vague, last='or')} to set an upper limit. Rely on the first method.",
        )
    if np.cov(np.arange(passes.k), rates)[0, 1] >= -1e-12:
        notes.warn(
            "catches_rise",
            "The catches do not fall from pass to pass, so they cannot show how many fish are left, and the estimate "
            "is a guess. Check the order of the passes and the block nets, and make more passes.",
        )
    elif np.isinf(found[0]["upper"]):
        notes.warn(
            "no_upper_limit",
            "The catches fall too little or too unevenly to set an upper limit, so there could be many more fish than "
            "the estimate. Make more passes.",
        )
    elif chances and chances[0] < _LOW_CHANCE and passes.total < found[0]["estimate"] / 2:
        notes.warn(
            "little_depleted",
            "The passes took under half of the fish. The estimate then rests heavily on every fish being as easily "
            "caught, and is usually too low. Make more passes.",
        )
    elif chances and model.lack_of_fit(passes) < _POOR_FIT:
        notes.warn(
            "poor_fit",
            f"The catches do not fall by a steady share (p < {_POOR_FIT}), so the interval is too narrow. If fish grew "
            "warier after the first pass, the estimate is too low. Estimate sizes apart, or use marks and recaptures.",
        )
    elif passes.total < _FEW_FISH and not (passes.catch % 1).any():
        notes.warn(
            "few_fish",
            f"Under {_FEW_FISH} fish were caught, which says little of how many were missed, even if the last pass "
            "took none. Read the estimate as the least that there were, or fish a longer reach.",
        )


def check_moran(method: str, passes: Passes, notes: Notes) -> None:
    if method == "moran" and _FEW_FISH <= passes.total < _FEW_FOR_MORAN:
        notes.warn(
            "few_fish",
            f"With under {_FEW_FOR_MORAN} fish, Moran's interval is a little too narrow. Read its limits as the whole "
            'numbers outside them, or use method = "carle_strub".',
        )


def note_fewer_passes(count: int, why: str, notes: Notes) -> None:
    if why == "blank":
        notes.inform(
            "fewer_passes", f"The blanks after pass {count} were taken as passes that were not made, not as 0."
        )
    else:
        notes.warn(
            "fewer_passes",
            f"No fish is from after pass {count}, which was taken as the last, though the table has later ones. If a "
            "later pass caught nothing, give a row for each pass with its catch, the zeros too.",
        )


def warn_of_fractions(notes: Notes) -> None:
    notes.warn(
        "catch_not_whole",
        'The catches are not whole numbers of fish, which only the regressions can use. Set method = "leslie".',
    )


def warn_of_no_solution(method: str, notes: Notes) -> None:
    notes.warn(
        "no_solution",
        f"The {NAMES[method]} method has no estimate, since the catches do not fall from pass to pass. Check their "
        "order, and make more passes.",
    )


def can_regress(method: str, passes: Passes, notes: Notes) -> bool:
    if passes.k < 3:
        why = "it needs three passes or more"
    elif method == "delury" and not passes.catch.all():
        why = "a pass caught nothing, and 0 has no logarithm"
    else:
        return True
    other = "carle_strub" if passes.k < 3 else "leslie"
    notes.warn("no_solution", f'The {NAMES[method]} method has no estimate, since {why}. Use method = "{other}".')
    return False


def check_midpoint(estimate: float, centred: float, notes: Notes) -> None:
    if estimate < (1 - _TOO_LOW) * centred:
        notes.warn(
            "delury_low",
            "Each pass takes so large a share of the fish that the DeLury estimate is too low, and its interval was "
            "moved up to allow for that. Set midpoint = true.",
        )


def check_regression(method: str, fit: Depletion, number: Values, passes: Passes, notes: Notes) -> None:
    if fit.is_exact:
        notes.warn(
            "no_interval",
            f"The catches lie exactly on the {NAMES[method]} line, which leaves nothing to measure its error by, so it "
            'has no interval. Use method = "carle_strub".',
        )
    elif number["estimate"] < passes.total:
        notes.warn(
            "below_catch",
            f"The {NAMES[method]} estimate is less than the number caught, so it is too low. Use "
            'method = "carle_strub".',
        )
