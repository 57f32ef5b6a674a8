"""Packing and unpacking: from the vector that the optimiser sees to the model's named parameters, and back."""

from __future__ import annotations

import math

import numpy as np

from vitreus.assessment.catch_at_age.model.data import BOUNDED, Blocks, Data, Effects, Parameters, StateSpace
from vitreus.biology.arrays import Array, namespace

SMALLEST_SD = 0.01
LARGEST_CORRELATION = 0.999


def shapes_of(cells: tuple[int, ...], blocks: int) -> Parameters:
    """Each parameter's shape, from the numbers of gears, years and ages, and of selectivity blocks."""
    gears, years, ages = cells
    return Parameters((years,), (ages - 1,), (gears, years), (blocks, max(ages, 4)), (gears,), (1,))


def unpack(estimated: Array, data: Data) -> Parameters:
    """The estimated values in their places, among those that are fixed."""
    xp, layout = namespace(estimated), data.layout
    flat = xp.where(layout.index >= 0, estimated[..., layout.index], layout.fixed)
    parts, start = [], 0
    for shape in shapes_of(data.gears.total_weight.shape, len(data.blocks.form)):
        size = math.prod(shape)
        parts.append(flat[..., start : start + size].reshape(*flat.shape[:-1], *shape))
        start += size
    return Parameters(*parts)


def parts_of(flat: Array, data: Data) -> Parameters:
    """One of the layout's arrays, which have a value for every parameter, in the parameters' shapes."""
    return unpack(flat, data._replace(layout=data.layout._replace(index=namespace(flat).arange(len(flat)), fixed=flat)))


def pack(parameters: Parameters, leading: tuple[int, ...] = ()) -> Array:
    """All the parameters, fixed or not, along one axis that follows the `leading` ones."""
    return namespace(*parameters).concatenate([part.reshape(*leading, -1) for part in parameters], axis=-1)


def effects_of(estimated: Array, space: StateSpace) -> Effects:
    """A state-space model's own parameters, with SDs and correlations back from their logarithms and logits."""
    xp, found = namespace(estimated), []
    flat, start = estimated[..., xp.concatenate([index.ravel() for index in space.index])], 0
    for name, index, fixed in zip(Effects._fields, space.index, space.fixed, strict=True):
        if not index.size:
            found.append(np.zeros((*flat.shape[:-1], *index.shape)))
            continue
        values = flat[..., start : (start := start + index.size)].reshape(*flat.shape[:-1], *index.shape)
        if name.endswith("_sd"):
            values = SMALLEST_SD + xp.exp(values)
        elif name == "correlation":
            lowest = lowest_correlation(space)
            values = LARGEST_CORRELATION * (lowest + (1 - lowest) / (1 + xp.exp(-values)))
        found.append(xp.where(index >= 0, values, fixed))
    return Effects(*found)


def lowest_correlation(space: StateSpace) -> Array:
    """By walking fleet. Among m walks, no one correlation can be under −1 / (m − 1)."""
    xp = namespace(space.own_walk)
    return -1 / xp.where(space.equal_correlation, xp.maximum(space.own_walk.sum(axis=-1) - 1, 1), 1)


def renumbered(data: Data) -> tuple[Data, Array]:
    """A state-space model less its unused parameters, and with its random effects last; and where each one was."""
    layout, space = data.layout, data.state_space
    assert space is not None
    used = np.concatenate([layout.index, *(index.ravel() for index in space.index)])
    source = np.r_[np.setdiff1d(used[used >= 0], space.states), space.states.ravel()].astype(int)
    place = np.full(len(layout.centre) + 1, -1)  # The last is where -1 leads.
    place[source] = np.arange(len(source))
    return data._replace(
        layout=layout._replace(index=place[layout.index], centre=layout.centre[source], pull=layout.pull[source]),
        state_space=space._replace(
            index=Effects(*(place[index] for index in space.index)), states=place[space.states.astype(int)]
        ),
    ), source


def selectivity_values(parameters: Parameters, blocks: Blocks) -> Array:
    """Selectivity's parameters, back from their logarithms or logits."""
    xp = namespace(parameters.selectivity)
    odds = xp.exp(parameters.selectivity)
    estimated = xp.where(blocks.form[:, None] == BOUNDED, odds / (1 + odds), odds)
    return xp.where(blocks.is_given, blocks.given, estimated)


def sd_factors(parameters: Parameters, data: Data) -> Array:
    """Each gear's estimated SD, or 1 where it is given."""
    xp = namespace(parameters.sd)
    return xp.where(data.penalties.estimated_sd, SMALLEST_SD + xp.exp(parameters.sd), 1.0)
