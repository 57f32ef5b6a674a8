"""The band about a curve, and the error of its scatter."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from vitreus.survey.stock_recruit.model.curves import fit_ricker, residual_sd

RNG = np.random.default_rng(1)
STOCK, WARMTH = RNG.uniform(50, 900, 40), RNG.normal(12, 2, 40)
LOG_RATE = 1 - 0.002 * STOCK + 0.1 * WARMTH + RNG.normal(0, 0.3, 40)


@pytest.fixture(scope="module")
def curve():
    return fit_ricker(STOCK, STOCK * np.exp(LOG_RATE), WARMTH[:, None])


def test_rickers_band_is_the_regressions_at_the_mean_covariate(curve):
    line = sm.OLS(LOG_RATE, sm.add_constant(np.column_stack([STOCK, WARMTH - WARMTH.mean()]))).fit()
    stocks, *recruits = curve.band
    wanted = line.get_prediction(np.column_stack([stocks**0, stocks, 0 * stocks]))
    np.testing.assert_allclose(np.log(recruits / stocks), [wanted.predicted_mean, *wanted.conf_int().T])


def test_sigma_has_the_error_of_a_chi_distribution(curve):
    found, over_truth = residual_sd(curve), stats.chi(37, scale=37**-0.5)
    assert found["se"] / found["estimate"] == pytest.approx(over_truth.std(), rel=0.005)
    assert found["estimate"] / np.array([found["upper"], found["lower"]]) == pytest.approx(over_truth.interval(0.95))
