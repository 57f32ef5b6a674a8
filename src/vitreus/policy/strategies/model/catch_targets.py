"""The fishing that takes a given catch, when all fleets share one total mortality.

This solves C = F / Z × N × (1 − exp(−Z)) for F: Fielder (2014), equation T2.9. The solver is the project's own.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.mortality import baranov

_STEPS = 60
_EXACT = 1e-11


def catches(scales: Floats, patterns: Floats, values: Floats, other: Floats) -> Floats:
    """Each group's catch, as (replicate, group). The arguments are those of `scales_for`."""
    total = other + np.einsum("rg,rga->ra", scales, patterns)
    caught: Floats = scales * np.einsum("rga,ra->rg", values, baranov(1.0, total))
    return caught


def scales_for(targets: Floats, patterns: Floats, values: Floats, other: Floats, highest: float) -> tuple[Floats, Any]:
    """The factor on each group's F that takes its target, and the replicates in which `highest` F falls short.

    Parameters
    ----------
    targets : (replicate, group)
    patterns : (replicate, group, age)
        F at a factor of 1.
    values : (replicate, group, age)
        That F, times the numbers, times what each fish counts for.
    other : (replicate, age)
        All other mortality.
    """
    caps, same = highest / patterns.max(axis=2), np.eye(targets.shape[1])
    scales = np.zeros_like(targets)
    for step in range(_STEPS):
        total = other + np.einsum("rg,rga->ra", scales, patterns)
        exposed = baranov(1.0, total)
        unit = np.einsum("rga,ra->rg", values, exposed)
        short = targets - scales * unit
        capped = (scales >= caps) & (short > _EXACT * targets)
        if (capped | (np.abs(short) <= _EXACT * targets)).all():
            break
        # Scaling by the shortfall never overshoots, but crawls at a high F. Newton's method takes over from it.
        safe = np.where(targets > 0, targets / np.maximum(unit, 1e-200), 0)
        falling = (np.exp(-total) - exposed) / total
        slopes = same * unit[..., None] + scales[..., None] * (values * falling[:, None]) @ patterns.swapaxes(1, 2)
        held = (safe >= caps) | (targets == 0)
        moves = np.where(held, np.minimum(safe, caps) - scales, short)
        newton = scales + np.linalg.solve(np.where(held[..., None], same, slopes), moves[..., None])[..., 0]
        trusted = step > 0 and (newton <= caps * (1 + 1e-9)).all(axis=1, keepdims=True) & (newton >= 0).all(
            axis=1, keepdims=True
        )
        # Where Newton's step leaves the bounds, go part of the way: to the first cap that it meets.
        room = np.where(newton > caps, (caps - scales) / np.maximum(newton - scales, 1e-300), 1).min(
            axis=1, keepdims=True
        )
        partway = np.maximum(scales + room * (newton - scales) * (1 + 1e-12), safe)
        scales = np.minimum(np.where(trusted, np.where(held, safe, newton), partway if step else safe), caps)
    return scales, capped.any(axis=1)
