"""Learning a posterior's shape during warm-up, so that the sampler can treat it as round.

A metric is a root of a covariance: a step of `z` for the sampler is one of `root @ z` in the parameters. For a large
model it is a vector, which stands for a diagonal matrix.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from vitreus.biology.arrays import Array, Floats

Gradient = Callable[[Floats], Floats]
"""At each of several points."""
MOST_DENSE = 1000
"""With more parameters than this, a full matrix costs more in each step than it saves."""
_WINDOW_ENDS = (0.03, 0.1, 0.3, 0.85)
_LEAST_WINDOW = 5
_LEAST_FOR_MOMENTS = 50
_LEAST_CURVATURE = 0.2  # Away from the mode, and in a funnel, some are negative or next to nothing.
_STEP = 1e-6


def windows(warmup: int) -> list[int]:
    """The lengths of warm-up's stages. The metric is learnt again after each but the last, which tunes the step."""
    ends = [0]
    for share in _WINDOW_ENDS:
        if (end := int(share * warmup)) >= ends[-1] + _LEAST_WINDOW:
            ends.append(end)
    return [int(length) for length in np.diff([*ends, warmup])]


def times(root: Array, steps: Array) -> Array:
    """Steps (..., parameter) of the sampler, as steps in the parameters."""
    return steps * root if root.ndim == 1 else steps @ root.T


def identity(size: int) -> Floats:
    return np.eye(size) if size <= MOST_DENSE else np.ones(size)


def from_hessian(point: Floats, gradient: Gradient, otherwise: Floats) -> Floats:
    """The root that the curvature at a point calls for."""
    size, [slope] = len(point), gradient(point[None])
    if otherwise.ndim == 1:
        places = np.array_split(np.arange(size), 1 + size // 32)
        steps = (
            gradient(point + _STEP * (np.arange(size) == some[:, None]))[range(len(some)), some] for some in places
        )
        curvature = (np.concatenate(list(steps)) - slope) / _STEP
        return np.where(np.isfinite(curvature), np.maximum(np.abs(curvature), _LEAST_CURVATURE) ** -0.5, otherwise)
    hessian = (gradient(point + _STEP * np.eye(size)) - slope) / _STEP
    return _power((hessian + hessian.T) / 2, -0.5, _LEAST_CURVATURE) if np.isfinite(hessian).all() else otherwise


def learn(points: Floats, slopes: Floats, gradient: Gradient, root: Floats) -> Floats:
    """A better root, from one window's points and the gradients there.

    The Hessian serves at once, however few the draws. The draws then correct it: the covariance is the geometric mean
    of theirs and the inverse of their gradients', which is exact for a normal posterior, as in the nutpie sampler.
    """
    count, size = points.shape
    if root.ndim == 1:
        spread, steepness = points.std(axis=0), slopes.std(axis=0)
        moved = (spread > 0) & (steepness > 0)
        return np.where(moved, np.sqrt(spread / np.where(moved, steepness, 1)), root)
    root = from_hessian(points[count // 2 :].mean(axis=0), gradient, root)
    if count < _LEAST_FOR_MOMENTS:
        return root
    weight = count / (count + size)
    spread, steepness = (
        weight * np.atleast_2d(np.cov(each)) + (1 - weight) * np.eye(size)
        for each in (np.linalg.solve(root, points.T), root @ slopes.T)
    )
    half = _power(steepness, 0.5)
    better: Floats = root @ np.linalg.solve(half, _power(half @ spread @ half, 0.25))
    return better


def _power(matrix: Floats, exponent: float, least: float = 1e-12) -> Floats:
    sizes, directions = np.linalg.eigh(matrix)
    raised: Floats = (directions * np.maximum(np.abs(sizes), least) ** exponent) @ directions.T
    return raised
