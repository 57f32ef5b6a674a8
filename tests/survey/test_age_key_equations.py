"""The errors of an age key, against the formulas for double sampling worked bin by bin."""

import numpy as np
import pytest

from vitreus.survey.age_key.model import AgedSample, mean_age, proportions_at_age

AGES_BY_BIN, MEASURED = [[2, 2, 2, 3], [2, 3, 3, 4, 3], [3, 4, 4]], np.array([60.0, 30, 10])
BINS = np.repeat(range(3), list(map(len, AGES_BY_BIN)))
SAMPLE = AgedSample(
    np.array([300.0, 350, 400]), MEASURED, np.arange(2, 5), 310.0 + 50 * BINS, BINS, np.concatenate(AGES_BY_BIN) - 2
)


def test_shares_at_age_have_the_covariance_of_double_sampling():
    shares, covariance = proportions_at_age(SAMPLE)
    in_bin, aged = MEASURED / 100, np.bincount(BINS)
    for index, age in enumerate(SAMPLE.ages):
        key = np.array([own.count(age) for own in AGES_BY_BIN]) / aged
        share = in_bin @ key
        variance = in_bin**2 @ (key * (1 - key) / (aged - 1)) + in_bin @ (key - share) ** 2 / 100
        assert (shares[index], covariance[index, index]) == pytest.approx((share, variance))
    assert covariance.sum(axis=0) == pytest.approx(0, abs=1e-15)


def test_mean_age_has_the_error_of_a_stratified_mean():
    means, errors = np.array([(np.mean(own), np.var(own, ddof=1) / len(own)) for own in AGES_BY_BIN]).T
    mean = MEASURED @ means / 100
    variance = (MEASURED / 100) ** 2 @ errors + MEASURED @ (means - mean) ** 2 / 100**2
    assert mean_age(SAMPLE.ages, *proportions_at_age(SAMPLE)) == pytest.approx((mean, np.sqrt(variance)))
