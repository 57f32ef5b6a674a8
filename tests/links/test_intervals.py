"""What each link carries, against the interval that its source reports."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
import simulated
import stocks
from helpers import ROOT, codes, row, value
from links.trials import GROWTH, LESLIE, LIMIT, WEIGHT, closed
from scipy import stats

import vitreus
from vitreus.assessment.catch_at_age.results.saved_model import saved_model_in
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick
from vitreus.demography.linked_results import source_of
from vitreus.inference.intervals import refits_to_interval
from vitreus.policy.strategies.inputs.assessment import assessed_of
from vitreus.policy.strategies.inputs.recruitment import curve_of
from vitreus.survey.stock_recruit.model.curves import FITS
from vitreus.survey.stock_recruit.model.refits import Series, draw_curves
from vitreus.tagging.movement.inputs.priors import fishing_moments

FORMAT_1 = ROOT / "tests/data/format-1"
# Z is 0.5, and the stragglers flatten a regression.
THIN = pd.DataFrame({"age": range(2, 16), "catch": [158, 95, 58, 35, 21, 13, 8, 4, 3, 1, 1, 1, 1, 1]})


def ends(result, parameter, **keys):
    return row(result, parameter, **keys)[["lower", "upper"]].tolist()


def middle(draws):
    return np.quantile(draws, [0.025, 0.975]).tolist()


def draws_from(result):
    [entry] = source_of(result, 1, Notes()).entries()
    return entry.draws


@pytest.fixture(scope="module")
def curve():
    result = vitreus.catch_curve(THIN, first_age=2)
    z = row(result, "z")
    assert z["upper"] - z["estimate"] > 1.2 * (z["estimate"] - z["lower"])
    return result


def test_lambda_spans_the_catch_curves_own_interval(curve):
    life = GROWTH | WEIGHT | LESLIE
    wanted = [value(vitreus.leslie(**life, survival=end), "lambda") for end in ends(curve, "survival")]
    linked = vitreus.leslie(**life, catch_curve=curve)
    assert ends(linked, "lambda") == pytest.approx(wanted, rel=1e-3)
    assert wanted[0] < 1 < wanted[1]
    assert "cannot tell whether" in linked.findings[0].text


def test_the_prior_of_fishing_spans_it_too(curve):
    prior = stats.norm(*fishing_moments(curve, 0.2, Notes()))
    assert np.add(prior.interval(0.95), 0.2).tolist() == pytest.approx(ends(curve, "z"))
    with pytest.raises(vitreus.AnalysisError, match="no possible fishing mortality"):
        fishing_moments(curve, 0.6, Notes())


def test_a_weight_line_of_few_fish_brings_its_t_intervals():
    line = vitreus.condition(simulated.fish(np.random.default_rng(1), 5))
    assert middle(draws_from(line)["weight_b"]) == pytest.approx(ends(line, "b"), rel=1e-3)


@pytest.fixture(scope="module")
def growth():
    return vitreus.growth(simulated.fish(np.random.default_rng(1), 80))


def test_growth_brings_whole_refits_that_span_its_interval(growth):
    draws, refits = draws_from(growth), growth.draws.isel(fit=0)
    assert np.ptp(middle(refits["k"])) < 0.95 * np.ptp(ends(growth, "k"))
    assert middle(draws["k"]) == pytest.approx(ends(growth, "k"), rel=0.01)
    assert set(zip(draws["k"], draws["linf"], strict=True)) <= set(
        zip(refits["k"].data, refits["linf"].data, strict=True)
    )


def test_natural_mortality_spans_it_too_and_its_draws_stay_with_those_of_growth(growth):
    natural = vitreus.natural_mortality(growth, method="jensen", formula_sd=0)
    assert ends(natural, "m") == pytest.approx(1.5 * np.array(ends(growth, "k")))
    np.testing.assert_allclose(draws_from(natural)["natural_mortality"], 1.5 * draws_from(growth)["k"])


def test_refits_are_left_alone_where_their_own_percentiles_are_the_interval():
    refits = np.r_[np.nan, np.random.default_rng(1).normal(size=201)]
    assert refits_to_interval(refits, *np.sort(refits)[[5, 195]]).tolist() == list(range(202))


def test_quota_and_harvest_span_a_skewed_interval_of_abundance():
    marks = pd.DataFrame({"site": "A", "caught": 200, "recaptured": [0, 13, 20, 40], "marked": [200, 187, 180, 0]})
    found = vitreus.abundance(marks, method="schumacher", by="site")
    own, moves = row(found, "abundance"), closed(["A"])
    assert own["upper"] - own["estimate"] > 4 * own["se"]
    sites = pd.DataFrame({"site": ["a"], "abundance": 9, "abundance_se": 1})
    quota = vitreus.quota(sites, closed(["a"]), abundance=found, spearing=0)
    assert value(quota, "summer_abundance") == pytest.approx(own["estimate"])
    assert ends(quota, "summer_abundance") == pytest.approx(ends(found, "abundance"), rel=0.01)
    assert 0.98 < value(quota, "safe_quota") / (0.35 * own["lower"]) <= 1
    harvest = vitreus.harvest(found, moves, angling=0.2, mixing=False, years=1, replicates=20_000)
    assert ends(harvest, "abundance") == pytest.approx(ends(found, "abundance"), rel=0.02)


def test_a_survey_whose_se_is_zero_or_whose_interval_is_vast_still_counts():
    """Every mark came back at A in 2020, and one did at B."""
    marks = pd.DataFrame({"site": ["A", "B"], "year": 2020, "marked": [8, 300], "caught": 300, "recaptured": [8, 1]})
    found = vitreus.abundance(marks, method="petersen", by=["site", "year"])
    forecast = vitreus.safe_harvest(found, pd.DataFrame({"site": ["A", "B"], "area_ha": 100}))
    assert np.ptp(np.log(ends(forecast, "abundance", site="B"))) > np.ptp(np.log(ends(forecast, "abundance", site="A")))
    found = vitreus.abundance(marks[:1], by="site")
    assert row(found, "abundance")["se"] == 0
    assert "abundance_exact" not in codes(vitreus.quota(found, closed(["A"]), replicates=4000))


@pytest.mark.parametrize(("model", "tolerance"), [("ricker", 0.02), ("beverton_holt", 0.1)])
def test_draws_of_a_recruitment_curve_span_its_intervals(model, tolerance):
    rng = np.random.default_rng(3)
    stock, warmth = rng.uniform(10, 400, 20), rng.normal(12, 2, (20, 1))
    series = Series(stock, 5 * stock / (1 + 0.01 * stock) * rng.lognormal(0.1 * warmth[:, 0], 0.3))
    fit = FITS[model](*series, warmth)
    refits = draw_curves(model, fit, series, warmth, 20_000, rng)
    for draws, own in zip((refits.log_a, refits.b, refits.effects), fit.values, strict=True):
        assert middle(draws) == pytest.approx([own["lower"], own["upper"]], rel=tolerance)


@pytest.mark.parametrize("model", ["ricker", "beverton_holt"])
def test_an_error_in_the_size_of_the_whole_stock_moves_b_alone(model):
    stock, none, size = np.linspace(10, 400, 20), np.empty((20, 0)), np.array([[0.5], [1], [3]])
    series = Series(stock, 5 * stock * (np.exp(-0.01 * stock) if model == "ricker" else 1 / (1 + 0.01 * stock)))
    assessed = Series(size * stock, size * series.recruits)
    refits = draw_curves(model, FITS[model](*series, none), series, none, 3, np.random.default_rng(1), assessed)
    assert refits.b == pytest.approx(0.01 / size[:, 0], rel=2e-3)
    assert refits.log_a == pytest.approx(np.log(5), rel=2e-3)


def test_a_curve_is_less_sure_for_being_assessed_and_each_draw_stays_with_its_assessment(tmp_path):
    tables = stocks.tables(stocks.stock())
    tables["catch"]["cv"], tables["surveys"]["cv"], tables["ages"]["sample_size"] = 0.3, 0.5, 15
    fit = vitreus.catch_at_age(**tables)
    linked = vitreus.load(vitreus.save(vitreus.stock_recruit(fit), tmp_path))
    typed = vitreus.stock_recruit(linked.series)
    assert value(linked, "b") == pytest.approx(value(typed, "b"))
    assert np.ptp(ends(linked, "b")) > 1.05 * np.ptp(ends(typed, "b"))

    options = {"recent_years": 8, "eggs": None, "harvest_in": None, "catchability_sd": None}
    assessed = assessed_of(saved_model_in(fit.draws), options, ["nets"], Notes())
    b = linked.draws["b"].data[0]
    np.testing.assert_array_equal(curve_of(linked, None, assessed, 1, Notes()).beta[1:][b > 0], b[b > 0])
    assert stats.spearmanr(b, assessed.eggs[1:].mean(axis=1))[0] < -0.1

    # As format 1 saved it, and as an assessment with no Hessian gives it.
    older = dataclasses.replace(linked, draws=None)
    assert "series_exact" in codes(vitreus.strategies(fit, recruitment=older, multipliers=1, years=2))
    assert "series_exact" in codes(vitreus.stock_recruit(dataclasses.replace(fit, draws=None)))


def test_results_of_format_1_still_link():
    growth = vitreus.load(FORMAT_1 / "growth")
    natural = vitreus.natural_mortality(growth)
    limited = vitreus.length_limits(growth=growth, natural_mortality=natural, fishing_mortality=0.3, **WEIGHT, **LIMIT)
    spr = pick(limited.estimates, "spr").iloc[0]
    assert spr["lower"] < spr["estimate"] < spr["upper"]
