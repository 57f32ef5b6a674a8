"""Several models' estimates as one."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.tagging.live_recapture.model.fitting import Values, interval, near_edge
from vitreus.tagging.live_recapture.model.likelihood import Model

MOST_LACKING = 0.25
"""A value is blank if the models that cannot estimate it have more of the weight than this."""


def averaged(name: str, fits: Sequence[Values], weights: Floats, model: Model) -> Values:
    """The weighted mean, with SE √Σw(var + (θ − mean)²): Burnham and Anderson (2004)."""
    if len(fits) == 1:
        return fits[0]
    each = {key: np.array([own[key] for own in fits]) for key in fits[0]}
    shares = weights[:, None] * ~np.isnan(each["estimate"])
    held = shares.sum(axis=0)
    shares = shares / np.where(held < 1 - MOST_LACKING, np.nan, held)

    def mean(values: Floats) -> Floats:
        return np.asarray((shares * np.where(shares == 0, 0, values)).sum(axis=0))

    with np.errstate(all="ignore"):
        estimate = mean(each["estimate"])
        values = interval(name, estimate, np.sqrt(mean(each["se"] ** 2 + (each["estimate"] - estimate) ** 2)), model)
        edge = near_edge(name, values)
        return values | {end: np.where(edge, mean(each[end]), values[end]) for end in ("lower", "upper")}
