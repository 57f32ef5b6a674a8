"""The yearly round of fish that spawn in one place and may summer in another."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Array, namespace

_FEW_VALUES = 200


def move_survive_return(spawners: Array, movement: Array, survival: Array, fidelity: Array) -> tuple[Array, Array]:
    """One year, from spring to spring.

    Every array has the same number of trailing axes, such as cohorts or replicates, and they broadcast. They come last
    because they are the long ones, along which the processor works fastest.

    Parameters
    ----------
    spawners : (home, site, ...)
        Fish by the site that they home to and the site where they spawn this spring.
    movement : (site, to_site, ...)
        Shares that summer at each site; rows sum to one.
    survival : (site, ...)
        Survival at each summer site.
    fidelity : (home, ...)
        The chance that a survivor away from home goes back. The rest spawn where they summered.

    Returns
    -------
    summer, next_spawners : (home, site, ...)
    """
    xp = namespace(spawners, movement, survival, fidelity)
    if spawners.size <= _FEW_VALUES and xp is not np:
        # Written out, a small product is fused with the rest by JAX's compiler.
        summer = (spawners[:, :, None] * movement).sum(axis=1)
    else:
        summer = xp.einsum("hs...,st...->ht...", spawners, movement)
    return summer, survive_return(summer, survival, fidelity)


def survive_return(summer: Array, survival: Array, fidelity: Array) -> Array:
    """The second half of `move_survive_return`, for fish that have moved."""
    xp, sites = namespace(summer, survival, fidelity), len(summer)
    survivors = summer * survival
    homing = survivors * fidelity[:, None]
    at_home = xp.eye(sites).reshape(sites, sites, *[1] * (summer.ndim - 2))
    return survivors - homing + at_home * homing.sum(axis=1, keepdims=True)
