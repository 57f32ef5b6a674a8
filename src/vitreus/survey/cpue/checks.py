"""The warnings of too few sets, and of strata that were not sampled."""

from __future__ import annotations

import pandas as pd

from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed, percent

_FEW_SETS = 5


def check_set_count(count: int, notes: Notes) -> None:
    if count < _FEW_SETS:
        notes.warn("few_sets", f"{counted(count, 'set')} cannot show how much catches vary. Fish more sets.")


def check_strata(names: pd.Series, weights: pd.Series, fished: pd.Series, notes: Notes) -> None:
    """`names` has each set's stratum, and `fished` the weights of the strata that have sets."""
    if lacking := sorted(set(names) - set(weights.index)):
        raise AnalysisError(f"The stratum {listed(lacking)} has sets but no weight. Add it to `strata`.")
    if fished.empty:
        raise AnalysisError("Every stratum that has sets has a weight of 0. Correct `strata`.")
    if len(missed := weights[weights > 0].index.difference(fished.index)):
        notes.warn(
            "stratum_not_sampled",
            f"No set was in {listed(missed)}, which has {percent(1 - fished.sum() / weights.sum())} of the weight. "
            "The estimates are for the other strata only.",
        )
    if lone := [name for name in fished.index if (names == name).sum() == 1]:
        notes.warn(
            "few_sets", f"There is one set in {listed(lone)}, so the intervals are rough. Fish two in each stratum."
        )
