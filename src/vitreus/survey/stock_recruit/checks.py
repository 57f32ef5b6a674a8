"""The warnings that a stock-recruit curve is not identified, or that its residuals are autocorrelated."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.survey.stock_recruit.findings import BOUNDARIES
from vitreus.survey.stock_recruit.model.curves import Curve


def check_curve(name: str, fit: Curve, residuals: Floats, years: pd.Series, notes: Notes) -> None:
    b = fit.values[1]
    if fit.boundary:
        reason = BOUNDARIES[fit.boundary]
        notes.warn("not_identified", f"The {name} curve is not identified: {reason}. Do not project from it.")
    elif b["lower"] <= 0 or np.isinf(b["upper"]):
        what = "no density dependence" if b["lower"] <= 0 else "recruits that do not depend on the stock"
        notes.warn(
            "weakly_identified",
            f"The {name} curve is poorly known: the data also allow {what}. Years of much lower or higher stock "
            "would tell.",
        )
    consecutive = np.diff(years.to_numpy(float, na_value=np.nan)) == 1
    if consecutive.sum() >= 8 and fit.rss > 1e-12:
        correlation = (residuals[1:] * residuals[:-1])[consecutive].mean() / residuals.var()
        if correlation > 2 / np.sqrt(consecutive.sum()):
            notes.warn(
                "autocorrelated",
                f"Good and poor years come in runs about the {name} curve (lag-one correlation {correlation:.2f}), so "
                "its intervals are too narrow. A covariate may explain the runs.",
            )
