"""The simulated example: four fleets, by-kill, immigrants and tags."""

import runpy
import tomllib

import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, ROOT, codes, row
from reports import report_text

import vitreus
from vitreus.assessment.catch_at_age.inputs.alternatives import designs_of
from vitreus.assessment.catch_at_age.model import equations, fitting
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.simulation import simulate
from vitreus.assessment.catch_at_age.model.starting_values import start_for
from vitreus.assessment.catch_at_age.model.uncertainty import curvature_of
from vitreus.core.declarations.analysis import declaration_of
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import pick, times_divide
from vitreus.core.workers.blas import one_blas_thread
from vitreus.inference.optimiser import Optimum

FOLDER = EXAMPLES / "saginaw-bay"
STUDY = tomllib.loads((FOLDER / "study.toml").read_text("utf-8"))["assessment"]
GIVEN = {name: FOLDER / STUDY[name] for name in ("catch", "ages", "surveys", "biology", "immigrants")}
GIVEN |= {name: STUDY[name] for name in ("fleets", "natural_mortality")}
TAGS = {"tags": FOLDER / "simulated-tags.csv", "tag_fleet": "anglers"}


def design_with(**options):
    declaration = declaration_of(vitreus.catch_at_age)
    return designs_of(declaration.check(GIVEN | options), declaration, Notes())[0]["given"]


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    study = vitreus.new(tmp_path_factory.mktemp("bay"), "saginaw-bay")
    study.write_text(study.read_text().replace("self_test = 10", "self_test = 2").replace("jitter = 5", "jitter = 2"))
    return vitreus.run(study, study.with_name("out"))["assessment"]


def test_the_example_finds_its_truth_with_every_diagnostic(result):
    truth = pd.read_csv(FOLDER / "simulated-truth.csv")
    assert np.abs(pick(result.estimates, "ssb")["estimate"].to_numpy() / truth["ssb"] - 1).median() < 0.1
    assert result.warnings == []
    assert result.jitter["change"].abs().max() < 0.01
    wanted = {
        "residuals",
        "age_residuals",
        "retrospective",
        "jitter",
        "profile",
        "self_test",
        "reweighting",
        "sensitivity",
    }
    assert wanted | {"reference_points"} <= set(result.figures)


def test_its_report_has_units_and_no_name_from_the_code(result):
    text = report_text(result)
    assert "spawning biomass was 940,000 kg (95% interval 800,000 to 1,110,000)" in text
    assert "'unreported angling' matters most: with it, spawning biomass over the years would be 38% higher" in text
    assert "trap nets" in text
    assert "_" not in text
    assert "ssb" not in text.casefold()


def test_all_24_reweightings_and_seven_peels_converge(result):
    assert list(result.reweighting["converged"]) == [True] * 24
    assert result.retrospective.groupby("peel")["converged"].all().tolist() == [True] * 8
    assert result.sensitivity.set_index("change")["abundance"]["high_bykill"] > 0


def test_bykill_is_matched_exactly(result):
    observed = pd.read_csv(GIVEN["catch"]).query("fleet == 'bykill'").dropna()["catch"].item()
    predicted = result.fleets_at_age.query("fleet == 'bykill' and year == 2010")
    assert predicted["predicted"].sum() == pytest.approx(observed, rel=1e-10)
    assert 0 < predicted["immigrants"].sum() < 0.1 * observed


def test_the_gradient_and_hessian_match_finite_differences():
    design = design_with(**TAGS, reporting_rate=0.55)
    problem, rng = fitting.problem_of(design), np.random.default_rng(1)
    point = design.data.layout.centre + rng.normal(0, 0.1, len(design.labels))
    _, gradient, log_bykill = problem.value(point)
    hessian = problem.hessian(point)
    for step in 1e-5 * np.eye(len(point)):
        above, below = problem.value(point + step), problem.value(point - step)
        assert (above[0] - below[0]) / 2e-5 == pytest.approx(gradient @ step / 1e-5, rel=1e-5, abs=1e-4)
        np.testing.assert_allclose((above[1] - below[1]) / 2e-5, hessian @ step / 1e-5, rtol=1e-5, atol=1e-3)
    in_numpy = equations.components(point, equations.state_of(point, log_bykill, design.data), design.data).sum()
    assert in_numpy == pytest.approx(problem.value(point)[0], rel=1e-12)


def fitter_like(first):
    """Fits other stocks by their gradients alone, scaled by this one's Hessian: twenty times as quick as `fit_from`."""
    hessian, free = fitting.problem_of(first.design).hessian(first.optimum.point), ~fitting.is_sd(first.design)

    def root_of(matrix):
        sizes, directions = np.linalg.eigh(matrix)
        return directions / np.sqrt(np.maximum(sizes, 1))

    root, sds_held = root_of(hessian), np.zeros_like(hessian)
    sds_held[np.ix_(free, free)] = root_of(hessian[np.ix_(free, free)])

    def fit(design):
        problem = fitting.problem_of(design)
        near = problem.minimise_like(start_for(design.data)[0], sds_held, steps=40).point
        # A longer root tightens the tolerance. Convergence is then judged as for any fit, on the plain gradient.
        point = problem.minimise_like(near, 1000 * root).point
        found = fitting.Fit(design, Optimum(point, *problem.value(point)))
        return found if found.sound else fitting.fit_from(design, start_for(design.data)[0])

    return fit


@pytest.fixture
def _one_blas_thread():
    """As in an analysis. Idle threads would spin, and slow the other tests."""
    with one_blas_thread():
        yield


@pytest.mark.usefixtures("_one_blas_thread")
def test_simulated_ssb_is_recovered_with_honest_intervals():
    """`pytest -s` prints the figures. A stock's years err together, so coverage needs many stocks."""
    true_stock = runpy.run_path(ROOT / "tools/simulate_saginaw_bay.py")["true_stock"]
    errors, covered, no_tags, quickly = [], [], design_with().data.tags, None
    for seed in range(48):
        _, design, state, sds = true_stock(rng := np.random.default_rng(seed))
        design = simulate(design.with_data(tags=no_tags), state, sds, rng)
        if seed < 2:  # The quick fits are the analysis's own.
            fit = fitting.fit_from(design, start_for(design.data)[0])
            quickly = quickly or fitter_like(fit)
            np.testing.assert_allclose(quickly(design).state.numbers, fit.state.numbers, rtol=1e-4)
        else:
            fit = quickly(design)
        assert fit.sound
        truth, ssb = (by_year(each, design)["ssb"] for each in (state, fit.state))
        ends = times_divide(ssb, curvature_of(fit).standard_errors(lambda s, d=design: by_year(s, d)["ssb"]))
        errors.append(np.abs(ssb / truth - 1))
        covered.append((ends["lower"] < truth) & (truth < ends["upper"]))
    print(
        f"median error {np.median(errors):.1%}, in the last year {np.median(errors, axis=0)[-1]:.1%}; covered "
        f"{np.mean(covered):.1%}"
    )
    assert np.median(errors, axis=0).max() < 0.1
    assert 0.88 < np.mean(covered) < 0.99


def test_tags_that_agree_narrow_the_interval_and_tags_that_do_not_get_a_warning(result):
    agreeing, conflicting = (vitreus.catch_at_age(**GIVEN, **TAGS, reporting_rate=rate) for rate in (0.55, 0.9))
    assert row(agreeing, "ssb", year=2011)["se"] < row(result, "ssb", year=2011)["se"]
    assert "tags_conflict" in codes(conflicting) - codes(agreeing)
    assert agreeing.tag_conflict.set_index("component")["change"]["tags"] < 0


def test_a_typo_in_one_years_effort_or_weights_is_named():
    catch, biology = pd.read_csv(GIVEN["catch"]), pd.read_csv(GIVEN["biology"])
    catch.loc[(catch["fleet"] == "anglers") & (catch["year"] == 2011), "effort"] //= 10
    biology.loc[biology["year"] == 1990, "weight_kg"] *= 1000
    notes = declaration_of(vitreus.catch_at_age).prepare(GIVEN | {"catch": catch, "biology": biology}).plan.notes
    [text] = [note.message for note in notes.items if note.code == "value_suspect"]
    assert "mean weight in 1990 is 1,000 times" in text
    assert "anglers' catch for each unit of effort in 2011" in text
