"""Packing and unpacking: from the vector that the optimiser sees to the model's named parameters, and back."""

from __future__ import annotations

import math

from vitreus.assessment.catch_at_age.model.data import BOUNDED, Blocks, Data, Parameters
from vitreus.biology.arrays import Array, namespace

SMALLEST_SD = 0.01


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
