"""Bounded parameters on a scale with no bounds, and their priors' log densities there, up to a constant."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Array, namespace


def share(logit: Array) -> Array:
    xp = namespace(logit)
    return xp.exp(-xp.logaddexp(0, -logit))


def logit_of(share: Array) -> Array:
    return namespace(share).log(share / (1 - share))


def beta_prior(logit: Array, alpha: Array = 1, beta: Array = 1) -> Array:
    """By default the share is uniform, and this is the Jacobian that any other prior on it needs."""
    return (-beta * logit - (alpha + beta) * namespace(logit).logaddexp(0, -logit)).sum()


def log_shares(ratios: Array) -> Array:
    """A square matrix whose rows sum to one, as logarithms. Their sum is the log density of flat Dirichlets.

    `ratios` is (..., n − 1, n): in reading order, the log ratio of each cell off the diagonal to its row's diagonal.
    """
    xp, logs = namespace(ratios), with_zero_diagonal(ratios)
    return logs - xp.log(xp.exp(logs).sum(axis=-1, keepdims=True))


def with_zero_diagonal(cells: Array) -> Array:
    """The square matrix that has these cells, (..., n − 1, n) in reading order, off its diagonal."""
    xp, (*batch, _, size) = namespace(cells), cells.shape
    flat = xp.concatenate([xp.zeros_like(cells[..., :1]), cells], axis=-1).reshape(*batch, -1)
    return xp.concatenate([flat, flat[..., :1]], axis=-1).reshape(*batch, size, size)


def off_diagonal(square: Array) -> Array:
    """The inverse of `with_zero_diagonal`, for NumPy."""
    *batch, size, _ = square.shape
    return square[..., ~np.eye(size, dtype=bool)].reshape(*batch, size - 1, size)
