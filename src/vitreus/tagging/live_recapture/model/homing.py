"""The share of recaptures that are at the tagging site."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Floats


def independent_recaptures(home: Floats, recaptures: Floats) -> float:
    """How many independent recaptures these are worth. Each array has one value for each fish.

    A fish that strays once tends to stray again. The answer is p(1 − p) over the variance of the ratio among fish
    (Kish 1965). It lies between the count of recaptures and what they would be worth if no fish ever changed.
    """
    total = recaptures.sum()
    share, least = home.sum() / total, total**2 / (recaptures**2).sum()
    variance = ((home - share * recaptures) ** 2).sum() / total**2
    return float(np.clip(share * (1 - share) / variance, least, total) if variance > 1e-15 else least)
