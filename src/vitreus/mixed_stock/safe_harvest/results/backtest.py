"""The promise put to the test: each later survey, forecast from the years before it alone."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from vitreus.mixed_stock.safe_harvest import model
from vitreus.mixed_stock.safe_harvest.checks import ALL, NEVER
from vitreus.mixed_stock.safe_harvest.inputs.region import Region

_AGES = {"1": (1, 1), "2": (2, 2), "3 to 5": (3, 5), "over 5": (6, np.inf)}


def forecasts(region: Region, years: list[int], risk: float) -> pd.DataFrame:
    """One row a survey. `bound` is the `risk` quantile of N, of which the safe harvest is the share `limit`."""
    surveys, rows = region.surveys(), region.estimates
    mean, sd = np.full((2, len(rows)), np.nan)
    for year in years:
        # A class of lake that had no estimate yet could not have been forecast.
        known = rows["lake_class"].isin(rows["lake_class"][rows["year"] < year])
        these = ((rows["year"] == year) & known).to_numpy()
        mean[these], sd[these] = model.fit(surveys.before(year)).forecast(surveys.where.some(these))
    bound = np.exp(mean + ndtri(risk) * sd)
    table = pd.DataFrame(
        {
            "site": rows["site"],
            "year": rows["year"],
            "years_since_estimate": rows.groupby("site")["year"].diff().astype("Int64"),
            "survey": rows["abundance"],
            "forecast": np.exp(mean),
            "bound": bound,
            "over": rows["abundance"] < bound,
            # A survey has error of its own, so it falls below the bound a little more often than the fish do.
            "chance_over": ndtr(ndtri(risk) * sd / np.sqrt(sd**2 + surveys.error_variance)),
        }
    )
    return table.dropna(subset="bound").reset_index(drop=True)


def summary(tested: pd.DataFrame) -> pd.DataFrame:
    age = tested["years_since_estimate"].astype(float)
    groups = {name: tested[age.between(*ends)] for name, ends in _AGES.items()} | {
        NEVER: tested[age.isna()],
        ALL: tested,
    }
    return pd.DataFrame(
        {
            "since_estimate": name,
            "forecasts": len(rows),
            "over": int(rows["over"].sum()),
            "share_over": rows["over"].astype(float).mean(),
            "share_expected": rows["chance_over"].mean(),
            "median_bound": np.median(rows["bound"] / rows["survey"]) if len(rows) else np.nan,
        }
        for name, rows in groups.items()
    )
