"""Draws that reproduce a result's own 95% interval, for an analysis that is linked to it.

An estimate and its SE do not: an interval may be from t, skewed, or stretched to allow for a bias.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Z95


def even_deviates(rng: np.random.Generator, count: int) -> Floats:
    """Standard normal quantiles in a random order. Unlike a random sample's, their tails are just where they belong."""
    return rng.permutation(ndtri(np.linspace(0, 1, count).clip(0.5 / count, 1 - 0.5 / count)))


def through_interval(deviates: Floats, estimate: float, lower: float, upper: float) -> Floats:
    """A two-piece normal whose median is the estimate and whose central 95% is the interval. A blank end is exact."""
    below, above = np.nan_to_num([estimate - lower, upper - estimate]) / Z95
    draws: Floats = estimate + deviates * np.where(deviates < 0, below, above)
    return draws


def refits_to_interval(refits: Floats, lower: float, upper: float) -> NDArray[np.intp]:
    """Which bootstrap refit to take in place of each, so that the central 95% of those taken is this interval.

    A growth curve's interval leaves out under 2.5% of its refits at each end, since plain percentiles cover about 91%.
    Each refit gives way to one further out in the same tail. Refits are taken whole, so their parameters still go
    together. Blank ones stay as they are.
    """
    taken, known = np.arange(len(refits)), np.flatnonzero(~np.isnan(refits))
    if len(known) < 2 or np.isnan([lower, upper]).any():
        return taken
    order, last = known[np.argsort(refits[known], kind="stable")], len(known) - 1
    beyond = np.array([(refits < lower).sum(), (refits > upper).sum()]).clip(0.25)
    below, above = np.maximum(ndtri(beyond / last) / ndtri(max(round(0.025 * last), 0.25) / last), 1)
    scores = ndtri(np.arange(len(known)) / last)
    taken[order] = order[np.round(last * ndtr(scores * np.where(scores < 0, below, above))).astype(int)]
    return taken
