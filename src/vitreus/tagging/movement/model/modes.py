"""Looking for other solutions, which the chains would never reach from the one they start in.

Fish that stay where they are fished lightly, and fish that mostly leave a site that is fished hard, can return the same
tags. When the two are parted by a deep valley, every diagnostic of the chains looks well.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.streams import stream
from vitreus.inference.modes import Mode, find_mode
from vitreus.tagging.movement.model.equations import ModelData, TagModel

AS_GOOD = 2.0
"""Modes closer than this in log density fit about equally well."""
_STARTS = 6
_APART = 0.05


class OtherMode(NamedTuple):
    gain: float
    """In log posterior density, over the solution that was sampled."""
    movement: Floats


def find_modes(model: TagModel, data: ModelData, seed: int) -> list[Mode]:
    """The mode nearest the raw returns, and then those reached from scattered starts."""
    # A stream's name is part of what a seed means, so it cannot change.
    start, rng = model.start(data), stream(seed, "rival")
    movement, fishing = start["movement"], start["fishing_mortality"]
    # Each is the same in every year: another mode is another account of a site, not of one season.
    scattered = [
        {
            "movement": 0 * movement + rng.normal(0, 1, movement.shape[1:]),
            "fishing_mortality": fishing + rng.normal(0.5, 1, fishing.shape[1:]),
        }
        for _ in range(_STARTS)
    ]
    return [find_mode(model, data, start | change) for change in ({}, *scattered)]


def best_other_mode(
    model: TagModel, data: ModelData, modes: Sequence[Mode], sampled: Mode, movement: Floats
) -> OtherMode | None:
    """The highest mode that is about as good as the sampled one, and lies outside all of `movement`'s draws."""
    lowest, highest = movement.min(axis=0) - _APART, movement.max(axis=0) + _APART
    others = (
        OtherMode(mode.log_density - sampled.log_density, model.values(mode.free, data)["movement"]) for mode in modes
    )
    apart = [
        own for own in others if own.gain > -AS_GOOD and np.any((own.movement < lowest) | (own.movement > highest))
    ]
    return max(apart, key=lambda own: own.gain, default=None)
