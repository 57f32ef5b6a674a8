"""The scores by which models are compared."""

import numpy as np
import pytest
from scipy import stats

from vitreus.inference.comparison import dic, loo
from vitreus.inference.regression import aicc, gaussian_log_likelihood, ranked


def test_leave_one_out_matches_refitting_a_normal_mean():
    rng = np.random.default_rng(1)
    values = rng.normal(size=25)
    means = rng.normal(values.mean(), 25**-0.5, (4000, 1))
    exact = stats.norm.logpdf(values, (values.sum() - values) / 24, np.sqrt(1 + 1 / 24))
    found = loo(stats.norm.logpdf(values, means))
    assert found.elpd == pytest.approx(exact.sum(), abs=0.1)
    assert found.se == pytest.approx(5 * exact.std(), rel=0.03)


def test_dic_charges_two_for_each_parameter_of_a_normal_posterior():
    deviance = 100 + np.random.default_rng(2).chisquare(7, (4, 5000))
    assert dic(deviance)[0] == pytest.approx(100 + 2 * 7, abs=0.3)


def test_akaike_weights_are_relative_likelihoods():
    models = ranked([{"aic": 50 - 2 * np.log(likelihood)} for likelihood in (1, 6, 3)], "aic")
    assert [model["weight"] for model in models] == pytest.approx([0.6, 0.3, 0.1])


def test_aicc_is_unbiased_for_the_deviance_of_a_small_sample_on_new_data():
    samples = np.random.default_rng(3).normal(size=(200_000, 12))
    mean, variance = samples.mean(axis=1), samples.var(axis=1)
    # The mean of −2 ln L on new standard normal data, less that on the sample itself.
    optimism = np.mean(12 * (1 + mean**2) / variance - 12)
    fitted = gaussian_log_likelihood(rss=12, n=12)
    assert fitted == pytest.approx(12 * stats.norm.logpdf(1))
    assert aicc(fitted, k=2, n=12) + 2 * fitted == pytest.approx(optimism, abs=0.07)
