"""The notes that say which of a growth curve's numbers the fish cannot support."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.survey.growth.curves import Sample


def unsupported(
    values: Mapping[str, Mapping[str, float]], refits: Floats, sample: Sample, subject: str, notes: Notes
) -> Sequence[str]:
    """Note the doubts about one curve, and name the parameters to leave blank. `refits` are of L∞."""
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
            f"The fish barely show a plateau{subject}: the longest is {longest:,.0f} mm, and L∞ could be far more. "
            "Use the curve within the ages sampled, but not L∞ or K alone. Older fish would mend that.",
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
