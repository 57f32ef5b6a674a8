"""The maturity of one group of fish, as estimates."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd

from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import single
from vitreus.survey.maturity import checks, figures, findings, model


def estimate(against: str, fish: pd.DataFrame, notes: Notes) -> Piece:
    sizes, which, counts = np.unique(fish[against], return_inverse=True, return_counts=True)
    mature, total = np.bincount(which, fish["mature"]).astype(float), counts.astype(float)
    shares = {f"{against[0]}{percent}": percent / 100 for percent in findings.PERCENTS}
    points = partial(figures.ogive, sizes, mature, total)
    blank = Piece([single(name) for name in shares], findings.NO_CURVE, {"maturity": partial(points, None)})
    if checks.check_separation(sizes[mature < total], sizes[mature > 0], against, notes):
        return blank
    fit = model.fit_ogive(sizes, mature, total)
    if fit.coefficients[1] <= 1e-12:
        checks.warn_of_no_rise(against, notes)
        return blank
    records = [single(name, model.size_at_maturity(fit, share)) for name, share in shares.items()]
    checks.check_ogive(fit, records[0], sizes, against, notes)
    return Piece(records, findings.finding(len(fish), records, against), {"maturity": partial(points, fit)})
