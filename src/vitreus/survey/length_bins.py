"""Length bins, by which fish are subsampled for ageing."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Floats


def bin_starts(lengths: Floats, bin_mm: float) -> Floats:
    """The lower end of each length's bin. Bins start at multiples of `bin_mm`."""
    starts: Floats = bin_mm * np.floor(lengths / bin_mm + 1e-9)
    return starts
