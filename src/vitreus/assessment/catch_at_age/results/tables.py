"""An assessment's tables, but for those of its diagnostics."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.model.data import WALK_AT_AGE, Data, State
from vitreus.assessment.catch_at_age.model.derived import by_year, ssb_at_age
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.fitting import Fit, fitted_beside_deviations
from vitreus.assessment.catch_at_age.model.posterior import Sampled
from vitreus.assessment.catch_at_age.model.reference_points import per_recruit_curves
from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import pick


def fit_tables(fit: Fit, positive_definite: bool) -> dict[str, pd.DataFrame]:
    design, state, places = fit.design, fit.state, fit.design.components
    year, age = np.meshgrid(design.years, design.ages, indexing="ij")
    grid = {"year": year.ravel(), "age": age.ravel()}
    at_age = {
        "abundance": state.numbers,
        "fishing_mortality": state.fishing.sum(axis=0),
        "natural_mortality": state.natural,
        "total_mortality": state.total,
        "biomass": state.numbers * design.biology.weight,
        "ssb": ssb_at_age(state, design),
    }
    observed, as_aged = _as_aged(state, design.data)
    scaled = state.selectivity / state.selectivity.max(axis=(1, 2), keepdims=True)
    scaled = np.where(np.equal(design.processes, WALK_AT_AGE)[:, None, None], state.selectivity, scaled)
    own = list(places.values())
    parts = pd.DataFrame({"component": list(places), "weight": design.data.weights[own], "value": fit.components[own]})
    sizes = {"objective": fit.objective, "parameters": design.fixed_effects}
    if design.random:
        parts.loc[len(parts)] = ["integration", 1.0, fit.objective - parts["weight"] @ parts["value"]]
        sizes["random_effects"] = len(design.labels) - design.fixed_effects
    outcome = {
        "converged": fit.sound,
        "largest_gradient": fit.optimum.largest_gradient,
        "positive_definite": positive_definite,
    }
    return {
        "fit": pd.DataFrame([outcome | sizes]),
        "objective": parts,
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
                        "observed": observed[gear].ravel(),
                        "predicted_as_aged": as_aged[gear].ravel(),
                    }
                )
                for gear, name in enumerate(design.gears)
            ],
            ignore_index=True,
        ),
    }


def _as_aged(state: State, data: Data) -> tuple[Floats, Floats]:
    """The observed and predicted catch or index, in numbers by age as recorded. They are blank where there is none."""
    gears, counts = data.gears, data.observed.counts
    predicted = (state.taken * (gears.age_weight > 0)) @ gears.pooling * (gears.age_weight > 0)
    predicted = np.where(predicted > 0, predicted, np.nan)
    # What one fish of each recorded age adds to the composition, and to the total.
    in_ages, in_total = (
        (state.taken * own) @ gears.pooling / predicted for own in (gears.age_weight, gears.total_weight)
    )
    totals = np.where(counts.any(axis=2) & (data.observed.has_total > 0), np.exp(data.observed.log_total), np.nan)
    scale = totals / np.maximum(np.nansum(counts / in_ages * in_total, axis=2), 1e-100)
    return counts / in_ages * scale[..., None], predicted


def models_table(sampled: Mapping[str, Sampled]) -> pd.DataFrame:
    fits = {name: own.fit for name, own in sampled.items()}
    models = pd.DataFrame(
        {
            "natural_mortality": name,
            **sampled[name].scores(),
            "objective": own.objective,
            "ssb": by_year(own.state, own.design)["ssb"][-1],
        }
        for name, own in fits.items()
    ).sort_values("dic", kind="stable", ignore_index=True)
    models["delta_dic"] = models["dic"] - models["dic"][0]
    return models


def per_recruit_table(base: Fit, estimates: pd.DataFrame) -> pd.DataFrame:
    points = estimates[estimates["parameter"].isin(["f35", "f40", "f01", "fmax"])]
    marks = [
        *points["estimate"][points["parameter"] != "fmax"].dropna(),
        pick(estimates, "total_fishing_mortality")["estimate"].iloc[-1],
        0.3,
    ]
    levels = np.linspace(0, 2.5 * max(marks), 101)
    yields, shares = per_recruit_curves(base.state, base.design.biology)(levels)
    return pd.DataFrame({"fishing_mortality": levels, "yield_per_recruit": yields, "spr": shares})


def summary_table(estimates: pd.DataFrame) -> pd.DataFrame:
    names = ["abundance", "recruitment", "ssb", "total_fishing_mortality", "annual_mortality"]
    columns = {name: pick(estimates, name).set_index("year")["estimate"] for name in names}
    return pd.DataFrame(columns).tail(10).reset_index()


def sd_correction_table(design: Design, factors: Floats) -> pd.DataFrame:
    table = pd.DataFrame({"fleet": design.gears, "factor": factors})
    return table[fitted_beside_deviations(design)].reset_index(drop=True)
