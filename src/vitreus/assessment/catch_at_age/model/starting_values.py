"""Starting values, from the data alone. The method is the project's own."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.data import BOUNDED, DOUBLE_LOGISTIC, Data, Parameters
from vitreus.assessment.catch_at_age.model.parameters import selectivity_values, unpack
from vitreus.biology.arrays import Floats
from vitreus.biology.cohorts import per_recruit

_NEARLY_ALL = 3.0  # The logit of a selectivity of 0.95.


def start_for(data: Data, fishing: float = 0.25) -> tuple[Floats, Floats]:
    """A steady stock, just large enough to give the average catch at this F; and its by-kill's log catchability."""
    gears, bykill, start = data.gears, data.bykill, data.layout.centre.copy()
    places = _places(data)

    def put(where: Any, values: Any) -> None:
        """Parameters that are tied take the mean of their values."""
        where, values = (np.ravel(each) for each in np.broadcast_arrays(where, values))
        own = where[where >= 0].astype(int)
        counts = np.bincount(own, minlength=len(start))
        start[counts > 0] = (np.bincount(own, values[where >= 0], len(start)) / np.maximum(counts, 1))[counts > 0]

    selectivity = equations.selectivity_of(unpack(start, data), data)
    seen = (data.observed.has_total + bykill.cell.sum(axis=0)) > 0
    totals = np.exp(data.observed.log_total) * seen
    fleets = selectivity[gears.is_fleet].mean(axis=(0, 1))
    steady = per_recruit(data.natural.mean(axis=0) + fishing * fleets / fleets.max())
    # What each gear would take from one recruit's worth of stock, with a catchability of 1.
    unit = np.maximum(
        (selectivity * gears.total_weight) @ (steady * np.exp(-(data.natural.mean() + fishing) / 2)), 1e-12
    )
    average = (totals / unit).sum(axis=1) / seen.sum(axis=1)
    recruits = average[gears.is_fleet].sum() / fishing
    put(places.recruits, np.log(recruits))
    put(places.first_year, np.log(recruits * steady[1:]))

    log_q = np.log(np.where(seen, totals / unit / recruits / np.maximum(gears.effort, 1e-300), 1))
    typical = (log_q * seen).sum(axis=1, keepdims=True) / seen.sum(axis=1, keepdims=True)
    # A free F follows its catch. Catchability starts level, since the stock's own swings are not yet known.
    free = gears.is_fleet[:, None] & (data.penalties.white + data.penalties.walk == 0).all(axis=1, keepdims=True) & seen
    put(np.where(seen, places.catchability, -1), np.where(free, np.minimum(log_q, typical + 1.5), typical))
    if space := data.state_space:
        index = space.index
        put(index.mean_recruits, np.log(recruits))
        put(index.mean_catchability, space.varying @ typical[:, 0])
        put(index.bykill, bykill.cell.sum(axis=2) @ typical[:, 0])
        if index.numbers.size:
            put(index.numbers, np.log(recruits * steady[1:]))
        if index.fishing.size:
            put(index.fishing, (space.walking @ typical)[..., None])
        # A walk begins level even in the years that have no total.
        put(places.catchability[varying := space.varying.any(axis=0)], typical[varying])
    return start, bykill.cell.sum(axis=2) @ typical[:, 0]


def flat_topped(data: Data, start: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """The start with no selectivity falling at old ages, and the parameters that keep it so while they are held."""
    start, held, blocks = start.copy(), np.zeros(len(start), bool), data.blocks
    values = selectivity_values(unpack(start, data), blocks)[:, : data.natural.shape[1]]
    for block, places in enumerate(_places(data).selectivity.astype(int)):
        if (form := blocks.form[block]) <= BOUNDED:
            own, value = places[values[block].argmax() + 1 :], _NEARLY_ALL if form == BOUNDED else 0.0
        elif form == DOUBLE_LOGISTIC:
            own, value = places[2:3], np.log(2 * blocks.size[block].max())
        else:
            continue
        start[own[own >= 0]], held[own[own >= 0]] = value, True
    return start, held


def _places(data: Data) -> Parameters:
    """Where each parameter is among the estimated ones, or -1."""
    layout = data.layout._replace(fixed=-np.ones_like(data.layout.fixed))
    return unpack(np.arange(len(layout.centre), dtype=float), data._replace(layout=layout))
