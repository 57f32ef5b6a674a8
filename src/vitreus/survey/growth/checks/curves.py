"""The warnings that say which of a growth curve's numbers the fish cannot support."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.shown_units import amount
from vitreus.survey.growth.model.curves import Sample
from vitreus.survey.growth.model.subsample import equal_ageing_p
from vitreus.survey.linked_nets import undercounted_ages, warn_of_ages
from vitreus.survey.retention import Retention


def check_fraction(fraction: float, notes: Notes) -> None:
    if fraction < 1:
        notes.warn(
            "subsets",
            f"Refits to {fraction:.0%} subsets give intervals about {(1 / fraction - 1) ** 0.5:.2f} times as wide as "
            "the data warrant. For 95% intervals, leave `fraction` at 1.",
        )


def check_unaged_bins(measured: NDArray[np.intp], aged: NDArray[Any], notes: Notes) -> None:
    if (missed := measured[aged == 0].sum()) > 0.02 * measured.sum():
        notes.warn(
            "bins_not_aged", f"{missed:,} fish are in bins with no aged fish, and count for nothing. Widen `bin_mm`."
        )


def check_random_ageing(measured: NDArray[np.intp], aged: NDArray[Any], share: float, notes: Notes) -> None:
    if share < 0.9 and len(measured) > 1 and equal_ageing_p(measured, aged, share) < 0.001:
        notes.warn(
            "aged_by_length",
            "Fish of some lengths were aged far more often than others, which biases the curve, usually toward too "
            "large an L∞. If they were chosen by length bin, set `bin_mm` to its width.",
        )


def check_retention(retention: Retention, lengths: Floats, ages: Floats, weights: Floats, notes: Notes) -> None:
    outcome = "so the mean length of those ages is still biased, and the curve with it. Leave them out, with `where`."
    warn_of_ages(retention, undercounted_ages(retention, lengths, ages, weights), outcome, notes)


def check_curve(
    values: Mapping[str, Mapping[str, float]], refits: Floats, sample: Sample, subject: str, notes: Notes
) -> Sequence[str]:
    """Warn about one curve, and name the parameters to leave blank. `refits` are of L∞."""
    linf, longest = values["linf"], sample.lengths.max()
    if np.isnan(linf["estimate"]):
        notes.warn(
            "no_asymptote",
            f"No growth curve fits{subject}: length does not rise with age. Check the age and length columns.",
        )
        return list(values)
    if np.isinf(linf["estimate"]):
        notes.warn(
            "no_asymptote",
            f"No finite L∞ fits{subject}: growth shows no sign of slowing by age {sample.ages[-1]:g}, so L∞, K and t₀ "
            "are left blank. Add older fish, or pool years.",
        )
        return list(values)
    if values["k"]["estimate"] * (sample.ages[1] - sample.ages[0]) > 5:
        notes.warn(
            "not_identified",
            f"Length is level from age {sample.ages[1]:g} on{subject}, so K and t₀ are left blank. Add younger fish.",
        )
        return ["k", "t0"]
    if not linf["upper"] < 2 * longest or linf["estimate"] > 1.3 * longest:
        notes.warn(
            "not_identified",
            f"The fish barely show a plateau{subject}: the longest is {amount(longest, 'mm')}, and L∞ could be far "
            "more. Use the curve within the ages sampled, but not L∞ or K alone. Older fish would fix that.",
        )
    if (failed := float(np.isnan(refits).mean())) > 0.025:
        notes.warn(
            "refits_failed",
            f"{failed:.0%} of the refits had too few ages or showed no growth{subject}, so the intervals are too "
            "narrow. Age more fish of the youngest and oldest ages.",
        )
    elif len(sample.lengths) < 30:
        notes.warn("few_fish", f"With only {len(sample.lengths)} fish{subject}, bootstrap intervals run narrow.")
    return []
