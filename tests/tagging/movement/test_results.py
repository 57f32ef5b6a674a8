from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from helpers import PRIORS, WATERWAY, codes, message, row, value
from reports import report_text
from tagged_fish import Truth, as_tables, follow_each_fish

import vitreus
from vitreus.core.results.estimates import pick
from vitreus.tagging.options import reporting_shapes

TABLES = [pd.read_csv(WATERWAY / f"{name}.csv") for name in ("releases", "recoveries", "homing")]
FORMS = ["total_only", "none"]
SHORT = {"draws": 50, "chains": 2}


def test_the_defaults_converge_on_the_inland_waterway(waterway_fit):
    assert waterway_fit.estimates["r_hat"].max() <= 1.01
    assert waterway_fit.estimates["ess"].min() >= 400
    assert "not_converged" not in codes(waterway_fit)
    assert 0.05 < waterway_fit.models["chi_square_p"][0] < 0.95


def test_black_rivers_second_mode_near_zero_is_reached_in_herbsts_model():
    fit = vitreus.movement(*TABLES, **PRIORS, movement_by="site")
    assert row(fit, "fishing_mortality", site="Black River")["lower"] < 0.05
    assert "Black River" in message(fit, "few_returns")
    assert "not_converged" not in codes(fit)
    assert "constant_movement" in codes(vitreus.quota(WATERWAY / "sites.csv", fit, replicates=4000))


@pytest.fixture(scope="module")
def best_and_average():
    """Two models, ranked and then averaged. Each is sampled once."""
    fitting, fits = import_module("vitreus.tagging.movement.results.fitting"), {}
    fit_model, options = fitting.fit_model, {"movement_by": "site", "process_error": FORMS, "draws": 1500}

    def once(choice, *rest):
        form = choice["process_error"]
        return fits.get(form) or fits.setdefault(form, fit_model(choice, *rest))

    with pytest.MonkeyPatch.context() as patch, vitreus.workers(1):
        patch.setattr(fitting, "fit_model", once)
        return [vitreus.movement(*TABLES, **PRIORS, **options, average=average) for average in (False, True)]


def test_the_average_is_the_mixture_of_the_models_by_their_weights(best_and_average):
    _, result = best_and_average
    weights = result.models.set_index("process_error")["weight"]
    assert weights.sum() == pytest.approx(1)
    assert weights["total_only"] > weights["none"] > 0
    each = pick(result.all_estimates, "fishing_mortality", site="Burt Lake").set_index("process_error")["estimate"]
    assert value(result, "fishing_mortality", site="Burt Lake") == pytest.approx(weights @ each, abs=0.002)
    assert (result.draws["process_sd"] > 0).mean() == pytest.approx(weights["total_only"], abs=0.001)
    assert "an average of 2 models" in report_text(result)


def test_herbst_2015_table_1_1_ranks_the_process_error_model_at_dic_461(best_and_average):
    fit, _ = best_and_average
    assert list(fit.models["process_error"]) == FORMS
    assert fit.models["dic"][0] == pytest.approx(461.3, abs=4)
    assert fit.models["elpd_loo"][0] > fit.models["elpd_loo"][1]
    best = fit.all_estimates[fit.all_estimates["process_error"] == "total_only"]
    np.testing.assert_array_equal(best["estimate"], fit.estimates["estimate"])
    assert "the best has random variation in total mortality only. The next, with no random" in fit.findings[0].text
    assert "total_only" not in report_text(fit)


def test_truth_is_recovered_with_more_sites_and_years_a_site_never_tagged_and_a_skipped_cohort():
    rng = np.random.default_rng(11)
    names = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir"]
    released = np.full((5, 6), 2500)
    released[:, 5] = released[2, 1] = 0
    movement = 0.5 * np.eye(6) + 0.5 * rng.dirichlet(np.full(6, 2.0), 6)
    fishing, fidelity = rng.uniform(0.15, 0.4, 6), rng.uniform(0.5, 0.9, 6)
    truth = Truth(released, movement[None], fidelity, np.tile(fishing, (5, 1)), other_losses=0.4, reporting=0.7)
    returned = rng.binomial(150, fidelity)
    homing = pd.DataFrame({"site": names, "returned": returned, "strayed": 150 - returned})[:5]

    fit = vitreus.movement(
        *as_tables(released, follow_each_fish(truth, rng), names, 2001),
        homing,
        reporting_prior={"mean": 0.7, "sd": 0.02},
        tag_loss=0.1,
        process_error="none",
        draws=600,
        warmup=500,
    )

    for parameter, true in (("movement", movement[:5]), ("fishing_mortality", fishing), ("fidelity", fidelity[:5])):
        rows = pick(fit.estimates, parameter)[: true.size]
        assert (np.abs(rows["estimate"] - true.ravel()) < 3.5 * rows["se"]).all(), parameter
        assert rows["estimate"].sub(true.ravel()).abs().median() < 0.05, parameter
    assert "No fish were tagged at Fir" in message(fit, "not_identified")
    assert len(fit.cohorts) == 24


def test_shuffled_rows_change_nothing():
    shuffled = [table.sample(frac=1, random_state=3) for table in TABLES]
    first, second = (vitreus.movement(*tables, **PRIORS, **SHORT) for tables in (TABLES, shuffled))
    pd.testing.assert_frame_equal(first.estimates, second.estimates, check_exact=True)


def test_the_number_of_workers_changes_nothing_and_the_seed_does():
    def fit(jobs, seed):
        with vitreus.workers(jobs):
            return vitreus.movement(*TABLES, **PRIORS, **SHORT, seed=seed).draws

    assert fit(1, 5).equals(fit(4, 5))
    assert not fit(1, 5).equals(fit(1, 6))


def test_a_fit_that_has_not_converged_samples_on_unless_its_draws_were_set(monkeypatch):
    analysis = import_module("vitreus.tagging.movement.analysis")
    monkeypatch.setattr(analysis, "_DRAWS", 40)
    monkeypatch.setattr(analysis, "_MOST_DRAWS", 100)
    capped, asked = (vitreus.movement(*TABLES, **PRIORS, chains=2, draws=draws) for draws in (None, 100))
    assert capped.draws.equals(asked.draws)
    assert "after 40 draws a chain, so it went on to 100" in message(capped, "sampled_longer")
    assert "not_converged" in codes(capped) & codes(asked)
    assert "sampled_longer" not in codes(asked)

    monkeypatch.setattr(analysis, "_DRAWS", 125)
    monkeypatch.setattr(analysis, "_MOST_DRAWS", 16_000)
    enough = vitreus.movement(*TABLES, **PRIORS)
    assert "not_converged" not in codes(enough)
    assert enough.draws.sizes["draw"] in (250, 500, 1000, 2000, 4000, 8000)


def test_a_study_too_large_for_yearly_movement_is_still_fitted_with_a_warning(monkeypatch):
    monkeypatch.setattr("vitreus.core.limits.ARRAY_VALUES", 10_000)
    plan = vitreus.movement.declaration.prepare(
        dict(zip(("releases", "recoveries"), TABLES, strict=False)) | PRIORS | SHORT
    ).plan
    assert [note.code for note in plan.notes.items if note.level == "warning"] == ["constant_movement"]


@pytest.mark.parametrize(
    ("outside", "wanted"),
    [
        ({"Burt Lake": {"mean": 1, "sd": 0.01}}, "At Burt Lake: A share of 1 leaves no fish in the listed sites"),
        ({"mean": 20, "sd": 3}, "At every site: .* such as 0.2 for 20%"),
        ({"Burt Lake": 0.2}, "At Burt Lake: Write it like"),
        ({"Burt Lake": {"mean": 0.2}}, "Give 'sd' as a number"),
        ({"mean": 0.2, "sd": 0.5}, "too wide"),
        ({"Burt": {"mean": 0.2, "sd": 0.03}}, "Did you mean 'Burt Lake'"),
    ],
)
def test_impossible_shares_outside_are_refused(outside, wanted):
    with pytest.raises(vitreus.InputError, match=wanted):
        vitreus.movement(*TABLES, **PRIORS, outside=outside)


def test_a_short_run_says_first_that_it_has_not_converged():
    with pytest.warns(vitreus.DoubtfulResult) as warned:
        fit = vitreus.movement(*TABLES, **PRIORS, **SHORT)
    assert fit.notes["code"][0] == "not_converged"
    assert "has not converged" in str(warned[0].message)
    assert repr(fit).startswith("Warning: The fit has not converged")
    assert "_" not in message(fit, "not_converged")


def test_one_row_a_fish_gives_the_same_fit_as_counts():
    releases, recoveries, homing = TABLES
    fish = releases.loc[releases.index.repeat(releases["released"])].reset_index(drop=True)
    fish = fish.assign(tag=[f"{n:06d}" for n in fish.index], date=[f"{year}-04-10" for year in fish["year"]])
    free = {cohort: list(rows["tag"]) for cohort, rows in fish.groupby(["site", "year"])}
    # Every other tag comes back through the ice, in the next calendar year.
    returns = [
        (free[home, released].pop(), site, f"{year}-07-01" if index % 2 else f"{year + 1}-02-15")
        for home, released, site, year, count in recoveries.itertuples(index=False)
        for index in range(count)
    ]
    by_fish = (fish[["tag", "site", "date"]], pd.DataFrame(returns, columns=["tag", "site", "date"]), homing)

    first = vitreus.movement(*by_fish, **PRIORS, **SHORT, season_start="04-01")
    pd.testing.assert_frame_equal(first.estimates, vitreus.movement(*TABLES, **PRIORS, **SHORT).estimates)


def test_the_host_programs_jax_settings_are_left_alone(waterway_fit):
    import jax

    assert value(waterway_fit, "reporting_rate") == pytest.approx(0.75, abs=0.05)
    assert jax.numpy.zeros(1).dtype == np.float32
    assert not jax.config.values["jax_compilation_cache_dir"]


def test_a_reporting_prior_from_moments_has_those_moments():
    from scipy.stats import beta

    assert beta(*reporting_shapes({"mean": 0.75, "sd": 0.04})).stats() == pytest.approx((0.75, 0.04**2))


def test_a_reporting_prior_from_reward_tags_matches_a_simulation_of_the_ratio():
    from scipy.stats import beta

    counts = {"standard_released": 5000, "standard_returned": 500, "reward_released": 2000, "reward_returned": 400}
    rng = np.random.default_rng(1)
    ratios = (rng.binomial(5000, 0.1, 50_000) / 5000) / (rng.binomial(2000, 0.2, 50_000) / 2000)
    prior = beta(*reporting_shapes(counts))
    assert (prior.mean(), prior.std()) == pytest.approx((0.5, ratios.std()), rel=0.02)


def test_tables_with_a_column_for_each_year_give_the_same_fit():
    releases, recoveries, homing = TABLES
    wide = (
        releases.pivot(index="site", columns="year", values="released"),
        recoveries.pivot(index=list(recoveries.columns[:3]), columns="recovery_year", values="recovered"),
    )
    first, second = (vitreus.movement(*tables, homing, **PRIORS, **SHORT) for tables in (wide, TABLES[:2]))
    pd.testing.assert_frame_equal(first.estimates, second.estimates)


def test_a_better_peak_that_the_chains_never_reach_is_found_and_can_be_sampled():
    def fit(staying, **options):
        released, movement = np.full((6, 2), 4000), np.array([[[staying, 1 - staying], [0.1, 0.9]]])
        truth = Truth(released, movement, np.full(2, 0.2), np.tile([0.02, 0.05], (6, 1)), 0.12, 0.4)
        returns = follow_each_fish(truth, np.random.default_rng(1))
        returns[0] = np.round(0.05 * returns[0])  # As if fish were tagged at the season's end.
        priors = {"reporting_prior": {"mean": 0.4, "sd": 0.05}, "fishing_prior": {"mean": 0.1, "sd": 0.5}}
        tables = as_tables(released, returns, ["Alder", "Birch"], 2001)
        options |= {"movement_by": "site", "process_error": "none"}
        return vitreus.movement(*tables, natural_mortality=0.12, draws=500, **priors, **options)

    nearest, best = fit(0.6), fit(0.6, solution="best")
    assert "not_converged" not in codes(nearest)
    assert 'solution = "best"' in message(nearest, "several_solutions")
    assert value(nearest, "movement", site="Birch", to_site="Birch") > 0.7
    assert value(best, "movement", site="Birch", to_site="Birch") < 0.1
    assert best.models["dic"][0] < nearest.models["dic"][0] - 50
    assert "several_solutions" not in codes(best) | codes(fit(0.9))
