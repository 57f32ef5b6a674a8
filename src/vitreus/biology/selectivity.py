"""How readily a gear takes fish of each age or length."""

from __future__ import annotations

from vitreus.biology.arrays import Array, namespace


def logistic(size: Array, half: Array, width: Array) -> Array:
    """s = 1 / (1 + exp(−(size − half) / width)). It is one half at `half`, and its logit rises by one each `width`."""
    xp = namespace(size, half, width)
    return 1 / (1 + xp.exp(xp.clip((half - size) / width, -60, 60)))


def dome(size: Array, peak: Array, width: Array) -> Array:
    """s = exp(−(ln(size / peak) / width)² / 2): Gaussian in the logarithm of size, and 1 at its peak."""
    xp = namespace(size, peak, width)
    return xp.exp(-xp.minimum((xp.log(size / peak) / width) ** 2 / 2, 60))


def double_logistic(size: Array, half: Array, width: Array, falling_half: Array, falling_width: Array) -> Array:
    """A rising logistic times a falling one, which is one half at `falling_half`."""
    return logistic(size, half, width) * logistic(-size, -falling_half, falling_width)
