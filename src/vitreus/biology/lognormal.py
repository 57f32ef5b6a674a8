"""The lognormal error of an estimate."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Array


def log_sd_of(cv: Array) -> Array:
    """The SD of the logarithm of a lognormal that has this CV: √ln(1 + CV²)."""
    return np.sqrt(np.log1p(np.square(cv)))
