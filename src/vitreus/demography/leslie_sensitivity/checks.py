"""Draws of which too few breed, or in which nothing varies."""

from __future__ import annotations

from collections.abc import Sequence

from vitreus.biology.arrays import Array, Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import percent


def check_eggs(groups: Sequence[tuple[Array, Floats]], count: int, notes: Notes) -> None:
    barren = sum(int((~eggs.any(axis=1)).sum()) for _, eggs in groups)
    if barren == count:
        raise AnalysisError(
            "None of the life histories lays any eggs. Check `maturity_age`, `max_age` and the eggs' options."
        )
    if barren:
        notes.warn(
            "no_eggs",
            f"{percent(barren / count)} of the life histories drawn lay no eggs, which lowers the growth rate and "
            f"sways the ranking. Check `maturity_age` and `eggs_intercept`.",
        )


def check_inputs_vary(ranked: Sequence[Row]) -> None:
    if not ranked:
        raise AnalysisError("No input varies, so there is nothing to rank. Give some a spread.")
