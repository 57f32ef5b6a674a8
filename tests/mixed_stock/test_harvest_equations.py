"""The chance in a harvest's years, against the distributions that it is said to have."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from vitreus.core.streams import BLOCK
from vitreus.mixed_stock.harvest.model import Ricker, Scenario, Stock, project
from vitreus.mixed_stock.movement_draws import Movement

STOCK = Stock(
    abundance=np.array([1000.0]),
    log_sd=np.zeros(1),
    skew=np.full(1, np.nan),
    linked=np.array([False]),
    assessment_cv=np.zeros(1),
    movement=Movement(np.ones((1, 1, 1, 1)), np.zeros((1, 1)), np.ones((1, 1))),
    fishing=np.full((1, 1, 1), 0.2),
    fidelity=np.ones((1, 1)),
    process_sd=np.zeros(1),
    natural_mortality=0.3,
    outside_fates=None,
)


def two_years(stock, spearing=0.0, curve=None):
    scenario = Scenario(SimpleNamespace(rates=np.array([spearing]), declared=False), True, "all_rates", curve)
    return [year for [year] in project(stock, [scenario], np.zeros(BLOCK, int), years=2, seed=1, block=0)]


def test_recruits_scatter_about_rickers_curve_by_its_sd():
    _, second = two_years(STOCK, curve=Ricker(*np.array([[2.0], [0.001], [0.4]])))
    survivors = 1000 * np.exp(-0.5)
    median = 2 * survivors * np.exp(-0.001 * survivors)
    assert stats.kstest(np.log((second.spring[0] - survivors) / median), stats.norm(0, 0.4).cdf).pvalue > 0.01


def test_each_year_has_one_fitted_years_fishing_and_movement():
    fishing, staying = np.array([0.1, 0.5, 0.9]), np.array([0.6, 0.7, 0.8])
    movement = replace(STOCK.movement, shares=staying.reshape(1, 3, 1, 1))
    years = two_years(replace(STOCK, fishing=fishing.reshape(1, 3, 1), movement=movement))
    first, second = (np.searchsorted(staying, year.summer.present[0, 0]) for year in years)
    for year, like in zip(years, (first, second), strict=True):
        np.testing.assert_allclose(year.summer.survival[0], np.exp(-0.3 - fishing[like]))
    assert stats.chisquare(np.bincount(3 * first + second, minlength=9)).pvalue > 0.01


def test_an_estimate_is_a_normal_truncated_at_zero():
    first, _ = two_years(replace(STOCK, assessment_cv=np.array([0.9])), spearing=0.1)
    estimate = (1 - first.leaving[0] / 1000) / 0.1
    assert estimate.min() > 0
    assert stats.kstest(estimate, stats.truncnorm(-1 / 0.9, np.inf, 1, 0.9).cdf).pvalue > 0.01


def test_process_error_multiplies_total_mortality_by_a_lognormal():
    first, second = two_years(replace(STOCK, process_sd=np.array([0.6])))
    errors = [np.log(-np.log(year.summer.survival[0]) / 0.5) for year in (first, second)]
    assert stats.kstest(np.concatenate(errors), stats.norm(0, 0.6).cdf).pvalue > 0.01
    assert np.corrcoef(errors)[0, 1] == pytest.approx(0, abs=0.1)
