"""An assessment's estimates, with their intervals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vitreus.assessment.catch_at_age.model.data import WALK_AT_AGE, State
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.parameters import sd_factors
from vitreus.assessment.catch_at_age.model.posterior import Sampled
from vitreus.assessment.catch_at_age.model.reference_points import reference_points
from vitreus.assessment.catch_at_age.model.uncertainty import Curvature
from vitreus.assessment.catch_at_age.results.saved_model import SavedModel
from vitreus.assessment.catch_at_age.results.variation import variation_rows
from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import rows, tidy, times_divide
from vitreus.core.streams import stream
from vitreus.inference.diagnostics import summarise

KEYS = ("fleet", "year", "age")
_NORMAL_DRAWS = 1000
SHARES = ("annual_mortality", "exploitation")


class Quantity(NamedTuple):
    """`values` ends in an axis for each key."""

    name: str
    keys: Mapping[str, Sequence[Any]]
    values: Floats


def estimates_of(curvature: Curvature, sampled: Sampled | None, *, references: bool) -> pd.DataFrame:
    """Point estimates, with intervals from the posterior if it is given and otherwise by the delta method."""
    fit, peaks = curvature.fit, peaks_of(curvature.fit.state)
    found = quantities(fit.state, fit.design, peaks, references=references)

    def flat(state: State) -> Floats:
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
    return tidy(records + variation_rows(curvature), KEYS)


def quantities(state: State, design: Design, peaks: Any, *, references: bool) -> list[Quantity]:
    """`peaks` is where each gear's selectivity is highest, by flat index: it is scaled to 1 there."""
    years, fleets = {"year": design.years}, design.fleets
    found = [
        Quantity(name, years, values)
        if values.ndim < state.total.ndim
        else Quantity(name, {"fleet": [design.gears[gear] for gear in fleets], **years}, values[..., fleets, :])
        for name, values in by_year(state, design).items()
    ]
    sds = sd_factors(state.parameters, design.data)
    for gear, name in enumerate(design.gears):
        own, keys = state.selectivity[..., gear, :, :], {"fleet": [name]}
        top = own[(..., *np.unravel_index(peaks[gear], own.shape[-2:]), None)]
        if design.processes[gear] == WALK_AT_AGE:  # Each year's is already scaled.
            top = np.ones_like(top)
        if design.has_catchability[gear]:
            active = design.data.gears.effort[gear] > 0
            active &= design.data.observed.has_total[gear].astype(bool) | (gear in fleets)
            shown = np.array(design.years)[active].tolist()
            found.append(
                Quantity(
                    "catchability", keys | {"year": shown}, top * np.exp(state.log_catchability[..., gear, active])
                )
            )
        shown, places = _selectivity_years(design, gear)
        found.append(
            Quantity("selectivity", keys | {"year": shown, "age": design.ages}, own[..., places, :] / top[..., None])
        )
        if design.data.penalties.estimated_sd[gear] and not design.data.state_space:
            found.append(Quantity("log_sd", keys, sds[..., [gear]]))
    if "natural mortality" in design.labels:
        found.append(Quantity("natural_mortality", {"age": design.ages}, state.natural.mean(axis=-2)))
    if references:
        found += [Quantity(name, {}, values) for name, values in reference_points(state, design.biology).items()]
    return found


def _selectivity_years(design: Design, gear: int) -> tuple[list[int | None], list[int]]:
    """The years whose selectivity is given, and their places: each block's first, for length the last, or all."""
    if design.processes[gear] == WALK_AT_AGE:
        return list(design.years), list(range(len(design.years)))
    blocks = design.data.gears.block[gear]
    sizes = design.data.blocks.size[blocks]
    if (sizes != sizes[:, :1]).any():
        return [design.years[-1]], [-1]
    starts = np.flatnonzero(np.diff(blocks, prepend=-1)).tolist()
    return [design.years[start] if len(starts) > 1 else None for start in starts], starts


def peaks_of(state: State) -> Any:
    return state.selectivity.reshape(len(state.selectivity), -1).argmax(axis=1)


def saved_model_of(curvature: Curvature, sampled: Sampled | None, seed: int) -> SavedModel:
    """With draws from the posterior if it is given, and otherwise from the normal that the Hessian implies."""
    design, optimum = curvature.fit.design, curvature.fit.optimum
    points = sampled.draws() if sampled else curvature.draws(_NORMAL_DRAWS, stream(seed, "normal"))
    # A posterior already allows for the SDs' error.
    correction = np.ones(len(design.gears)) if sampled else curvature.sd_correction
    return SavedModel(design, optimum.point, optimum.extra, correction, *points)
