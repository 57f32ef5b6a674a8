"""Data simulated from the model, with the errors of Fielder (2014), equations 7 to 9."""

from __future__ import annotations

import numpy as np

from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.data import Data, Observed, State
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.biology.arrays import Floats


def observe(state: State, data: Data, sds: Floats, rng: np.random.Generator) -> Observed:
    """The totals and ages that crews would record of this stock, with the samples that `data` has."""
    observed = data.observed
    errors = rng.standard_normal(observed.total_sd.shape) * observed.total_sd * sds[:, None]
    sizes = observed.counts.sum(axis=2, keepdims=True)
    shares, aged = equations.proportions(state, data) + 1e-300, np.ceil(sizes - 1e-6).astype(int)
    counts = rng.multinomial(aged[..., 0], shares / shares.sum(axis=2, keepdims=True)) * sizes / np.maximum(aged, 1)
    log_total = equations.log_totals(state, data) + errors
    if data.state_space and data.state_space.lognormal:
        noise = rng.standard_normal(counts.shape) * state.effects.age_sd[:, None]
        at_age = equations.recorded_at_age(state, data) * np.exp(noise) * (observed.counts > 0)
        counts = at_age / (at_age.sum(axis=2, keepdims=True) + 1e-300)
        summed = np.log((at_age * equations.weight_in_total(data)).sum(axis=2) + 1e-300)
        log_total = np.where(at_age.any(axis=2), summed - equations.log_shortfall(state), log_total)
    return observed._replace(log_total=log_total * observed.has_total, counts=counts)


def simulate(design: Design, state: State, sds: Floats, rng: np.random.Generator) -> Design:
    """New records of the same stock and the same F. `sds` holds the SDs that the model estimates, and 1 for the rest.

    Catchability's deviations are drawn afresh too: for a survey they change the index, and for a fleet the effort
    that its F took.
    """
    data, penalties = design.data, design.data.penalties
    noise = rng.standard_normal(penalties.white.shape) * (penalties.deviation_sd * sds)[:, None]
    fresh = noise * penalties.white + np.cumsum(noise * np.sqrt(penalties.walk), axis=1)
    varies = ((penalties.white + penalties.walk).any(axis=1) & np.array(design.has_catchability))[:, None]
    change = fresh - state.log_catchability
    change = (change - change.mean(axis=1, keepdims=True)) * varies
    is_fleet = data.gears.is_fleet[:, None]

    observed = observe(state, data, sds, rng)
    tags = data.tags
    if len(tags.released):
        chances = equations.tag_chances(state, data)
        fates = rng.multinomial(tags.released.astype(int), np.column_stack([chances, 1 - chances.sum(axis=1)]))
        tags = tags._replace(returned=fates[:, :-1] * 1.0)
    return design.with_data(
        gears=data.gears._replace(effort=data.gears.effort * np.exp(-change * is_fleet)),
        observed=observed._replace(log_total=observed.log_total + change * ~is_fleet * observed.has_total),
        bykill=data.bykill._replace(log_catch=(equations.log_totals(state, data) * data.bykill.cell).sum(axis=(1, 2))),
        tags=tags,
    )
