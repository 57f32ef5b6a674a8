"""How ages are misread."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from vitreus.biology.arrays import Floats


def reading_chances(ages: ArrayLike, cv: float) -> Floats:
    """P(read r | age a), as (true age, age as read), for rising whole `ages`.

    It is the mass from r − ½ to r + ½ of a normal with mean a and SD cv × a. The tails are folded into the end ages,
    so each row sums to 1. Age 0 is never misread.
    """
    each = np.asarray(ages, float)
    edges = np.r_[-np.inf, (each[:-1] + each[1:]) / 2, np.inf]
    scores = (edges - each[:, None]) / np.maximum(cv * each, 1e-12)[:, None]
    # Above the true age the upper tail is used, so that a far misreading keeps a chance above 0.
    chances: Floats = np.where(scores[:, :-1] > 0, -np.diff(ndtr(-scores)), np.diff(ndtr(scores)))
    return chances
