"""The errors of Z."""

import numpy as np
import pytest
import statsmodels.api as sm

from vitreus.survey.catch_curve.model import chapman_robson, poisson

AGES = np.arange(25.0)


def test_with_even_year_classes_the_se_is_that_of_pure_counts():
    rng = np.random.default_rng(1)
    mean_ages = (rng.geometric(0.5, (4000, 300)) - 1).mean(axis=1)
    scatter = np.log1p(1 / mean_ages).std()
    catch = 300 * 0.5 ** (AGES + 1)
    assert chapman_robson(AGES, catch, None).se == pytest.approx(scatter, rel=0.04)
    assert poisson(AGES, catch, None, counts=True).se == pytest.approx(scatter, rel=0.04)


def test_catch_rates_get_a_quasi_poisson_error():
    ages, rates = AGES[:6], np.array([8.2, 3.9, 3.1, 1.2, 1.1, 0.3])
    wanted = sm.GLM(rates, sm.add_constant(ages), sm.families.Poisson()).fit(scale="X2", tol=1e-12)
    found = poisson(ages, rates, None, counts=False)
    assert (found.z, found.se, found.df) == pytest.approx((-wanted.params[1], wanted.bse[1], 4), rel=1e-5)
