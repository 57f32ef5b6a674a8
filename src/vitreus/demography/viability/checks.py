"""Whether Monte Carlo error leaves the answer open."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from vitreus.core.notes import Notes
from vitreus.core.wording import listed


def warn_of_few_replicates(longest: Mapping[str, float], notes: Notes) -> None:
    if not np.isclose(longest["lower"], longest["upper"], equal_nan=True):
        ends = listed(
            ("none" if np.isnan(longest[end]) else f"{longest[end]:g}" for end in ("lower", "upper")), last="or"
        )
        notes.warn(
            "too_few_replicates",
            f"The longest safe interval between strong year classes, in years, could be {ends}: too few futures were "
            f"simulated to tell. Raise `replicates`.",
        )
