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
            f"A risk is so near its line that the longest safe interval could be {ends}. Raise `replicates`.",
        )
