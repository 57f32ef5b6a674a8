"""Whether a covariate's effect on recruitment is more than chance."""

from __future__ import annotations

import numpy as np
from scipy.special import stdtr

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import t95
from vitreus.survey.stock_recruit.model.curves import Curve


def covariate_p(fit: Curve, recruits: Floats, covariates: Floats) -> Floats:
    """The p of each covariate's t, for rows in order of year.

    Two series that both come in runs agree by chance more often than t allows. With lag-one correlations r and s, the
    effect's variance is (1 + rs)/(1 − rs) times as large (Bartlett 1935), and the df as many times fewer.
    """
    # A Beverton-Holt curve at its boundary has intervals but no SEs.
    t = np.array([2 * t95(fit.df) * own["estimate"] / (own["upper"] - own["lower"] + 1e-300) for own in fit.values[2:]])
    both = _persistence((np.log(recruits) - fit.fitted)[:, None], len(fit.values)) * _persistence(covariates, 1)
    inflation = (1 + both) / (1 - both)
    p: Floats = 2 * stdtr(np.maximum(fit.df / inflation, 1), -np.abs(t) / np.sqrt(inflation))
    return p


def _persistence(series: Floats, fitted: int) -> Floats:
    """Each column's lag-one correlation r, from 0 to 0.9. In n years it runs low by about (1 + 3r)/n, and by r/n
    more for each further term that was `fitted`."""
    centred = series - series.mean(axis=0)
    r = (centred[1:] * centred[:-1]).sum(axis=0) / ((centred**2).sum(axis=0) + 1e-300)
    corrected: Floats = (r + (1 + (2 + fitted) * r) / len(series)).clip(0, 0.9)
    return corrected
