"""Means of fish that were caught together, and so are more alike than a random sample. Pennington et al. (2002)."""

from __future__ import annotations

import functools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import t95

_FEWEST_NETS = 3
_t95 = functools.lru_cache(maxsize=2048)(t95)


class Mean(NamedTuple):
    value: float
    se: float
    df: float


def clustered_mean(values: Floats, nets: NDArray[Any]) -> Mean:
    """The mean of n fish, with whichever error gives the wider interval: that among fish, or that among nets.

    Among nets, Var = Σ d²/(1 − w)/n², where a net has the share w of the fish and d is the sum of their deviations
    (Bell and McCaffrey 2002). The degrees of freedom are 1/Σw² − 1, so a few large catches count as few.
    `nets` numbers each fish's net from 0 up.
    """
    n, mean = len(values), float(values.mean())
    deviations = values - mean
    plain = Mean(mean, math.sqrt(deviations @ deviations / (n * (n - 1))) if n > 1 else np.nan, n - 1)
    sizes = np.bincount(nets)
    shares = sizes[sizes > 0] / n
    if not _FEWEST_NETS <= len(shares) < n:
        return plain
    variance = (np.bincount(nets, deviations)[sizes > 0] ** 2 / (1 - shares)).sum() / n**2
    among = Mean(mean, float(np.sqrt(variance)), max(1 / float(shares @ shares) - 1, _FEWEST_NETS - 1))
    return max(plain, among, key=lambda each: each.se * _t95(each.df))


def effective_size(hits: NDArray[np.bool_], nets: NDArray[Any]) -> float:
    """The number of independent fish that would give a share as precisely. Korn and Graubard (1998)."""
    n, share = len(hits), clustered_mean(hits.astype(float), nets)
    if share.df == n - 1 or not share.se > 0:
        return n
    return min(n, float(share.value * (1 - share.value) / (share.se * _t95(share.df) / _t95(n - 1)) ** 2))
