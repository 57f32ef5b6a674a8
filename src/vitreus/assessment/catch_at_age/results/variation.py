"""The estimates that only a state-space fit has: its SDs, correlations and unreported catch."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from vitreus.assessment.catch_at_age.model.data import State, StateSpace
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.parameters import parts_of, sd_factors
from vitreus.assessment.catch_at_age.model.state_space import catchability_sds
from vitreus.assessment.catch_at_age.model.uncertainty import Curvature
from vitreus.biology.arrays import Array, Floats
from vitreus.core.results.estimates import Z95, Row, rows, times_divide

OPEN = 1.0
"""Past this standard error of its logarithm or logit, the Hessian no longer describes an SD or a correlation."""


class Variation(NamedTuple):
    """One estimate, whose value ends in an axis of 1. `places` has the parameters behind it, and -1 for one held."""

    name: str
    keys: Mapping[str, Sequence[Any]]
    values: Floats
    places: Array


def variation_rows(curvature: Curvature) -> list[Row]:
    """One that was held has no interval. Nor has one that the records leave open, since the Hessian's would mislead."""
    design = curvature.fit.design
    if (space := design.data.state_space) is None:
        return []
    found, records = list(variation_in(curvature.fit.state, design, space)), []
    if not found:
        return []
    errors = curvature.standard_errors(
        lambda state: np.concatenate([each.values for each in variation_in(state, design, space)], axis=-1)
    )
    for each, se in zip(found, errors, strict=True):
        own = each.places[each.places >= 0]
        is_open = each.name != "catch_multiplier" and (curvature.covariance[own, own] > OPEN**2).any()
        se = np.array([np.nan if is_open or not len(own) else se])
        if each.name == "correlation":  # By Fisher's z.
            lower, upper = np.tanh(np.arctanh(each.values) + np.outer([-Z95, Z95], se) / (1 - each.values**2))
            values = {"estimate": each.values, "se": se, "lower": lower, "upper": upper}
        else:
            values = times_divide(each.values, se)
        records += rows(each.name, each.keys, **values)
    return records


def variation_in(state: State, design: Design, space: StateSpace) -> Iterator[Variation]:
    effects, index, data = state.effects, space.index, design.data
    of_totals, totals = parts_of(data.layout.index, data).sd, sd_factors(state.parameters, data)

    def by_group(name: str, gear: int, values: Floats, places: Array, taken: Array) -> Iterator[Variation]:
        """One for each group of ages, keyed by its first."""
        for age in np.flatnonzero(taken)[np.sort(np.unique(places[taken], return_index=True)[1])]:
            keys = {"fleet": [design.gears[gear]], "age": [design.ages[age]]}
            yield Variation(name, keys, values[..., [age]], places[[age]])

    for name in ("recruitment_sd", "survival_sd"):
        if getattr(index, name).size:
            yield Variation(name, {}, getattr(effects, name), getattr(index, name))
    for row, gear in enumerate(space.walking.argmax(axis=1)):
        sds = effects.fishing_sd[..., row, :]
        yield from by_group("fishing_sd", gear, sds, index.fishing_sd[row], space.own_walk[row] > 0)
        if index.correlation[row] >= 0:
            keys = {"fleet": [design.gears[gear]]}
            yield Variation("correlation", keys, effects.correlation[..., [row]], index.correlation[[row]])
    for row, gear in enumerate(space.varying.argmax(axis=1)):
        keys, sd = {"fleet": [design.gears[gear]]}, catchability_sds(state, data, space)[..., [row]]
        own = of_totals[[gear]] if space.tied[row] else index.catchability_sd[[row]]
        yield Variation("catchability_sd", keys, sd, own)
        if not (space.tied[row] or space.lognormal):
            usual = data.observed.total_sd[gear][data.observed.has_total[gear] > 0].mean()
            yield Variation(
                "variance_ratio", keys, (sd / (usual * totals[..., [gear]])) ** 2, np.r_[own, of_totals[gear]]
            )
    for gear, name in enumerate(design.gears):
        if space.lognormal and (aged := data.observed.counts[gear].any(axis=0)).any():
            yield from by_group("log_sd", gear, effects.age_sd[..., gear, :], index.age_sd[gear], aged)
        elif of_totals[gear] >= 0:
            yield Variation("log_sd", {"fleet": [name]}, totals[..., [gear]], of_totals[[gear]])
    for gear, year in np.argwhere(index.unreported >= 0) if index.unreported.size else ():
        keys = {"fleet": [design.gears[gear]], "year": [design.years[year]]}
        yield Variation(
            "catch_multiplier", keys, np.exp(effects.unreported[..., gear, [year]]), index.unreported[gear, [year]]
        )
