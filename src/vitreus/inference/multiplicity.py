"""Several tests that lead to one finding."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from vitreus.biology.arrays import Floats

LEVEL = 0.05
"""How often a finding may claim a difference where there is none."""


def holm(p: ArrayLike) -> Floats:
    """Holm's (1979) adjusted p: the smallest times m, the next times m − 1, and so on. Blanks do not count.

    That of statsmodels collects garbage at every call, which takes longer than most of the fits that need it.
    """
    p = np.asarray(p, float)
    order, adjusted = np.argsort(p)[: np.isfinite(p).sum()], np.full(len(p), np.nan)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1)).clip(max=1)
    return adjusted
