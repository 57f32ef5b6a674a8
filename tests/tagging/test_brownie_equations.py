"""The errors and the lack of fit, against a multinomial likelihood written out cohort by cohort."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.tools.numdiff import approx_hess

from vitreus.tagging.brownie.model.plain import Model, fit, lack_of_fit

RELEASED = np.array([900.0, 1000, 800, 950])
RETURNED = np.array([[95.0, 110, 24, 30], [0, 200, 41, 55], [0, 0, 62, 90], [0, 0, 0, 150]])
FATES = [np.r_[row[year:], RELEASED[year] - row.sum()] for year, row in enumerate(RETURNED)]


def chances(rates):
    """Of each cohort's fates, from M and each year's F. Nine tags in ten stay on, and six are reported."""
    natural, *fishing = rates
    for first in range(4):
        tagged, returned = 1.0, []
        for own in fishing[first:]:
            returned.append(tagged * 0.6 * own / (own + natural) * (1 - np.exp(-own - natural)))
            tagged *= 0.9 * np.exp(-own - natural)
        yield np.r_[returned, 1 - sum(returned)]


def log_likelihood(rates):
    return sum(map(stats.multinomial.logpmf, FATES, RELEASED, chances(rates)))


@pytest.fixture(scope="module")
def fitted():
    found = fit(Model(4, yearly_survival=False, yearly_recovery=True, retention=0.9, reporting=0.6), RELEASED, RETURNED)
    rates, errors = np.c_[np.array(found.rates["natural_mortality"])[:, :1], found.rates["fishing_mortality"]]
    return found, rates, errors


def test_every_rates_se_is_that_of_the_likelihoods_curvature(fitted):
    found, rates, errors = fitted
    assert found.log_likelihood == pytest.approx(log_likelihood(rates))
    covariance = np.linalg.inv(-approx_hess(rates, log_likelihood))
    assert errors == pytest.approx(np.sqrt(covariance.diagonal()), rel=1e-3)
    of_total = np.array([1, 1, 0, 0, 0])
    survival, se = (values[0] for values in found.rates["survival"])
    assert se / survival == pytest.approx(np.sqrt(of_total @ covariance @ of_total), rel=1e-3)


def test_lack_of_fit_is_pearsons_on_the_multinomial_cells(fitted):
    found, rates, _ = fitted
    chisq = sum(stats.chisquare(seen, seen.sum() * own)[0] for seen, own in zip(FATES, chances(rates), strict=True))
    # Ten cells of returns, and five parameters.
    assert lack_of_fit(RELEASED, RETURNED, found) == pytest.approx((chisq, 10 - 5))
