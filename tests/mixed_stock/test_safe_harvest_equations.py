"""Forecasts and residuals, against integration and against leaving estimates out."""

import numpy as np
import pytest
from scipy import stats

from vitreus.mixed_stock.safe_harvest.model import WISCONSIN, Conditional, Fit, LakeYears, Surveys, Variation

LAKE, YEAR = np.array([0, 0, 0, 1, 1, 2]), np.array([2001.0, 2004, 2010, 2003, 2004, 2008])
WHERE = LakeYears(LAKE, YEAR, np.column_stack([np.ones(6), np.array([-1, 0.2, 1.5])[LAKE]]))
LOGS, ERRORS = np.array([6.0, 6.9, 5.1, 7.7, 7.2, 9.4]), np.linspace(0.01, 0.06, 6)


def given(variation=WISCONSIN, kept=slice(None)):
    surveys = Surveys(WHERE.some(kept), LOGS[kept], ERRORS[kept], np.array([0, 1.0]), np.array([30, 0.2]))
    return Conditional(surveys, list(surveys.batches()), variation)


def test_deleted_residuals_are_those_of_leaving_each_estimate_out():
    mean, variance = np.hstack([given(kept=~own).forecast(WHERE.some(own)) for own in np.eye(6, dtype=bool)])
    np.testing.assert_allclose(given().deleted_residuals(), (LOGS - mean) / np.sqrt(variance + ERRORS))


def test_a_forecast_has_the_mean_and_sd_of_its_mixture():
    around, weights = [given(), given(Variation(0.05, 0.9, 0.99, 0.05))], np.array([0.7, 0.3])
    wanted, grid = LakeYears(LAKE[:1], np.array([2011.0]), WHERE.design[:1]), np.linspace(0, 12, 2001)
    parts = (own.forecast(wanted) for own in around)
    density = weights @ [stats.norm.pdf(grid, mean, np.sqrt(variance)) for mean, variance in parts]
    mean = np.average(grid, weights=density)
    found = Fit(WISCONSIN.unbounded(), np.eye(4), around, weights, converged=True).forecast(wanted)
    assert np.ravel(found) == pytest.approx([mean, np.sqrt(np.average((grid - mean) ** 2, weights=density))])
