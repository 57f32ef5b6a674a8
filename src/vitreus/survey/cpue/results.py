"""The catch rates of one group of sets, as estimates."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import rows
from vitreus.survey.cpue import checks, figures, findings, model
from vitreus.survey.cpue.inputs.sets import Survey


def estimate(survey: Survey, sets: pd.DataFrame, notes: Notes) -> Piece:
    weights = survey.weights_for(sets)
    sets = sets.sort_values(["set", "site", "year", "date", "gear", "rate", *survey.keys])
    strata = _strata(sets["stratum"], weights, notes)
    checks.check_set_count(len(sets), notes)
    values = model.stratified_cpue(survey.counts[sets["position"]], sets["effort"].fillna(1).to_numpy(), strata)
    records = rows("cpue", {"species": survey.species}, **values)
    highest_first = sorted(records, key=lambda row: -row["estimate"])
    text = findings.finding(len(sets), highest_first, findings.unit_of(has_effort=survey.has_effort))
    return Piece(records, text, {"cpue": partial(figures.catch_rates, highest_first)})


def _strata(names: pd.Series, weights: pd.Series | None, notes: Notes) -> list[tuple[float, NDArray[np.bool_]]]:
    """Each fished stratum's share of the weight, and which sets are in it. With no weights, all are in one."""
    if weights is None:
        return [(1.0, np.ones(len(names), bool))]
    fished = weights[weights.index.isin(names) & (weights > 0)]
    checks.check_strata(names, weights, fished, notes)
    return [(weight / fished.sum(), (names == name).to_numpy()) for name, weight in fished.items()]
