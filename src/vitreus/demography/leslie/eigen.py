"""The long-run behaviour of any projection matrix."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import eig
from scipy.sparse.csgraph import connected_components

from vitreus.biology.arrays import Floats

_SAME = 1e-7


class Eigen(NamedTuple):
    """The vectors are blank if several parts of the population, each on its own, grow at the top rate.

    `period` is how many roots are as large as the dominant one.
    """

    growth: float
    damping: float
    stable: Floats
    value: Floats
    period: int
    reducible: bool

    @property
    def sensitivities(self) -> Floats:
        return np.outer(self.value, self.stable) / (self.value @ self.stable)


def dominant_root(matrix: Floats) -> float:
    """Roots of the same size may be negative or complex, and this is the real one."""
    return float(np.linalg.eigvals(matrix).real.max())


def eigen_of(matrix: Floats) -> Eigen:
    parts, part_of = connected_components(matrix > 0, connection="strong")
    # A part's own roots are exact where those of the whole are not, as along a chain of stages that never breed.
    blocks = [np.linalg.eigvals(matrix[np.ix_(part_of == part, part_of == part)]) for part in range(parts)]
    growth = float(max(block.real.max() for block in blocks))
    sizes = np.sort(np.abs(np.concatenate(blocks)))[::-1]
    leading = sum(block.real.max() >= growth * (1 - _SAME) for block in blocks)
    found: Any = eig(matrix, left=True)
    roots, left, right = found
    stable, value = (np.abs(vectors[:, np.abs(roots - growth).argmin()]) for vectors in (right, left))
    if leading > 1:
        stable = value = np.full(len(matrix), np.nan)
    else:
        first = value[0] if value[0] > 1e-14 * value.max() else value[value > 1e-14 * value.max()][0]
        stable, value = stable / stable.sum(), value / first
    damping = growth / sizes[1] if len(sizes) > 1 and sizes[1] > 1e-12 * growth else np.inf
    return Eigen(growth, damping, stable, value, int((sizes >= growth * (1 - _SAME)).sum()) // leading, parts > 1)


def lifetime_offspring(matrix: Floats, births: Floats) -> float:
    """R₀. It is blank if what is left of the matrix, without its births, lets fish live for ever."""
    if dominant_root(moves := matrix - births) >= 1 - 1e-12:
        return np.nan
    return dominant_root(np.linalg.solve((np.eye(len(matrix)) - moves).T, births.T))


def generation_time(eigen: Eigen, births: Floats, lifetime: float) -> float:
    """ln R₀ / ln λ. Where both are 0, its limit is the mean age of parents."""
    if not lifetime > 0:
        return np.nan
    if abs(np.log(eigen.growth)) > 1e-6:
        return float(np.log(lifetime) / np.log(eigen.growth))
    return float(eigen.growth / (eigen.sensitivities * births).sum())
