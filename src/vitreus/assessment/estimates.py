"""An assessment's estimates with their intervals, and its tables."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.assessment import model
from vitreus.assessment.fitting import Fit
from vitreus.assessment.posterior import Sampled
from vitreus.assessment.quantities import SHARES, peaks_of, quantities
from vitreus.assessment.uncertainty import Curvature
from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import rows, tidy, times_divide
from vitreus.inference.diagnostics import summarise

KEYS = ("fleet", "year", "age")


def estimates_of(curvature: Curvature, sampled: Sampled | None, *, references: bool) -> pd.DataFrame:
    """Point estimates, with intervals from the posterior if it is given and otherwise by the delta method."""
    fit, peaks = curvature.fit, peaks_of(curvature.fit.state)
    found = quantities(fit.state, fit.design, peaks, references=references)

    def flat(state: model.State) -> Floats:
        parts = quantities(state, fit.design, peaks, references=references)
        return np.concatenate([part.values.reshape(len(state.total), -1) for part in parts], axis=1)

    ends = np.cumsum([each.values.size for each in found])[:-1]
    if sampled:
        draws = np.concatenate(list(map(flat, sampled.states()))).reshape(*sampled.posterior.diverging.shape, -1)
        parts = zip(found, np.split(draws, ends, axis=2), strict=True)
        summary = [row for each, values in parts for row in summarise(each.name, each.keys, values)]
        return tidy(summary, KEYS).assign(estimate=np.concatenate([each.values.ravel() for each in found]))
    records = []
    for each, se in zip(found, np.split(curvature.standard_errors(flat), ends), strict=True):
        values = times_divide(each.values.ravel() + 1e-300, se) | {"estimate": each.values}
        if each.name in SHARES:
            values["upper"] = np.minimum(values["upper"], 1)
        records += rows(each.name, each.keys, **values)
    return tidy(records, KEYS)


def tables_of(fit: Fit, positive_definite: bool) -> dict[str, pd.DataFrame]:
    design, state, places = fit.design, fit.state, fit.design.components
    year, age = np.meshgrid(design.years, design.ages, indexing="ij")
    grid = {"year": year.ravel(), "age": age.ravel()}
    at_age = {
        "abundance": state.numbers,
        "fishing_mortality": state.fishing.sum(axis=0),
        "natural_mortality": state.natural,
    }
    scaled = state.selectivity / state.selectivity.max(axis=(1, 2), keepdims=True)
    own = list(places.values())
    outcome = {
        "converged": fit.sound,
        "largest_gradient": fit.optimum.largest_gradient,
        "positive_definite": positive_definite,
    }
    return {
        "fit": pd.DataFrame([outcome | {"objective": fit.objective, "parameters": len(design.labels)}]),
        "objective": pd.DataFrame(
            {"component": list(places), "weight": design.data.weights[own], "value": fit.components[own]}
        ),
        "at_age": pd.DataFrame(grid | {name: values.ravel() for name, values in at_age.items()}),
        "fleets_at_age": pd.concat(
            [
                pd.DataFrame(
                    {
                        "fleet": name,
                        **grid,
                        "selectivity": scaled[gear].ravel(),
                        "fishing_mortality": state.fishing[gear].ravel(),
                        "predicted": state.taken[gear].ravel(),
                        "immigrants": (state.taken - state.own_catch)[gear].ravel(),
                    }
                )
                for gear, name in enumerate(design.gears)
            ],
            ignore_index=True,
        ),
    }
