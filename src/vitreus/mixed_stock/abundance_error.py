"""How far the true number of spawners may be from its estimate."""

from __future__ import annotations

import numpy as np

from vitreus.biology.arrays import Array, Floats
from vitreus.core.results.estimates import Z95


def spread_of_interval(estimate: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The log SD and skew with which `true_abundance` has this 95% interval.

    SD = ln(upper/lower) / (2 × 1.96), and skew is from −1 (all of it below the estimate) to 1 (all above).
    """
    below, above = np.log(estimate / np.clip(lower, np.minimum(estimate, 1), estimate)), np.log(upper / estimate)
    return (below + above) / (2 * Z95), (above - below) / np.maximum(below + above, 1e-100)


def true_abundance(estimate: Floats, log_sd: Floats, skew: Floats, z: Array, change: Array = 0.0) -> Floats:
    """Draws from standard normal ones, with sites on the last axis. `change` is a further log SD, about the median.

    Where `skew` is blank only an SE is known, and the number is lognormal with the estimate as its mean. Elsewhere the
    estimate is its median, and its log SD is log_sd × (1 − skew) below that and log_sd × (1 + skew) above.
    """
    median = estimate * np.exp(np.where(np.isnan(skew), -(log_sd**2) / 2, 0))
    below, above = (np.hypot(log_sd * (1 + side * np.nan_to_num(skew)), change) for side in (-1, 1))
    true: Floats = median * np.exp(below * z if (below == above).all() else np.where(z < 0, below * z, above * z))
    return true
