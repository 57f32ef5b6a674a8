"""What the sampler takes and gives. Nothing here loads JAX."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Array, Floats

MAX_TREE_DEPTH = 10


class Model(Protocol):
    """A hashable model, whose `free` parameters have no bounds. Whatever may change between fits belongs in `data`."""

    held: ClassVar[tuple[str, ...]]
    """SDs of other parameters, which stay put while a mode is sought, or they might collapse to zero."""

    def __hash__(self) -> int: ...

    def log_density(self, free: Mapping[str, Array], data: Any, /) -> Array:
        """Up to a constant, for JAX."""

    def values(self, free: Mapping[str, Array], data: Any, /) -> dict[str, Array]:
        """The parameters as they are reported. `free` may have leading axes."""

    def start(self, data: Any, /) -> Mapping[str, Any]:
        """A guess at every free parameter. The chains start around the mode that is nearest it."""


@dataclass(frozen=True)
class Layout:
    """Where named parameters lie in the one vector that the sampler moves."""

    shapes: tuple[tuple[str, tuple[int, ...]], ...]

    @classmethod
    def of(cls, free: Mapping[str, Any]) -> Layout:
        return cls(tuple((name, np.shape(value)) for name, value in free.items()))

    @property
    def size(self) -> int:
        return sum(math.prod(shape) for _, shape in self.shapes)

    def flat(self, free: Mapping[str, Any]) -> Floats:
        return np.concatenate([np.ravel(free[name]) for name, _ in self.shapes], dtype=float)

    def named(self, points: Array) -> dict[str, Array]:
        free, start = {}, 0
        for name, shape in self.shapes:
            free[name] = points[..., start : (start := start + math.prod(shape))].reshape((*points.shape[:-1], *shape))
        return free


@dataclass(frozen=True)
class Sampling:
    """How long and how carefully to sample. `draws` and `warmup` are for each chain.

    Chains that have not converged go on, doubling their draws, as far as `most_draws`.
    """

    chains: int
    draws: int
    warmup: int
    target_accept: float
    seed: int
    most_draws: int = 0


@dataclass(frozen=True)
class Posterior:
    """Draws of each parameter, as (chain, draw, ...), with the sampler's record."""

    draws: dict[str, NDArray[np.float64]]
    diverging: NDArray[np.bool_]
    steps: NDArray[np.int64]
