"""The interval of a stratified mean."""

import numpy as np
import pytest
from scipy import stats

from vitreus.survey.cpue.model import stratified_cpue


def test_two_strata_have_welchs_error_and_degrees_of_freedom():
    counts, deep = np.array([4.0, 6, 5, 3, 7, 5, 1, 14, 30]), np.arange(9) > 5
    found = stratified_cpue(counts[:, None], np.ones(9), [(0.7, ~deep), (0.3, deep)])
    # A weighted sum of two means is a difference of two means.
    welch = stats.ttest_ind(0.7 * counts[~deep], -0.3 * counts[deep], equal_var=False)
    assert found["estimate"] / found["se"] == pytest.approx(welch.statistic)
    assert np.log(found["upper"] / found["estimate"]) == pytest.approx(stats.t.ppf(0.975, welch.df) / welch.statistic)


def test_sets_that_catch_alike_have_the_error_of_a_count():
    found = stratified_cpue(np.full((6, 1), 3.0), np.full(6, 2.0), [(1.0, np.ones(6, bool))])
    assert found["se"] == pytest.approx(np.sqrt(18) / 12)
    assert found["lower"] < 1 < 2 < found["upper"]
