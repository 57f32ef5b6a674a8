"""Averaging the estimates of several models: Burnham and Anderson's unconditional variance."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.biology.arrays import Floats

_SLIGHT = 0.01


def averaged(estimates: Sequence[Floats], errors: Sequence[Floats], weights: Floats) -> tuple[Floats, Floats]:
    """The mean Σ w·θ, and its SE √Σ w·(var + (θ − mean)²), for each value.

    A value is blank if models with any weight to speak of cannot estimate it, since the rest would only be guessing.
    """
    values, variances = np.array(estimates), np.nan_to_num(errors) ** 2
    own = weights[:, None] * ~np.isnan(values)
    own = own / np.where(own.sum(axis=0) >= 1 - _SLIGHT, own.sum(axis=0), np.nan)
    values = np.nan_to_num(values)
    mean = (own * values).sum(axis=0)
    se = np.sqrt((own * (variances + (values - mean) ** 2)).sum(axis=0))
    return mean, np.where(se > 0, se, np.nan)
