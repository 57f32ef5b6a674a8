"""The yearly round of fish that spawn in one place and may summer in another."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Array, namespace

_FEW_VALUES = 200


def yearly_movement(typical: Array, deviations: Array) -> Array:
    """One year's shares, (..., site, to_site): φ ∝ μ·exp(τ·z), where μ is `typical` and τ·z the `deviations`.

    Each row keeps its sum, so the share that summers outside the sites is the same in every year.
    """
    xp = namespace(typical, deviations)
    weights = typical * xp.exp(deviations)
    return weights * (typical.sum(axis=-1, keepdims=True) / weights.sum(axis=-1, keepdims=True))


def move_survive_return(
    spawners: Array, movement: Array, survival: Array, fidelity: Array, from_outside: Array | None = None
) -> tuple[Array, Array]:
    """One year, from spring to spring: Herbst et al. (manuscript), equations 2, 3 and 5, less the recruits.

    Every array has the same number of trailing axes, such as cohorts or replicates, and they broadcast. They come last
    because they are the long ones, along which the processor works fastest.

    Parameters
    ----------
    spawners : (home, site, ...)
        Fish by the site that they home to and the site where they spawn this spring.
    movement : (site, to_site, ...)
        Shares that summer at each site. Rows sum to one, less any share that summers outside the sites.
    survival : (site, ...)
        Survival at each summer site.
    fidelity : (home, ...)
        The chance that a survivor away from home goes back. The rest spawn where they summered.
    from_outside : (site, ...)
        The share of a site's spawners that summer outside and survive. They all go home.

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
    returning = None if from_outside is None else (spawners * from_outside).sum(axis=1)
    return summer, survive_return(summer, survival, fidelity, returning)


def survive_return(summer: Array, survival: Array, fidelity: Array, from_outside: Array | None = None) -> Array:
    """The second half of `move_survive_return`, for fish that have moved. `from_outside` is fish, as (home, ...)."""
    xp, sites = namespace(summer, survival, fidelity), len(summer)
    survivors = summer * survival
    homing = survivors * fidelity[:, None]
    at_home = xp.eye(sites).reshape(sites, sites, *[1] * (summer.ndim - 2))
    spawners = survivors - homing + at_home * homing.sum(axis=1, keepdims=True)
    return spawners if from_outside is None else spawners + at_home * from_outside[:, None]


def as_the_others(movement: Array, rate: Array) -> Array:
    """A rate by summer site, (to_site, ...), averaged over each site's spawners that summer in the listed sites."""
    return (movement * rate).sum(axis=1) / movement.sum(axis=1)


def share_at_home(movement: Array, survival: Array, fidelity: Array) -> Array:
    """Of a site's spawners that live to the next spring, the share that spawn there again: stay + (1 − stay)·ψ.

    `stay` is their share among the survivors, and counts the fish outside, which all go home. `movement` is
    (..., year, site, to_site), `survival` (..., year, to_site) and `fidelity` (..., site). The years are pooled.
    """
    xp = namespace(movement, survival)
    alive = movement * survival[..., None, :]
    away = (alive * (1 - xp.eye(movement.shape[-1]))).sum(axis=(-3, -1))
    return 1 - (1 - fidelity) * away / (alive.sum(axis=-1) / movement.sum(axis=-1)).sum(axis=-2)
