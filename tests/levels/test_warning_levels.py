"""Warnings whose fits are too slow to repeat here, given a right model. tools/measure_levels.py has them whole."""

from unittest import mock

import numpy as np
import pandas as pd
from chance import holds, runs
from scipy import stats
from scipy.special import ndtr

from vitreus.mixed_stock.safe_harvest.checks import missed
from vitreus.spawning.phenology import checks, model
from vitreus.spawning.phenology.results.first_fish import past_year
from vitreus.tagging.movement.checks import odd_cohorts
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.model import goodness_of_fit


def test_a_back_test_of_sound_forecasts():
    rng, sizes, chance = np.random.default_rng(1), np.array([54, 10, 104, 149, 92]), ndtr(-1.85)
    table = pd.DataFrame({"since_estimate": ["1", "2", "3 to 5", "over 5", "never", "all"], "share_expected": chance})
    table["forecasts"] = [*sizes, sizes.sum()]
    overs = rng.binomial(sizes, chance, (runs(300), 5))
    assert holds("backtest_missed", [len(missed(table.assign(over=[*own, own.sum()]))) for own in overs])


def test_tag_returns_about_their_true_means():
    """A fit moves toward its data, so these levels are the most that a real one has."""
    rng, released = np.random.default_rng(2), np.full((4, 5), 500.0)
    observed = np.broadcast_to((np.add.outer(range(4), range(4)) < 4)[..., None, None], (4, 4, 5, 5))
    means = observed * 0.5 ** np.arange(4)[:, None, None, None] * (3 + 50 * np.eye(5))
    totals = means.sum(axis=(0, 3))
    seen = rng.poisson(totals, (runs(2000), *totals.shape))
    cohort_p = stats.poisson.sf(seen, totals) + stats.poisson.pmf(seen, totals) / 2
    assert holds("cohort_misfit", [len(odd_cohorts(own, released)) for own in cohort_p])

    def predictive_p():
        cohorts = Cohorts(list("abcde"), list(range(4)), released, rng.poisson(means) * 1.0, observed, np.zeros((2, 5)))
        with mock.patch.object(goodness_of_fit, "loo"), mock.patch.object(goodness_of_fit, "dic", return_value=(0, 0)):
            return goodness_of_fit.goodness_of_fit(cohorts, lambda _: np.stack([means] * 200), 1, 200, rng).chi_square_p

    assert holds("movement poor_fit", [predictive_p() < 0.025 for _ in range(runs(80))], 0.03)


def test_first_fish_of_years_that_follow_one_curve():
    rng, days, sites = np.random.default_rng(3), np.arange(70, 130), ["a", "b"]
    curve, gaps = np.log(40) - ((days - 105) / 6) ** 2 / 2, np.array([0, -1.0])
    forecast = model.Forecast(2020, 0, days, np.tile(curve, (400, 1)), {}, np.tile(gaps, (400, 1)), np.full(400, 2.0))
    visits = pd.DataFrame({"day": np.repeat(days[::2], 2), "site": sites * 30})
    means = np.exp(curve[::2, None] + gaps).ravel()

    def years(count, sd=0.0):
        shifts = np.round(rng.normal(0, sd / 2, count)).astype(int)
        counts = [rng.negative_binomial(2, 2 / (2 + np.roll(means, 2 * shift))) for shift in shifts]
        return pd.DataFrame(
            past_year(forecast, visits.assign(count=own), sites, seed) for seed, own in enumerate(counts)
        )

    past = years(6 * runs(50))
    assert holds("first fish missed", ~past["first_fish"].between(past["first_fish_lower"], past["first_fish_upper"]))
    assert holds("years_differ", [checks.years_differ(own) for own in past["first_fish_p"].to_numpy().reshape(-1, 6)])
    uneven = years(12, sd=6)
    assert checks.years_differ(uneven["first_fish_p"].to_numpy())
