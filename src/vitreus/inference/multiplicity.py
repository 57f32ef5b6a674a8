"""Several tests that lead to one finding."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vitreus.biology.arrays import Floats

LEVEL = 0.05
"""How often a finding may claim a difference where there is none."""


def false_discovery(p: ArrayLike) -> Floats:
    """Benjamini and Hochberg's (1995) adjusted p. Where nothing differs, it holds the level of the whole family."""
    p = np.asarray(p, float)
    order, adjusted = np.argsort(p)[: np.isfinite(p).sum()], np.full(len(p), np.nan)
    scaled = p[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def holm(p: ArrayLike) -> Floats:
    """Holm's (1979) adjusted p: the smallest times m, the next times m − 1, and so on. Blanks do not count.

    That of statsmodels collects garbage at every call, which takes longer than most of the fits that need it.
    """
    p = np.asarray(p, float)
    order, adjusted = np.argsort(p)[: np.isfinite(p).sum()], np.full(len(p), np.nan)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1)).clip(max=1)
    return adjusted
