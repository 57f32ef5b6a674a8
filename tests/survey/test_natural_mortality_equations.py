"""The interval that adds a formula's own error to that of growth."""

import numpy as np
import pytest

from vitreus.survey.natural_mortality.model import prediction_interval


def test_the_prediction_interval_is_that_of_two_lognormal_errors():
    rng = np.random.default_rng(1)
    of_growth = 0.3 * rng.lognormal(0, 0.35, 200_000)
    wanted = np.quantile(of_growth * rng.lognormal(0, 0.5, len(of_growth)), [0.025, 0.975])
    assert prediction_interval(0.3, *np.quantile(of_growth, [0.025, 0.975]), 0.5) == pytest.approx(wanted, rel=0.02)
