import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, row, value
from scipy.optimize import curve_fit

import vitreus

RNG = np.random.default_rng(8)
STOCK, WARMTH, NOISE = RNG.uniform(50, 900, 30), RNG.normal(12, 2, 30), RNG.lognormal(0, 0.2, 30)


def series(recruits):
    return pd.DataFrame({"stock": STOCK, "recruits": recruits, "warmth": WARMTH})


def test_ricker_with_a_covariate_gives_back_exact_values():
    result = vitreus.stock_recruit(series(STOCK * np.exp(1 - 0.002 * STOCK + 0.1 * WARMTH)), covariates="warmth")
    assert [value(result, name) for name in ("log_a", "b", "warmth")] == pytest.approx([1, 0.002, 0.1])


def test_beverton_holt_matches_scipy():
    recruits = 4 * STOCK / (1 + 0.005 * STOCK) * NOISE
    result = vitreus.stock_recruit(series(recruits), model=["ricker", "beverton_holt"])
    found, covariance = curve_fit(lambda s, a, b: a + np.log(s / (1 + b * s)), STOCK, np.log(recruits), [1, 0.005])
    rows = [row(result, name, model="beverton_holt") for name in ("log_a", "b")]
    assert [each["estimate"] for each in rows] == pytest.approx(found, rel=1e-4)
    assert [each["se"] for each in rows] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


@pytest.mark.parametrize(
    ("model", "recruits"),
    [("ricker", STOCK**1.5 * NOISE), ("beverton_holt", STOCK**1.5 * NOISE), ("beverton_holt", 1e4 / STOCK * NOISE)],
)
def test_a_curve_at_a_boundary_is_not_identified(model, recruits):
    assert "not_identified" in codes(vitreus.stock_recruit(series(recruits), model=model))


def test_a_failed_year_class_is_left_out_with_a_warning():
    assert "row 0" in message(vitreus.stock_recruit(series(np.r_[0, 100 * NOISE[1:]])), "zeros_left_out")
