"""The estimates and tables of one matrix, given or built from a life history."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from vitreus.biology.life_table import schedule_of
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, open_spread, single
from vitreus.demography.leslie import checks, figures, model
from vitreus.demography.leslie.inputs.matrix import Stages
from vitreus.demography.leslie.model import Eigen
from vitreus.demography.waters import Water


def of_matrix(stages: Stages, notes: Notes) -> Piece:
    eigen = model.eigen_of(stages.matrix)
    checks.check_eigen(eigen, notes)
    r0 = model.net_reproductive_rate(stages.matrix, stages.births)
    if not checks.check_births(stages, r0, notes):
        r0 = np.nan
    scalars = {
        "lambda": eigen.growth,
        "net_reproductive_rate": r0,
        "generation_time": model.generation_time(eigen, stages.births, r0),
    }
    records = [single(name, {"estimate": value}) for name, value in scalars.items()]
    return _piece(stages, eigen, records, ages=False)


def of_water(water: Water, notes: Notes) -> Piece:
    point = model.life_table_statistics(water.values)
    matrix = model.leslie_matrix(schedule_of(water.values), float(point["age0_survival"]))
    births = np.zeros_like(matrix)
    births[0] = matrix[0]
    stages, eigen = Stages(range(len(matrix)), matrix, births), model.eigen_of(matrix)
    checks.check_eigen(eigen, notes)
    drawn = model.life_table_statistics(water.drawn()) if water.draws else {}
    errors = {name: open_spread(values) for name, values in drawn.items() if np.ndim(values) and np.nanstd(values) > 0}
    found = [single(name, {"estimate": value} | errors.get(name, {})) for name, value in point.items()]
    if "age0_survival" not in water.values:
        checks.note_equilibrium_assumed(notes)
    return _piece(stages, eigen, found, ages=True)


def _piece(stages: Stages, eigen: Eigen, records: Sequence[Row], *, ages: bool) -> Piece:
    names, sensitivities = stages.names, eigen.sensitivities
    elasticities = eigen.elasticities(stages.matrix)
    by_stage = [
        single(parameter, {"estimate": value}, stage=name)
        for parameter, values in (("stable_share", eigen.stable), ("reproductive_value", eigen.value))
        for name, value in zip(names, values, strict=True)
    ]

    def table(column: str, values: Any, shown: Any) -> list[Row]:
        return [
            {"from_stage": names[j], "stage": names[i], "rate": stages.matrix[i, j], column: values[i, j]}
            for j, i in np.argwhere(shown.T)
        ]

    tables = {
        # No age but the next can be reached, so the other entries of a Leslie matrix mean nothing.
        "sensitivities": table("sensitivity", sensitivities, (stages.matrix > 0) | (not ages)),
        "elasticities": table("elasticity", elasticities, stages.matrix > 0),
    }
    births = (stages.births * sensitivities).sum(axis=0) / eigen.growth
    first = int(ages and len(names) > 1)  # Eggs would dwarf all the fish.
    panels = {
        "elasticities": partial(figures.elasticities, names, elasticities.sum(axis=0) - births, births),
        "stable": partial(figures.stable, names[first:], eigen.stable[first:], (eigen.stable * eigen.value)[first:]),
    }
    return Piece(
        [*records, single("damping_ratio", {"estimate": eigen.damping}), *by_stage],
        "",
        panels if np.isfinite(births).all() else {},
        tables,
    )
