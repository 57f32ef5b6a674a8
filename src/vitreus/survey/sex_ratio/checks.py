"""The warning that only one sex was caught."""

from __future__ import annotations

from collections.abc import Sequence

from vitreus.core.notes import Notes
from vitreus.core.wording import listed


def warn_of_one_sex(labels: Sequence[str], notes: Notes, *, has_terms: bool) -> None:
    notes.warn(
        "one_sex",
        f"Every fish{f' of {listed(labels)}' if has_terms else ''} is of one sex. Go by the interval, not the "
        "estimate, and check whether the gear or the timing missed the other sex.",
    )
