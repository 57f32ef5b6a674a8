"""When a tag comes back."""

from __future__ import annotations

from vitreus.biology.arrays import Array, namespace
from vitreus.biology.cohorts import lasting


def return_chances(survival: Array, recovery: Array) -> Array:
    """The chance, as (..., release year, recovery year), that a tag is returned.

    p[r,j] = f[j] · Π S[i]·θ over i = r..j−1: Fielder (2014), chapter 2, equation 6.

    `survival` is each year's chance that a fish lives and keeps its tag, and `recovery` that a fish
    alive at the year's start is caught and reported. Both are (..., year).
    """
    return lasting(-namespace(survival).log(survival)) * recovery[..., None, :]
