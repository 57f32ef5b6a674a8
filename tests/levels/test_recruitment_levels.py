"""Recruitment that has nothing to do with its covariates."""

import numpy as np
import pandas as pd
import pytest
import simulated
from chance import by_lake, holds, noted, runs
from scipy.signal import lfilter

import vitreus


def recruitment(rng, covariates, persistence=0.0):
    noise, *others = lfilter([1], [1, -persistence], rng.normal(size=(1 + len(covariates), 45)))[:, 20:]
    stock = rng.uniform(200, 3000, 25)
    recruits = 4 * stock * np.exp(-stock / 1200 + 0.5 * noise)
    table = pd.DataFrame({"year": np.arange(1990, 2015), "stock": stock, "recruits": recruits})
    return table.assign(**dict(zip(covariates, others, strict=True)))


@pytest.mark.parametrize("persistence", [0, 0.5])
def test_covariates_that_have_no_effect(persistence):
    names = ["warmth", "flow", "alewife"]
    table = simulated.lakes(count := runs(60), lambda rng: recruitment(rng, names, persistence))
    result, said = by_lake(vitreus.stock_recruit, table, covariates=names)
    claims = ["Recruitment rises" in text or "Recruitment falls" in text for text in said]
    assert holds(f"covariates, persistence {persistence}", claims)
    assert holds(f"autocorrelated, {persistence}", noted(result, "autocorrelated", count)) == (not persistence)


def test_a_real_effect_is_still_found():
    table = recruitment(np.random.default_rng(1), ["warmth", "flow"], 0.5)
    table["recruits"] *= np.exp(0.6 * table["warmth"])
    assert (
        "Recruitment rises with warmth." in vitreus.stock_recruit(table, covariates=["warmth", "flow"]).findings[0].text
    )
