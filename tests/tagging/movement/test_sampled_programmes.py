"""Sampled fits of what programmes record, and what `quota` and `harvest` take from them."""

import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import EXAMPLES, codes, message, row, value, warned
from reports import report_text
from tagging_programme import EXAMPLE, example_tables

import vitreus
from vitreus.core.results.estimates import pick
from vitreus.inference.comparison import stacking_weights
from vitreus.tagging.movement.model.averaging import stacked

FOLDER = EXAMPLES / "tagging-programme"
SITES = FOLDER / "simulated-sites.csv"
SHORT = {"chains": 2, "draws": 250, "warmup": 150}


@pytest.fixture(scope="module")
def tables():
    return example_tables(np.random.default_rng(1))


@pytest.fixture(scope="module")
def given(tables):
    """The example's section, with its homing from a `live_recapture` result and no word on what that counts."""
    section = tomllib.loads((FOLDER / "study.toml").read_text("utf-8"))["tags"]
    section = {name: pd.read_csv(FOLDER / own) if str(own).endswith(".csv") else own for name, own in section.items()}
    netted = vitreus.live_recapture(pd.concat([tables["releases"].drop(columns="reward"), tables["recaptures"]]))
    pd.testing.assert_frame_equal(netted.homing[list(section["homing"])], section["homing"], check_dtype=False, atol=1)
    del section["title"], section["analysis"], section["homing_counts"]
    return section | SHORT | {"homing": netted}


@pytest.fixture(scope="module")
def fit(given):
    return vitreus.movement(**given)


def test_the_example_recovers_the_truth_that_made_it(fit):
    truth = {
        "movement": EXAMPLE.movement,
        "fidelity": EXAMPLE.fidelity,
        "fishing_mortality": EXAMPLE.kept,
        "release_rate": EXAMPLE.released,
        "survival": np.exp(-np.array(EXAMPLE.kept) - 0.1 * np.array(EXAMPLE.released) - 0.3),
        "reporting_rate": 0.55,
        "natural_mortality": 0.3,
        "initial_retention": 0.95,
        "tag_loss": 0.1,
    }
    for name, true in truth.items():
        rows = pick(fit.estimates, name)
        assert (np.abs(rows["estimate"] - np.ravel(true)) < 3 * rows["se"]).all(), rows
        assert rows["se"].max() < 0.09, rows
    assert set(warned(fit)) <= {"not_converged", "divergences"}
    assert "only the fish that are kept" in report_text(fit)


def one_year(fit, **options):
    """The share of each site's summer fish that die of angling, in each of the fit's draws."""
    result = vitreus.harvest(SITES, fit, spearing=0, years=1, replicates=500, process_sd=0, mixing=False, **options)
    return result, np.sort(result.draws["area_exploitation"].transpose(..., "replicate").to_numpy().reshape(3, 500))


def baranov(fishing, natural):
    caught = fishing / (fishing + natural) * (1 - np.exp(-fishing - natural))
    return np.sort(caught.transpose("site", ...).to_numpy().reshape(3, 500))


def test_harvest_counts_deaths_after_release_and_takes_each_draws_natural_mortality(fit, tmp_path):
    vitreus.save(replace(fit, figures={}), tmp_path / "tags")
    result, caught = one_year(vitreus.load(tmp_path / "tags"))
    deaths = fit.draws["fishing_mortality"] + 0.1 * fit.draws["release_rate"]
    np.testing.assert_allclose(caught, baranov(deaths, fit.draws["natural_mortality"]), rtol=1e-5)
    np.testing.assert_allclose(one_year(fit, natural_mortality=0.5)[1], baranov(deaths, 0.5), rtol=1e-5)
    assert {"release_deaths", "outside_exploitation_assumed"} <= codes(result)
    assert "release_deaths" in warned(one_year(fit, angling=0.2)[0])


def test_harvest_takes_the_latest_natural_mortality_and_no_year_before_tags_had_mixed(fit):
    draws = fit.draws.drop_vars("release_rate")
    fishing, natural = draws["fishing_mortality"], draws["natural_mortality"]
    draws["fishing_mortality"] = fishing * xr.where(draws["year"] == 2019, 10, 1)
    draws["natural_mortality"] = natural * xr.DataArray([1, 2], {"block": [2019, 2021]})
    _, caught = one_year(replace(fit, draws=draws.assign_attrs(first_mixed_year=2020)))
    np.testing.assert_allclose(caught, baranov(fishing, 2 * natural), rtol=1e-5)


def test_quotas_say_how_many_more_die_after_release(fit):
    quotas = vitreus.quota(SITES, fit, season=2024, replicates=4000, outside_exploitation=0.15)
    ratio = 10 * value(fit, "release_rate", site="Heron Lake") / value(fit, "fishing_mortality", site="Heron Lake")
    assert f"{ratio:.0f} at Heron Lake" in message(quotas, "release_deaths")
    assert "no_fish_outside" not in codes(quotas)


def test_live_recaptures_come_by_a_link_as_counts_of_all_fish(fit, given, tables):
    """Of the Loon Lake fish recaptured 86% are at home, but most of those never left."""
    assert row(fit, "fidelity", site="Loon Lake")["upper"] < 0.8
    siteless = vitreus.live_recapture(pd.concat([tables["releases"][-2000:], tables["recaptures"]])[["tag", "year"]])
    with pytest.raises(vitreus.InputError, match="does not say where fish were recaptured"):
        vitreus.movement(**given | {"homing": siteless})


def test_mullett_lakes_live_recaptures_are_not_those_of_fish_that_left(waterway_fit):
    assert "at Mullett Lake (against 12 of 21 seen)" in message(waterway_fit, "homing_misfit")


def test_each_group_is_the_fit_of_its_own_fish_and_sets_no_quota(fit, given, tmp_path):
    releases, recoveries = given["releases"], given["recoveries"]
    tagged = [
        releases.assign(sex="M"),
        releases.assign(sex="F", released=2 * releases["released"]),
    ]
    tables = {"releases": pd.concat(tagged), "recoveries": pd.concat(recoveries.assign(sex=sex) for sex in "MF")}
    result = vitreus.movement(**given | tables | {"draws": 30, "warmup": 50}, by="sex")
    for sex, share in (("male", 1), ("female", 0.5)):
        found = value(result, "fishing_mortality", site="Heron Lake", sex=sex)
        assert found == pytest.approx(share * value(fit, "fishing_mortality", site="Heron Lake"), rel=0.15)
        assert result.draws["fishing_mortality"].sel(group=sex, site="Heron Lake").mean() == pytest.approx(found)
    assert "Females: Tag returns show" in report_text(result)
    vitreus.save(replace(result, figures={}), tmp_path / "tags")
    with pytest.raises(vitreus.InputError, match="The movement fit is by sex"):
        vitreus.quota(SITES, vitreus.load(tmp_path / "tags"))


def test_stacking_finds_the_mixture_that_made_the_data():
    rng = np.random.default_rng(1)
    values = rng.normal(np.where(rng.random(20_000) < 0.3, -1, 1))
    weights = stacking_weights(-((values - np.array([[-1], [1], [6]])) ** 2) / 2)
    assert weights == pytest.approx([0.3, 0.7, 0], abs=0.015)


def test_a_mixture_of_unlike_models_keeps_each_ones_rates_for_harvest(fit):
    years = fit.draws["year"]
    steady = fit.draws.drop_vars(["typical_movement", "movement_sd"])
    steady["fishing_mortality"] = steady["fishing_mortality"] * xr.ones_like(years) * 2
    yearly = xr.Dataset({"movement": fit.draws["movement"] * xr.ones_like(years)})
    draws, _ = stacked([fit.draws, steady], [yearly, yearly], [125, 50])
    first, second = draws.isel(draw=slice(125)), draws.isel(draw=slice(125, None))
    np.testing.assert_array_equal(first["fishing_mortality"].sel(year=2021), fit.draws["fishing_mortality"][:, ::2])
    np.testing.assert_array_equal(
        second["fishing_mortality"].sel(year=2021), 2 * fit.draws["fishing_mortality"][:, ::5]
    )
    np.testing.assert_array_equal(second["typical_movement"], fit.draws["movement"][:, ::5])
    assert first["movement_sd"].all()
    assert not second["movement_sd"].any()
    assert "yearly_rates" in codes(one_year(replace(fit, draws=draws))[0])
