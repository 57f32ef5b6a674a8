"""`brownie` on fish simulated one at a time, with each thing that a programme records, and with all of them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import codes, message, row, value, warned
from reports import report_text
from scipy import optimize, stats
from tagging_programme import Programme, as_counts, double_tags, follow

import vitreus
from vitreus.core.results.estimates import pick

LAKE = Programme(("Lake",), range(2011, 2017), tagged=20_000, movement=[[1, 0]], fidelity=[1], kept=0.25)
BY_YEAR = np.array([0.5, 0.7, 0.4, 0.6, 0.8, 0.55])[:, None, None]
TWO = {"fisheries": ("nets", "sport"), "kept": [0.1, 0.15], "reporting": [0.3, 0.7]}
SHED = {"initial_retention": 0.85, "tag_loss": 0.12}
LET_GO = {"released": 0.2, "release_mortality": 0.25, "fate_unknown": 0.05}
BLOCKS = [0.2, 0.2, 0.2, 0.45, 0.45, 0.45]
KNOWN = {"reporting_rate": 0.6}

# What differs in the truth, the options that say so, and the estimates that should follow.
FEATURES = {
    "fates": (LET_GO, KNOWN | {"release_mortality": 0.25}, {"release_rate": 0.2, "survival": np.exp(-0.6)}),
    "rewards": ({"rewarded": 0.2}, {}, {"reporting_rate": 0.6}),
    "reporting by year": (
        {"rewarded": 0.3, "reporting": BY_YEAR},
        {"reporting_by": "year"},
        {"reporting_rate": BY_YEAR},
    ),
    "reporting by fishery": (TWO | {"rewarded": 0.3}, {"reporting_by": "fishery"}, {"reporting_rate": [0.3, 0.7]}),
    "a prior for each fishery": (
        TWO,
        {
            "reporting_by": "fishery",
            "reporting_prior": {"Sport": {"mean": 0.7, "sd": 0.005}, "nets": {"mean": 0.3, "sd": 0.005}},
        },
        {},
    ),
    "known initial loss": ({"initial_retention": 0.8}, KNOWN | {"initial_retention": 0.8}, {}),
    "uncertain initial loss": (
        {"initial_retention": 0.8},
        KNOWN | {"initial_retention": {"mean": 0.8, "sd": 0.01}},
        {},
    ),
    "double tags": (SHED, KNOWN, SHED | {"survival": np.exp(-0.55)}),
    "blocks": ({"natural": BLOCKS}, KNOWN | {"natural_mortality_blocks": 2014}, {"natural_mortality": [0.2, 0.45]}),
    "known blocks": ({"natural": BLOCKS}, KNOWN | {"natural_mortality": {2011: 0.2, 2014: 0.45}}, {}),
    "mixing year": ({"unmixed": 2}, KNOWN | {"mixing_year": True}, {"first_year_fishing_mortality": 0.5}),
    "all together": (
        TWO | SHED | LET_GO | {"released": [0, 0.2], "rewarded": 0.3, "natural": BLOCKS, "unmixed": 0.5},
        {
            "reporting_by": "fishery",
            "release_mortality": 0.25,
            "natural_mortality": {"mean": 0.3, "sd": 0.2},
            "natural_mortality_blocks": [2014],
            "mixing_year": True,
        },
        SHED | {"reporting_rate": [0.3, 0.7], "release_rate": 0.2, "natural_mortality": [0.2, 0.45]},
    ),
}


def tables_of(seed=1, **changes):
    tables = follow(replace(LAKE, **changes), np.random.default_rng(seed), double_tagged=20_000)
    return (*as_counts(tables), None, tables["double_tags"] if "tag_loss" in changes else None)


def instantaneous(*tables, **options):
    return vitreus.brownie(*tables, **{"model": "instantaneous", "recovery_by": "none"} | options)


def holds(result, truth):
    for name, true in truth.items():
        rows, true = pick(result.estimates, name), np.ravel(true)
        assert len(rows) >= len(true), name
        assert (np.abs(rows["estimate"] - true) < 3.5 * rows["se"]).all(), rows
        assert (rows["se"] < 0.1 * true).all(), rows


@pytest.mark.parametrize("feature", FEATURES)
def test_the_truth_is_recovered(feature):
    changes, options, truth = FEATURES[feature]
    tables = tables_of(**changes)
    result = instantaneous(*tables, **options)
    holds(result, {"fishing_mortality": 0.25} | truth)
    assert set(warned(result)) <= {"untagged_fisheries"}
    if "natural" not in changes:
        dying = 0.55 + 0.05 * ("released" in changes)
        truth = {"survival": np.exp(-dying), "exploitation": 0.25 / dying * -np.expm1(-dying)}
        holds(result, truth | {"natural_mortality": 0.3})
        holds(vitreus.brownie(*tables, survival_by="none", recovery_by="none", **options), truth)


def test_reporting_differs_with_the_site_of_capture():
    releases, recoveries, *_ = tables_of(**TWO, rewarded=0.3)
    recoveries = recoveries.assign(recovery_site=recoveries["fishery"]).drop(columns="fishery")
    priors = {"nets": {"mean": 0.3, "sd": 0.1}}
    result = instantaneous(releases, recoveries, reporting_prior=priors)
    assert list(pick(result.estimates, "reporting_rate")["site"]) == ["nets", "sport"]
    holds(result, {"fishing_mortality": 0.25, "reporting_rate": [0.3, 0.7]})


def test_yearly_rates_with_a_mixing_year_begin_in_the_second_year():
    tables = tables_of(kept=BY_YEAR / 2, released=0.1, unmixed=1.5)
    result = instantaneous(*tables, **KNOWN, recovery_by="year", mixing_year=True, release_mortality=0)
    assert list(pick(result.estimates, "fishing_mortality")["year"]) == list(range(2012, 2017))
    holds(result, {"fishing_mortality": BY_YEAR[1:] / 2, "first_year_fishing_mortality": 0.75 * BY_YEAR})
    assert "not_identified" not in codes(result)


def test_intervals_and_the_test_of_fit_keep_their_levels_with_everything_recorded():
    rng, lake = np.random.default_rng(1), replace(LAKE, **SHED, **LET_GO, rewarded=0.3, tagged=42_000)
    tables = follow(lake, rng)
    tables["releases"]["run"] = tables["releases"]["tag"] % 60
    double = pd.concat(double_tags(lake, 600, rng).assign(run=run) for run in range(60))
    result = instantaneous(*as_counts(tables), None, double, release_mortality=0.25, by="run")
    truth = SHED | {"fishing_mortality": 0.25, "release_rate": 0.2, "natural_mortality": 0.3, "reporting_rate": 0.6}
    for name, true in truth.items():
        rows = pick(result.estimates, name)
        assert ((rows["lower"] < true) & (true < rows["upper"])).mean() >= 0.88, name
        assert rows["estimate"].std() == pytest.approx(rows["se"].mean(), rel=0.2), name
    assert (result.models["p"] < 0.05).mean() <= 0.1
    assert result.models["c_hat"].mean() == pytest.approx(1, abs=0.08)


def test_the_fit_is_the_maximum_of_jiangs_likelihood_written_out():
    releases, recoveries, *_ = tables_of(tagged=800, released=0.2, rewarded=0.3)
    seen = recoveries.set_index(["reward", "release_year", "recovery_year", "fate"])["recovered"].to_dict()

    def log_likelihood(rates):
        kept, let_go, natural, reporting = rates
        total, found = kept + let_go + natural, 0
        for _, first, reward, tagged in releases.itertuples(index=False):
            cells = {
                (reward, first, year, fate): np.exp(-total * (year - first)) * rate * (1 if reward else reporting)
                for year in range(first, 2017)
                for fate, rate in (("kept", kept), ("released", let_go))
            }
            chances = np.array(list(cells.values())) * (1 - np.exp(-total)) / total
            counts = [seen.get(cell, 0) for cell in cells]
            found += np.r_[counts, tagged - sum(counts)] @ np.log(np.r_[chances, 1 - chances.sum()])
        return found

    best = optimize.minimize(lambda x: -log_likelihood(x), [0.25, 0.2, 0.3, 0.6], method="Nelder-Mead", tol=1e-7).x
    result = instantaneous(releases, recoveries, release_mortality=0.1)
    names = ["fishing_mortality", "release_rate", "natural_mortality", "reporting_rate"]
    assert [value(result, name) for name in names] == pytest.approx(best, rel=1e-4)
    assert value(result, "survival") == pytest.approx(np.exp(-best @ [1, 0.1, 1, 0]), rel=1e-4)


@pytest.mark.parametrize("model", ["brownie", "instantaneous"])
def test_with_a_sharp_prior_it_is_the_plain_model_and_a_wide_one_widens_the_interval(model):
    tables = tables_of(tagged=2000)
    plain = vitreus.brownie(*tables, model=model, tag_retention=0.9, **KNOWN)
    sharp, wide = (
        vitreus.brownie(*tables, model=model, tag_retention=0.9, reporting_prior={"mean": 0.6, "sd": sd})
        for sd in (1e-4, 0.06)
    )
    ours = sharp.estimates[sharp.estimates["parameter"] != "reporting_rate"]
    both = plain.estimates.merge(ours, on=["year", "parameter"], validate="1:1")
    assert len(both) == len(plain.estimates)
    np.testing.assert_allclose(both["estimate_x"], both["estimate_y"], rtol=1e-4)
    np.testing.assert_allclose(both["se_x"], both["se_y"], rtol=0.03)
    assert sharp.models["c_hat"][0] == pytest.approx(plain.models["c_hat"][0], rel=1e-3)
    narrow, broad = (row(each, "exploitation", year=2013) for each in (plain, wide))
    assert broad["se"] == pytest.approx(np.hypot(narrow["se"], 0.1 * narrow["estimate"]), rel=0.05)


def test_models_are_averaged_by_qaicc_with_unconditional_errors():
    releases, recoveries, *_ = tables_of(tagged=300, kept=BY_YEAR / 3, seed=3)
    # Counting every fish three times gives returns that scatter three times too much.
    tables = (
        releases.assign(released=3 * releases["released"]),
        recoveries.assign(recovered=3 * recoveries["recovered"]),
    )
    choices = {"survival_by": ["year", "none"], "recovery_by": ["year", "none"]}
    apart, result = (vitreus.brownie(*tables, **choices, average=average) for average in (False, True))
    models = apart.models.set_index(list(choices))
    c_hat, k = models["c_hat"]["year", "year"], models["k"]
    qaicc = -2 * models["log_likelihood"] / c_hat + 2 * k + 2 * k * (k + 1) / (5400 - k - 1)
    weights = np.exp((qaicc.min() - qaicc) / 2) / np.exp((qaicc.min() - qaicc) / 2).sum()
    assert c_hat > 1.5
    assert weights.max() < 0.95
    each = pick(apart.all_estimates, "survival")
    each = each[each["year"].fillna(2013) == 2013].set_index(list(choices))
    mean = (weights * each["estimate"]).sum()
    se = np.sqrt((weights * (c_hat * each["se"] ** 2 + (each["estimate"] - mean) ** 2)).sum())
    assert row(result, "survival", year=2013)[["estimate", "se"]].tolist() == pytest.approx([mean, se])
    assert f"{c_hat:.2f}" in message(result, "intervals_widened") + message(result, "poor_fit")
    assert "averages of 4 models" in report_text(result)


def test_released_fish_are_not_counted_as_killed():
    """Tags are taken at 0.25 a year, and half of those fish are let go."""
    tables = follow(replace(LAKE, tagged=300, kept=0.125, released=0.125, reporting=1), np.random.default_rng(1))
    fish = tables["releases"][["tag", "year"]], tables["recoveries"][["tag", "year", "fate"]]
    result = instantaneous(*fish, reporting_rate=1)
    assert value(result, "fishing_mortality") == pytest.approx(0.125, abs=0.02)
    assert "release_mortality" in message(result, "no_release_mortality")
    assert "survival too low" in message(vitreus.brownie(*fish), "fates_unused")


def test_reward_tags_are_not_pooled_with_standard_ones():
    tables = follow(replace(LAKE, tagged=3000, rewarded=0.5, reporting=0.5), np.random.default_rng(1))
    fish = tables["releases"][["tag", "year", "reward"]], tables["recoveries"][["tag", "year"]]
    right, wrong = (instantaneous(*fish, reporting_rate=rate) for rate in (0.5, 0.9))
    assert value(right, "fishing_mortality") == value(wrong, "fishing_mortality") == pytest.approx(0.25, abs=0.025)
    assert value(right, "reporting_rate") == pytest.approx(0.5, abs=0.06)
    assert "reporting_estimated" in set(warned(wrong)) - set(warned(right))


def test_double_tags_alone_give_the_textbook_retention():
    """At one time, the share retained is 2·both / (2·both + one)."""
    double = pd.DataFrame({"years at liberty": [2], "both": [300], "one": [200]})
    result = instantaneous(*tables_of(tagged=500)[:3], double, **KNOWN, initial_retention=1)
    assert value(result, "tag_loss") == pytest.approx(-np.log(0.75) / 2, rel=1e-4)
    both = stats.binom(500, 0.6)
    assert row(result, "tag_loss")["se"] == pytest.approx(both.std() / 500 / (2 * 0.6 * 1.6), rel=1e-3)
