"""The further tables of a movement fit."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.core.results.estimates import rows, spread, tidy
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.model.draws import KEYS, pool
from vitreus.tagging.movement.model.posterior import Fit


def yearly_movement(fit: Fit) -> dict[str, pd.DataFrame]:
    if "movement_sd" not in fit.draws:
        return {}
    keys = {key: fit.draws[key].to_numpy().tolist() for key in KEYS}
    shares = np.moveaxis(pool(fit.yearly["movement"].to_numpy()), 1, -1)
    table = tidy(rows("movement", keys, estimate=shares.mean(axis=0), **spread(shares)), KEYS)
    return {"yearly_movement": table[table["upper"] > 0].drop(columns="parameter").reset_index(drop=True)}


def by_site(estimates: pd.DataFrame) -> pd.DataFrame:
    """One row a site, averaged over years where a rate varies by year."""
    own = estimates[estimates["to_site"].isna() | (estimates["to_site"] == estimates["site"])]
    wide = own.pivot_table("estimate", "site", "parameter", sort=False)
    order = ["movement", "fidelity", "fishing_mortality", "exploitation", "spawner_exploitation"]
    wide = wide[[name for name in order if name in wide]].rename(columns={"movement": "share_staying"})
    return wide.rename_axis(columns=None).reset_index()


def check_tables(fit: Fit, cohorts: Cohorts) -> dict[str, pd.DataFrame]:
    sites, years, goodness = np.array(cohorts.sites), np.array(cohorts.years), fit.goodness
    site, year = np.nonzero(cohorts.released.T)
    predicted, lower, upper = goodness.cohort_totals[:, year, site]
    by_cohort = {
        "site": sites[site],
        "year": years[year],
        "released": cohorts.released[year, site].astype(int),
        "observed": cohorts.recovered.sum(axis=(0, 3))[year, site].astype(int),
        "predicted": predicted,
        "lower": lower,
        "upper": upper,
        "p_value": goodness.cohort_p[year, site],
    }
    lag, year, site, to_site = np.nonzero(cohorts.observed)
    counts = cohorts.recovered[cohorts.observed]
    cells = {
        "release_site": sites[site],
        "release_year": years[year],
        "recovery_site": sites[to_site],
        "recovery_year": years[year + lag],
        "observed": counts.astype(int),
        "predicted": goodness.cell_means,
        "residual": (counts - goodness.cell_means) / np.sqrt(goodness.cell_means),
    }
    mixed = fit.yearly["exploitation"].sel(year=slice(fit.draws.attrs.get("first_mixed_year"), None))
    yearly = pool(mixed.to_numpy()).transpose(0, 2, 1).reshape(-1, len(sites) * mixed.sizes["year"])
    by_year = {"site": sites.repeat(mixed.sizes["year"]), "year": np.tile(mixed["year"], len(sites))}
    return {
        "yearly_exploitation": pd.DataFrame(by_year | {"estimate": yearly.mean(axis=0)} | spread(yearly)),
        "cohorts": pd.DataFrame(by_cohort),
        "cells": pd.DataFrame(cells).iloc[np.lexsort((lag, to_site, year, site))].reset_index(drop=True),
    }
