"""State-space fits to simulated stocks. Each shape of model is compiled once, so the tests share few."""

import drifting_stocks
import numpy as np
import pandas as pd
import pytest
from drifting_stocks import covered, fitted, recovery
from helpers import codes, message, row, value
from reports import report_text
from scipy.stats import kstest

import vitreus
from vitreus.assessment.catch_at_age.model.extension import extend
from vitreus.assessment.catch_at_age.model.fitting import refit
from vitreus.assessment.catch_at_age.results.saved_model import saved_model_in
from vitreus.core.results.estimates import pick
from vitreus.inference.laplace import Marginal
from vitreus.study.file import read_study

RECRUITS = {"alpha": 3, "beta": 5e-6, "sd": 0.5}


@pytest.fixture(scope="module")
def examined():
    return fitted(100, retrospective=2, jitter=1, profile=True, self_test=2)


@pytest.fixture(scope="module")
def with_effort():
    return fitted(100, by_effort=True)


def test_ssb_and_the_sds_are_recovered_with_honest_intervals():
    """`tools/measure_state_space.py` does this with many more stocks."""
    found = pd.concat(recovery(seed) for seed in range(10))
    ssb, sds = found[found["parameter"] == "ssb"], found[found["parameter"] != "ssb"]
    assert 0.88 < covered(ssb).mean() < 0.995
    assert covered(sds).mean() > 0.88
    assert sds["se"].notna().mean() > 0.95
    bias = np.log(found["estimate"] / found["true"]).groupby(found["parameter"]).median()
    assert bias.abs().max() < 0.15
    assert sum(map(len, ssb["warnings"][ssb["year"] == 2020])) <= 1


def test_an_effort_fleets_catchability_has_its_sd_and_variance_ratio_estimated(with_effort):
    true, result = with_effort
    sd, of_catch = row(result, "catchability_sd", fleet="nets"), value(result, "log_sd", fleet="nets")
    assert sd["lower"] < drifting_stocks.SDS["fishing_sd"] < sd["upper"]
    assert value(result, "variance_ratio", fleet="nets") == pytest.approx((sd["estimate"] / of_catch) ** 2)
    assert covered(pick(result.estimates, "ssb").assign(true=true.ssb)).mean() > 0.8


def test_forecast_residuals_are_independent_standard_normals(examined, with_effort):
    for _, result in (examined, with_effort):
        ages = result.age_residuals.dropna(subset="one_step_ahead")
        ahead = ages["one_step_ahead"]
        assert len(ahead) > 0.7 * len(result.age_residuals)
        assert kstest(ahead, "norm").pvalue > 0.01
        assert ahead.std() == pytest.approx(1, abs=0.08)
        assert abs(ahead.corr(ahead.groupby([ages["fleet"], ages["age"]]).shift())) < 0.15
    # Those from the fit itself are too small, which is why the filter is needed.
    assert examined[1].age_residuals["pearson"].std() < 0.9


def test_the_objective_is_the_sum_of_its_parts(examined):
    _, result = examined
    assert result.warnings == []
    assert result.objective["value"].sum() == pytest.approx(result.fit["objective"][0])
    assert result.fit[["parameters", "random_effects"]].to_numpy().tolist() == [[18, 30 * 9]]
    assert "Log SD of survival" in report_text(result)


def test_jitter_and_the_self_test_come_back(examined):
    _, result = examined
    assert result.jitter["converged"].all()
    assert result.jitter["change"].abs().max() < 1e-3
    assert result.self_test["converged"].all()
    assert result.self_test["error_percent"].abs().median() < 25


def test_the_profile_rises_as_the_standard_error_says(examined):
    _, result = examined
    total = result.profile[result.profile["component"] == "total"]
    assert total["converged"].all()
    level = np.log(result.draws["recruitment"]).mean("year").std().item()
    near = total.iloc[[4, 6]]
    assert near["change"].mean() == pytest.approx(((np.log(near["multiple"]) / level) ** 2 / 2).mean(), rel=0.2)


@pytest.mark.usefixtures("undrawn")
def test_strategies_start_from_a_saved_fit_and_carry_its_survival_noise(examined, tmp_path):
    _, result = examined
    loaded = vitreus.load(vitreus.save(result, tmp_path))
    options = {"recruitment": RECRUITS, "policies": {"closed": {"multiplier": 0}}, "years": 2, "replicates": 1000}
    run = vitreus.strategies(loaded, parameter_uncertainty=False, **options)
    last, biology = (
        result.at_age[result.at_age["year"] == 2020],
        drifting_stocks.stock(np.random.default_rng(1)).biology,
    )
    left = (last["abundance"] * np.exp(-last["total_mortality"])).to_numpy()
    parts = 0.5 * np.r_[0, left[:3], left[3:].sum()] * biology["weight"] * biology["maturity"]
    noise = np.random.default_rng(1).lognormal(0, value(result, "survival_sd"), (100_000, 5))
    ssb = run.trajectories[run.trajectories["measure"] == "ssb"].iloc[0]
    assert [ssb["p10"], ssb["p90"]] == pytest.approx(np.quantile(noise @ parts, [0.1, 0.9]), rel=0.02)


def test_years_with_no_records_change_nothing_and_a_closed_loop_fills_them(examined):
    """The first is what makes a peel, which keeps the model's shape, the same as a fit to the earlier years alone."""
    _, result = examined
    saved = saved_model_in(result.draws)
    extended = extend(saved.design, 4, 3)
    longer = refit(extended.without_records(), saved.point[extended.source])
    assert longer.objective == pytest.approx(result.fit["objective"][0], abs=1e-4)
    policies, loop = {"rate": {"exploitation": 0.2}}, {"every": 2}
    run = vitreus.strategies(result, recruitment=RECRUITS, policies=policies, closed_loop=loop, years=4, replicates=10)
    assert run.refits[["refits", "failed"]].to_numpy().tolist() == [[10, 0]]
    assert abs(run.refits["bias_percent"][0]) < 20


def test_an_sd_at_zero_and_a_correlation_at_its_bound_are_named(monkeypatch):
    monkeypatch.setitem(drifting_stocks.SDS, "survival_sd", 1e-6)
    monkeypatch.setitem(drifting_stocks.SDS, "correlation", 1 - 1e-9)
    _, result = fitted(1)
    assert "survival's SD went to zero" in message(result, "sd_at_zero")
    assert "nets' correlation" in message(result, "correlation_at_bound")
    assert row(result, "survival_sd")["se":].isna().all()
    assert "not_converged" not in codes(result)


def test_an_inner_problem_that_does_not_converge_is_named(monkeypatch):
    monkeypatch.setattr(Marginal, "curvature", lambda *_: None)
    _, result = fitted(1)
    assert "inner problem does not converge" in message(result, "not_converged")
    assert result.findings[0].text.startswith("The fit is not sound")
    assert pick(result.estimates, "ssb")["se"].isna().all()
    monkeypatch.setattr("vitreus.inference.laplace._NEWTON_STEPS", 0)
    with pytest.raises(vitreus.AnalysisError, match="inner problem does not converge"):
        fitted(1)


def test_the_example_estimates_its_variance_ratios_with_by_kill_and_immigrants(tmp_path):
    study = vitreus.new(tmp_path / "bay", "saginaw-bay").with_name("variance-ratios.toml")
    result = read_study(study).sections["assessment"].prepare({}).run()
    truth = pd.read_csv(study.with_name("simulated-truth.csv"))
    assert result.warnings == []
    assert covered(pick(result.estimates, "ssb").assign(true=truth["ssb"].to_numpy())).mean() > 0.8
    ratios = pick(result.estimates, "variance_ratio").set_index("fleet")
    assert ratios.loc["anglers", ["estimate", "lower", "upper"]].tolist() == pytest.approx([0.75, 0.10, 5.6], rel=0.05)
    # The simulated walks have 0.6 of the SD that a ratio of 0.85 would give.
    assert covered(ratios.assign(true=0.85 * 0.6**2)).tolist() == [1, 1]
    recorded = pd.read_csv(study.with_name("simulated-catch.csv")).query("fleet == 'bykill'").dropna()["catch"].item()
    matched = result.fleets_at_age.query("fleet == 'bykill' and year == 2010")["predicted"].sum()
    assert matched == pytest.approx(recorded, rel=1e-3)
