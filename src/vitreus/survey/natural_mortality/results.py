"""The natural mortality of one stock, as estimates and draws."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import open_spread, single, survival_of
from vitreus.survey.natural_mortality import checks, figures, findings, model
from vitreus.survey.natural_mortality.inputs.traits import LifeHistory


def estimate(
    methods: Sequence[str],
    formula_sd: float,
    life_history_of: Callable[[pd.DataFrame], LifeHistory],
    stock: pd.DataFrame,
    notes: Notes,
) -> Piece:
    traits, refits, taken = life_history_of(stock)
    rates, survivals, draws = [], [], []
    for method in methods:
        m, replicates = model.predict(method, traits), model.predict(method, {**traits, **refits})
        values = {"estimate": m} | open_spread(np.atleast_1d(replicates))
        if np.ndim(replicates):
            replicates = replicates[taken]
            values |= open_spread(replicates) | {"se": values["se"]}
        low, high = model.prediction_interval(m, values["lower"], values["upper"], formula_sd)
        rates.append(single("m", values | {"prediction_lower": low, "prediction_upper": high}, method=method))
        ends = {"prediction_lower": np.exp(-high), "prediction_upper": np.exp(-low)}
        survivals.append(single("survival", survival_of(values) | ends, method=method))
        if refits:
            count = len(next(iter(refits.values())))
            draws.append(({"method": method}, {"m": np.broadcast_to(replicates, count)}))

    found = [row for row in rates if not np.isnan(row["estimate"])]
    if not found:
        raise AnalysisError(
            "There is no K, L∞ or maximum age to predict M from. Fit growth to older fish, or give `max_age`."
        )
    checks.check_predictions(rates, traits, notes)
    panels = {"formulas": partial(figures.formulas, found)}
    return Piece(rates + survivals, findings.finding(found), panels, draws=draws)
