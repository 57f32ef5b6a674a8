"""Symmetric matrices in which each block of variables meets only the block before it and the block after.

That is the Hessian of a model whose years depend only on the year before. One block is a dense matrix.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded

from vitreus.biology.arrays import Array, Floats


@dataclass(frozen=True)
class Pattern:
    """Blocks three apart share no row, so one product with a vector gives a column of each of them at once.

    A whole matrix is thus held as its products with `seeds`, whose number does not grow with the blocks: Curtis,
    Powell and Reid (1974).
    """

    blocks: int
    size: int

    @functools.cached_property
    def _colours(self) -> Array:
        return np.arange(self.blocks) % 3

    @functools.cached_property
    def seeds(self) -> Floats:
        """As (seed, variable)."""
        return np.kron(np.arange(min(self.blocks, 3))[:, None] == self._colours, np.eye(self.size))

    @functools.cached_property
    def _band(self) -> tuple[Array, Array, Array]:
        """For each entry of the lower band: its seed, its row, and whether it lies within the pattern."""
        column = np.arange(self.blocks * self.size)
        row = column + np.arange(min(self.blocks, 2) * self.size)[:, None]
        inside = (row < len(column)) & (row // self.size <= column // self.size + 1)
        return self._colours[column // self.size] * self.size + column % self.size, row * inside, inside

    def factor(self, products: Floats, ridge: float = 0.0) -> Factor | None:
        """Of the matrix plus `ridge` on its diagonal, or None if that is not positive definite."""
        seed, row, inside = self._band
        band = products[seed, row] * inside
        band[0] += ridge
        try:
            return Factor(self, cholesky_banded(band, lower=True))
        except (LinAlgError, ValueError):
            return None

    def as_products(self, diagonal: Floats, below: Floats) -> Floats:
        """The products with the seeds of the matrix that has these blocks on its diagonal and just below it."""
        each, colours = np.arange(self.blocks), self._colours
        products = np.zeros((min(self.blocks, 3), self.size, self.blocks, self.size))
        products[colours, :, each] = diagonal
        products[colours[:-1], :, each[1:]] = below.swapaxes(1, 2)
        products[colours[1:], :, each[:-1]] = below
        return products.reshape(self.seeds.shape)


@dataclass(frozen=True)
class Factor:
    """A Cholesky factor L, as LAPACK's lower band."""

    pattern: Pattern
    band: Floats

    @property
    def log_determinant(self) -> float:
        return 2 * float(np.log(self.band[0]).sum())

    def solve(self, values: Floats) -> Floats:
        solved: Floats = cho_solve_banded((self.band, True), values, check_finite=False)
        return solved

    def inverse_within_pattern(self) -> Floats:
        """The inverse's blocks where the matrix has its own, as products with the seeds, by one backward pass.

        S[t] = (L[t] L[t]ᵀ)⁻¹ + G[t]ᵀ S[t+1] G[t], with G[t] = L[t+1,t] L[t]⁻¹: Takahashi, Fagan and Chen (1973).
        """
        blocks, size = self.pattern.blocks, self.pattern.size
        row, column = np.indices((size, size))
        columns = size * np.arange(blocks)[:, None, None] + column
        inverses = np.linalg.inv(self.band[np.abs(row - column), columns] * (row >= column))
        gains = self.band[(size + row - column) * (blocks > 1), columns[:-1]] @ inverses[:-1]
        diagonal, below = inverses.swapaxes(1, 2) @ inverses, np.zeros_like(gains)
        for block in reversed(range(blocks - 1)):
            below[block] = -diagonal[block + 1] @ gains[block]
            diagonal[block] -= gains[block].T @ below[block]
        return self.pattern.as_products(diagonal, below)
