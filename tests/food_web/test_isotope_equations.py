"""Each term of the isotope models, against a sum worked out another way."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from helpers import row
from scipy import stats

import vitreus
from vitreus.food_web.isotopes.model import mixing, niche, site_tests, trophic_position
from vitreus.inference.multiplicity import holm

SOURCES = np.array([[-32.0, 6], [-22, 7], [-27, 14]])


def test_the_mixing_posterior_is_that_of_a_grid():
    """One source is vague, so the variance changes greatly with the shares, and its logarithm matters."""
    variances, sizes, enrichment, sd = np.array([60.0, 0.5, 0.5]), [4, 9, 9], np.array([0.4, 3.4]), np.array([0.6, 0.4])
    sources = [mixing.Group(m, np.full(2, v), n, 10**6) for m, v, n in zip(SOURCES, variances, sizes, strict=True)]
    consumer = mixing.Group(np.array([-26.0, 12.5]), np.full(2, 3.0), 6, 10**6)
    found = mixing.mix(consumer, sources, enrichment, sd, np.random.default_rng(1)).shares

    first, second = (own.ravel() for own in np.meshgrid(*[np.arange(0.002, 1, 0.004)] * 2))
    grid = np.c_[first, second, 1 - first - second][first + second < 1]
    spread = np.sqrt(sd**2 + 3 / 6 + (grid**2 @ (variances / sizes))[:, None])
    weights = stats.norm.pdf(consumer.mean, grid @ SOURCES + enrichment, spread).prod(axis=1)
    mean = np.average(grid, axis=0, weights=weights)
    assert found.mean(axis=0) == pytest.approx(mean, abs=0.008)
    assert found.std(axis=0) == pytest.approx(np.average((grid - mean) ** 2, axis=0, weights=weights) ** 0.5, rel=0.04)


def test_a_mean_of_few_samples_has_the_tails_of_t():
    rng, values = np.random.default_rng(2), np.array([[-30.0, 5], [-29, 7], [-28, 5], [-27, 7]])
    half = stats.t.ppf(0.975, 3) * values.std(axis=0, ddof=1) / 2
    draws = trophic_position.draws_of_mean(values, rng)
    assert np.quantile(draws - values.mean(axis=0), 0.975, axis=0) == pytest.approx(half, rel=0.06)
    draws = trophic_position.mean_with_errors(0, values[:, 0].std(ddof=1), 4, np.zeros(len(draws)), rng)
    assert np.quantile(draws, 0.975) == pytest.approx(half[0], rel=0.06)
    variances = mixing.Group(values.mean(axis=0), values.var(axis=0, ddof=1), 4, 3).error_variance(rng)
    assert np.quantile(rng.normal(0, variances**0.5), 0.975, axis=0) == pytest.approx(half, rel=0.03)


def test_shares_that_are_the_priors_have_its_variance():
    shares = np.random.default_rng(3).dirichlet(np.ones(4), 40_000)
    assert mixing.variance_against_prior(shares) == pytest.approx(1, abs=0.04)


def test_the_bayesian_area_is_that_of_inverse_wishart_draws():
    covariance, count = np.array([[2.0, 1], [1, 1]]), 8
    draws = stats.invwishart(count - 1, (count - 1) * covariance, seed=4).rvs(40_000)
    areas, found = np.pi * np.sqrt(np.linalg.det(draws)), niche.bayesian_area(np.pi, count)
    wanted = [areas.mean(), areas.std(), *np.quantile(areas, [0.025, 0.975])]
    assert [found[end] for end in ("estimate", "se", "lower", "upper")] == pytest.approx(wanted, rel=0.03)


def test_the_95_percent_ellipse_holds_95_percent():
    assert stats.chi2.cdf(niche.TO_95, 2) == pytest.approx(0.95)


def test_an_adjusted_trophic_position_carries_its_baselines_error():
    rng, lengths = np.random.default_rng(5), np.linspace(300, 600, 40)
    fish = pd.DataFrame({"taxon": "Walleye", "length": lengths, "d15n": rng.normal(11 + 0.004 * lengths, 0.3)})
    plankton = {"A": [5.0, 6, 7, 8], "B": [6.4, 6.5, 6.5, 6.6]}
    table = pd.concat(
        pd.concat([fish, pd.DataFrame({"taxon": "Zoo", "d15n": own})]).assign(site=site, d13c=rng.normal(-28, 1, 44))
        for site, own in plankton.items()
    )
    result = vitreus.isotopes(table, pelagic_baseline="Zoo", common_length=550)
    line = smf.ols("trophic_position ~ length + site", result.samples.query("taxon == 'Walleye'")).fit()
    of_fish = line.get_prediction(pd.DataFrame({"length": [550], "site": "A"})).se_mean.item()
    found = {site: row(result, "adjusted_trophic_position", site=site) for site in plankton}
    for site, own in plankton.items():
        assert found[site]["se"] == pytest.approx(np.hypot(of_fish, stats.sem(own) / 3.4))
    # Nearly all of A's error is that of four samples.
    assert (found["A"]["upper"] - found["A"]["estimate"]) / found["A"]["se"] == pytest.approx(3.16, abs=0.03)


def test_with_even_scatter_and_no_baseline_the_test_of_means_is_hotellings():
    points = np.random.default_rng(6).normal(size=(9, 2))
    both = [points, np.add(points, [0.9, -0.4])]
    found = site_tests.same_means(np.mean(both, axis=1), [site_tests.error_of_means(both)])
    assert found == pytest.approx(site_tests.manova(np.repeat(np.eye(2), 9, axis=0), np.vstack(both)))
    wide, narrow = site_tests.covariances([3 * points, points])[0]
    assert wide / narrow == pytest.approx((1.8 + 1) / (0.2 + 1))


def test_positions_move_with_their_baselines_as_the_equations_say():
    means, fish = np.array([[-34.0, 5], [-24, 7]]), np.array([[-30.0, 12], [-32, 13]])
    found = trophic_position.baseline_slopes(fish, means, enrichment=3.4, baseline_level=2, two_baselines=True)
    assert found["unclipped"] == pytest.approx(np.array([[-0.07, 0], [-0.03, 0]]), rel=1e-3)
    assert found["trophic_position"] == pytest.approx(np.array([[0.14, -0.7], [0.06, -0.3]]) / 3.4, rel=1e-3)


def test_holm_passes_over_blanks_and_keeps_the_order():
    assert holm([0.04, np.nan, 0.01, 0.03, 0.9]) == pytest.approx([0.09, np.nan, 0.04, 0.09, 0.9], nan_ok=True)
