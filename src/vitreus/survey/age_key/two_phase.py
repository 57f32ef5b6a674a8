"""Means over all measured fish, from a subsample of each length bin."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats


def bin_starts(lengths: Floats, bin_mm: float) -> Floats:
    starts: Floats = bin_mm * np.floor(lengths / bin_mm + 1e-9)
    return starts


def mean_and_covariance(values: Floats, bins: NDArray[np.intp], measured: Floats) -> tuple[Floats, Floats]:
    """The population mean of (aged fish, variable) values, and its covariance from both phases of sampling.

    `bins` gives each aged fish's bin, and `measured` the number of all fish in each.
    """
    aged, share = np.bincount(bins), measured / measured.sum()
    bin_means = np.zeros((len(measured), values.shape[1]))
    np.add.at(bin_means, bins, values / aged[bins, None])
    mean = share @ bin_means
    within, between = values - bin_means[bins], bin_means - mean
    weights = (share**2 / (aged * np.maximum(aged - 1, 1)))[bins]
    return mean, (within.T * weights) @ within + (between.T * share) @ between / measured.sum()
