"""From a `catch_at_age` result to the start of a projection."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.data import WALK_AT_AGE, Data, State
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.extension import extend
from vitreus.assessment.catch_at_age.model.parameters import sd_factors
from vitreus.assessment.catch_at_age.model.state_space import catchability_sds
from vitreus.assessment.catch_at_age.results.saved_model import SavedModel
from vitreus.biology.arrays import Array, Floats
from vitreus.biology.cohorts import spawners
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.wording import listed, spaced
from vitreus.policy.strategies.model.assessed import Assessed, stock_in
from vitreus.policy.strategies.model.data import Stock, Traits


def assessed_of(saved: SavedModel, options: Mapping[str, Any], managed: Sequence[str], notes: Notes) -> Assessed:
    design = saved.design
    recent = min(options["recent_years"], len(design.years))
    extended = extend(design, 1, recent)
    longer, biology, eggs = extended.without_records(), extended.design.biology, options["eggs"] or 1.0
    if isinstance(eggs, list) and len(eggs) != len(design.ages):
        raise InputError(f"eggs has {len(eggs)} values for {len(design.ages)} ages. Give one for each age.")
    egg_grid = np.broadcast_to(eggs, biology.fecundity.shape) if isinstance(eggs, list) else eggs * biology.fecundity
    points = np.vstack([saved.point, saved.point_draws])[:, extended.source]
    chunks = []
    for state in equations.states_of(points, np.vstack([saved.log_bykill, saved.log_bykill_draws]), longer.data):
        spawning = spawners(
            state.numbers, state.fishing.sum(axis=1), state.natural, biology.fishing_before, biology.natural_before
        )
        series = ((spawning * egg_grid).sum(axis=2), state.numbers.sum(axis=2), state.numbers[..., 0])
        sds = sd_factors(state.parameters, longer.data) * saved.sd_correction
        chunks.append(
            (
                *map(np.copy, stock_in(state, extended, 0, recent)),
                np.exp(state.log_catchability[..., -1]),
                sds,
                _deviation_sds(state, longer.data, sds),
                *(own[:, :-1].copy() for own in series),
            )
        )
    *stock, catchability, sds, deviation_sds, past_eggs, abundance, recruits = map(
        np.concatenate, zip(*chunks, strict=True)
    )

    weights = longer.data.gears.total_weight[:, -1]
    by_weight: Array = ~np.isin(design.data.gears.total_weight, (0, 1)).all(axis=(1, 2))
    own = [index for index, gear in enumerate(design.gears) if gear.casefold() in map(str.casefold, managed)]
    in_weight = options["harvest_in"] == "weight" if options["harvest_in"] else bool(by_weight[own].all())
    traits = Traits(
        design.data.gears.is_fleet,
        np.array(design.processes) == "random_walk",
        np.where(by_weight[:, None] & (weights > 0), weights, biology.catch_weight[-1])
        if in_weight
        else np.ones_like(weights),
        biology.fecundity[-1],
        egg_grid[-1],
        (biology.fishing_before[-1], biology.natural_before[-1]),
        biology.reported,
        design.ages[0],
        design.years[-1] + 1,
    )
    if design.data.immigrants.any():
        notes.inform("immigrants_left_out", "Harvests are of the stock's own fish. Immigrants are not projected.")
    if walking := [
        spaced(gear) for gear, own in zip(design.gears, design.processes, strict=True) if own == WALK_AT_AGE
    ]:
        notes.inform(
            "selectivity_held",
            f"The selectivity of {listed(walking)} drifted in the assessment, and is held here as it was last.",
        )
    last = by_year(equations.state_of(saved.point, saved.log_bykill, design.data), design)
    usual = stock[3][0] * (stock[2][0] @ biology.reported) / biology.reported.sum()
    rates = listed(
        f"{usual[gear]:.2g} for {spaced(design.gears[gear])} "
        f"({last['fishing_mortality'][gear, -1]:.2g} in {design.years[-1]})"
        for gear in own
    )
    notes.inform(
        "recent_effort",
        f"Recent effort, the mean of {recent} years, is a fishing mortality of {rates}. `recent_years` changes that.",
    )
    varying = _catchability_sd(design, deviation_sds, options["catchability_sd"] or {}, notes)
    return Assessed(
        saved,
        traits,
        Stock(*stock),
        catchability,
        varying,
        saved.survival_sds,
        sds,
        past_eggs,
        abundance,
        recruits,
        recent,
        in_weight,
        float(last["ssb"][-1]),
    )


def _deviation_sds(state: State, data: Data, factors: Floats) -> Floats:
    """Of each gear's catchability, as (draw, gear). `factors` are the estimated SDs of the totals."""
    sds: Floats = factors * data.penalties.deviation_sd
    if (space := data.state_space) and len(space.varying):
        sds[:, space.varying.argmax(axis=1)] = catchability_sds(state, data, space)
    return sds


def _catchability_sd(design: Design, sds: Floats, given: Mapping[str, float | str], notes: Notes) -> Floats:
    """As it was fitted. A penalty on the steps of an F with no effort is no process, and is not carried on."""
    varies = np.isin(design.processes, ["white_noise", "random_walk"]) & design.has_catchability
    fitted = sds * varies
    places = {name.casefold(): index for index, name in enumerate(design.gears)}
    chosen = {name.casefold(): value for name, value in given.items()}
    for name in (*given, *(value for value in given.values() if isinstance(value, str))):
        if name.casefold() not in places:
            raise InputError(f"catchability_sd: there is no fleet or survey '{name}'. {suggest(name, design.gears)}")
    traps = [design.gears[gear] for gear in design.fleets if "trap" in design.gears[gear].casefold() and varies[gear]]
    for name, process in zip(design.gears, design.processes, strict=True):
        if process == "bykill" and name.casefold() not in chosen:
            chosen[name.casefold()] = traps[0] if traps else 0.0
            how = f"varies as much as that of {spaced(traps[0])}" if traps else "is held constant"
            notes.inform("bykill_variance", f"The catchability of {spaced(name)} {how}. `catchability_sd` sets that.")
    found: Floats = fitted.copy()
    for name, value in chosen.items():
        found[:, places[name]] = fitted[:, places[value.casefold()]] if isinstance(value, str) else value
    return found
