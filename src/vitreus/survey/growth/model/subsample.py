"""Fish that were chosen for ageing by length bin. Bin i has N[i] measured fish, of which n[i] were aged."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc

from vitreus.biology.arrays import Floats


def bin_weights(measured: NDArray[np.intp], aged: NDArray[Any], bins: NDArray[np.intp]) -> Floats:
    """w = N[i]/n[i] for each aged fish in `bins`, scaled to their effective sample size."""
    return effective(measured[bins] / aged[bins])


def effective(weights: Floats) -> Floats:
    """The weights, scaled to sum to Kish's (1965) effective sample size (Σw)²/Σw²."""
    scaled: Floats = weights * weights.sum() / (weights**2).sum()
    return scaled


def equal_ageing_p(measured: NDArray[np.intp], aged: NDArray[Any], share: float) -> float:
    """The p of Pearson's test that every bin had the same share q aged: χ² = Σ (n − qN)²/[Nq(1 − q)]."""
    chisq = ((aged - share * measured) ** 2 / (measured * share * (1 - share))).sum()
    return float(chdtrc(len(measured) - 1, chisq))
