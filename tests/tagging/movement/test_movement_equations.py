"""The checks of a fit, for a posterior that is a single point."""

import numpy as np
import pytest
from scipy import stats

from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.model.goodness_of_fit import goodness_of_fit


def test_checks_of_known_means_match_the_poisson_distribution():
    rng, draws = np.random.default_rng(1), 20_000
    observed = np.broadcast_to((np.arange(2)[:, None] + np.arange(2) < 2)[:, :, None, None], (2, 2, 2, 2))
    means = rng.uniform(0.3, 2, observed.shape)
    recovered = rng.poisson(means) * observed * 1.0
    cohorts = Cohorts(["A", "B"], [2001, 2002], np.full((2, 2), 100.0), recovered, observed, np.zeros((2, 2)))
    found = goodness_of_fit(cohorts, lambda some: np.tile(means, (draws, 1, 1, 1, 1))[some], 2, draws // 2, rng)

    assert found.dic == pytest.approx(-2 * stats.poisson.logpmf(recovered, means)[observed].sum())
    total, actual = stats.poisson((means * observed).sum(axis=(0, 3))), recovered.sum(axis=(0, 3))
    np.testing.assert_allclose(found.cohort_p, total.sf(actual) + total.pmf(actual) / 2, atol=0.015)
    np.testing.assert_allclose(found.cohort_totals[0], total.mean(), rtol=0.03)
    mean = means[observed]
    replicated = ((rng.poisson(mean, (draws, len(mean))) - mean) ** 2 / mean).sum(axis=1)
    assert found.chi_square_p == pytest.approx(
        (replicated >= ((recovered[observed] - mean) ** 2 / mean).sum()).mean(), abs=0.02
    )
