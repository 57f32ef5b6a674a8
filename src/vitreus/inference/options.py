"""The sampler's five options, for every analysis that samples.

A declaration names them, so that an editor can show them, and gives the defaults that suit its model.
"""

from __future__ import annotations

from typing import Annotated, TypeAlias

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.options import Help, Seed

__all__ = ["Chains", "Draws", "Seed", "TargetAccept", "Warmup"]

_ITERATIONS = Interval(ge=20, le=limits.REPLICATES)

Chains: TypeAlias = Annotated[int, Interval(ge=2, le=64), Help("How many chains NUTS samples.")]
Draws: TypeAlias = Annotated[int, _ITERATIONS, Help("The draws kept from each chain.")]
Warmup: TypeAlias = Annotated[int, _ITERATIONS, Help("The tuning iterations of each chain.")]
TargetAccept: TypeAlias = Annotated[
    float, Interval(gt=0, lt=1), Help("The sampler's acceptance rate. Raise it if draws diverge.")
]
