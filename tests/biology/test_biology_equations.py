"""The shared equations, against their definitions."""

import numpy as np
import pytest
from scipy import stats

from vitreus.biology.lognormal import log_sd_of
from vitreus.biology.migration import yearly_movement
from vitreus.biology.recruitment import ricker_equilibrium


def test_a_lognormal_with_that_log_sd_has_that_cv():
    cv = np.array([0.05, 0.4, 1.5])
    lognormal = stats.lognorm(log_sd_of(cv))
    assert lognormal.std() / lognormal.mean() == pytest.approx(cv)


def test_a_random_year_keeps_each_share_outside_and_scales_the_odds():
    typical = np.array([[0.6, 0.1], [0.25, 0.75]])
    year = yearly_movement(typical, np.log([[1, 6], [3, 1]]))
    np.testing.assert_allclose(year, [[0.35, 0.35], [0.5, 0.5]])


@pytest.mark.parametrize(("alpha", "survival"), [(2.8, 0.5), (0.9, 0.7), (0.5, 0.4)])
def test_rickers_equilibrium_is_where_the_population_settles(alpha, survival):
    adults = 100.0
    for _ in range(500):
        adults = survival * adults * (1 + alpha * np.exp(-0.002 * survival * adults))
    assert ricker_equilibrium(alpha, 0.002, survival) == pytest.approx(adults, abs=1e-6)
