"""The search for outliers."""

import numpy as np
import statsmodels.api as sm

from vitreus.survey.condition.model import find_outliers, fit_weight_length


def test_outliers_are_those_of_leaving_each_fish_out():
    """The one long fish draws the line toward itself, and so hides its own error."""
    lengths = np.r_[np.linspace(300, 400, 11), 600]
    sound = 5e-6 * lengths**3.1 * np.random.default_rng(1).lognormal(0, 0.04, 12)
    found = []
    for factor in np.geomspace(0.5, 2, 25):
        weights = sound * np.r_[np.ones(11), factor]
        wanted = sm.OLS(np.log(weights), sm.add_constant(np.log(lengths))).fit().outlier_test()[:, 2] < 0.05
        found.append(find_outliers(lengths, fit_weight_length(lengths, weights)))
        np.testing.assert_array_equal(found[-1], wanted)
    assert 0 < np.mean(found, axis=0)[-1] < 1
