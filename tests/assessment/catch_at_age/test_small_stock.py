"""Records with no error give back the stock that made them, in every format."""

import re

import numpy as np
import pandas as pd
import pytest
import stocks
from helpers import codes, message, row, value
from reports import report_text
from stocks import MATURITY, NATURAL, WEIGHT

import vitreus
from vitreus.biology.cohorts import next_year, numbers_at_age
from vitreus.core.results.estimates import pick
from vitreus.inference import optimiser

TRUE = stocks.stock()
TABLES = stocks.tables(TRUE)


def series(result, name, **keys):
    return pick(result.estimates, name, **keys)["estimate"].to_numpy()


@pytest.fixture(scope="module")
def exact():
    return vitreus.catch_at_age(**TABLES, profile=["recruitment", "natural_mortality"], retrospective=2)


def test_numbers_at_age_equal_stepping_year_by_year():
    total = TRUE.fishing + NATURAL
    closed = numbers_at_age(np.log(TRUE.numbers[:, 0]), np.log(TRUE.numbers[0, 1:]), total)
    np.testing.assert_allclose(closed, TRUE.numbers, rtol=1e-12)
    np.testing.assert_allclose(next_year(closed[:-1], total[:-1], closed[1:, 0]), closed[1:], rtol=1e-12)


def test_tables(exact):
    assert series(exact, "ssb") == pytest.approx(0.5 * TRUE.numbers @ (WEIGHT * MATURITY), rel=1e-3)
    assert series(exact, "fishing_mortality") == pytest.approx(TRUE.fishing[:, 3], rel=1e-3)
    assert series(exact, "exploitation") == pytest.approx(TRUE.catch[:, 3] / TRUE.numbers[:, 3], rel=1e-3)
    assert series(exact, "selectivity", fleet="trawl") == pytest.approx(stocks.SURVEY_SELECTIVITY, rel=1e-3)
    assert series(exact, "catchability") == pytest.approx(1e-3, rel=1e-3)
    assert exact.mohns_rho["rho"].abs().max() < 1e-3
    assert exact.warnings == []


def test_units_that_nothing_names_are_not_guessed(exact):
    assert "biomass is in their own units of weight times numbers" in exact.findings[0].text
    assert "Spawning biomass (weight × numbers)" in report_text(exact)
    assert 'weight_unit = "kg" and number_unit = "fish"' in message(exact, "units_unnamed")


def test_naming_the_units_changes_no_number_and_kilograms_can_be_shown_as_pounds(exact):
    result = vitreus.catch_at_age(**TABLES, weight_unit="kg", number_unit="fish", units="us")
    pd.testing.assert_frame_equal(result.estimates, exact.estimates)
    shown = re.search(r"biomass was ([\d,]+) lb", result.findings[0].text)[1]
    assert float(shown.replace(",", "")) == pytest.approx(series(exact, "ssb")[-1] / 0.45359237, rel=0.03)
    assert f"2015 | {shown} (" in report_text(result)
    assert "kg" not in report_text(result)
    axis = result.figures["stock"].draw().axes[0].yaxis
    assert (axis.get_label_text(), axis.get_major_formatter()(453.59237, 0)) == ("Spawning biomass (lb)", "1,000")


def test_the_profile_rises_as_the_standard_error_says(exact):
    total = exact.profile[exact.profile["component"] == "total"]
    assert (total.loc[total.groupby("over")["change"].idxmin(), "multiple"] == 1).all()
    near = total[total["over"] == "recruitment"].iloc[[4, 6]]
    level = np.log(exact.draws["recruitment"]).mean("year").std().item()
    assert near["change"].mean() == pytest.approx((np.log(near["multiple"].iloc[1]) / level) ** 2 / 2, rel=0.15)


def test_reference_points_against_following_one_recruit(exact):
    def per_recruit(level):
        alive, spawners, catch = 1.0, 0.0, 0.0
        for age in np.minimum(np.arange(300), 5):
            fishing = level * stocks.SELECTIVITY[age]
            spawners += alive * WEIGHT[age] * MATURITY[age]
            catch += alive * WEIGHT[age] * fishing / (fishing + NATURAL) * (1 - np.exp(-fishing - NATURAL))
            alive *= np.exp(-fishing - NATURAL)
        return np.array([spawners, catch])

    def slope(level):
        return (per_recruit(level + 1e-6) - per_recruit(level))[1] / 1e-6

    assert [per_recruit(value(exact, name))[0] / per_recruit(0)[0] for name in ("f35", "f40")] == pytest.approx(
        [0.35, 0.4], rel=1e-3
    )
    assert [slope(value(exact, name)) / slope(0) for name in ("f01", "fmax")] == pytest.approx([0.1, 0], abs=1e-3)


def test_shuffled_rows_change_nothing(exact):
    shuffled = vitreus.catch_at_age(**{name: table.sample(frac=1, random_state=1) for name, table in TABLES.items()})
    pd.testing.assert_frame_equal(shuffled.estimates, exact.estimates, rtol=1e-6)


def test_a_closed_year_missing_years_and_catch_in_weight():
    true = stocks.stock(closed=[2006])
    tables = stocks.tables(true)
    tables["catch"]["catch"] = true.catch @ WEIGHT
    tables["surveys"], tables["ages"] = tables["surveys"].drop([0, 7]), tables["ages"][tables["ages"]["year"] != 2010]
    result = vitreus.catch_at_age(**tables, fleets={"Nets": {"catch_in": "weight"}})
    assert list(row(result, "fishing_mortality", year=2006)["estimate":]) == pytest.approx([0] * 4)
    assert series(result, "abundance") == pytest.approx(true.numbers.sum(axis=1), rel=1e-3)


def test_an_asap_file(tmp_path):
    (tmp_path / "stock.dat").write_text(stocks.asap_text(TRUE))
    (tmp_path / "study.toml").write_text('[catch_at_age]\nasap = "stock.dat"\n')
    result = vitreus.run(tmp_path / "study.toml", tmp_path / "out")["catch_at_age"]
    spawners = TRUE.numbers * np.exp(-0.25 * (TRUE.fishing + NATURAL))
    assert series(result, "ssb") == pytest.approx(spawners @ (2 * WEIGHT * MATURITY), rel=5e-3)
    assert list(result.residuals.groupby("fleet").size()) == [15, 14]
    assert "asap_passed_over" in codes(result)
    pd.testing.assert_frame_equal(vitreus.load(tmp_path / "out").estimates, result.estimates)


def test_a_lowestoft_folder(tmp_path):
    stocks.write_lowestoft(TRUE, tmp_path)
    result = vitreus.catch_at_age(lowestoft=tmp_path, fleets={"trawl": {"catch_sd": 0.2}})
    spawners = TRUE.numbers * np.exp(-0.2 * TRUE.fishing - 0.5 * NATURAL)
    assert series(result, "ssb") == pytest.approx(spawners @ (WEIGHT * MATURITY), rel=2e-3)


def test_dic_picks_the_true_natural_mortality_and_nuts_agrees_with_the_hessian(exact):
    result = vitreus.catch_at_age(**TABLES, natural_mortality={"high": 0.9, "true": "M"}, intervals="nuts", chains=2)
    assert list(result.models["natural_mortality"]) == ["true", "high"]
    sampled, delta = (pick(each.estimates, "ssb") for each in (result, exact))
    assert sampled["r_hat"].max() < 1.02
    np.testing.assert_allclose(sampled["se"], delta["se"], rtol=0.25)


def test_a_fit_that_has_not_converged_says_so_first_in_every_output(monkeypatch, tmp_path):
    real = optimiser.Problem.minimise
    monkeypatch.setattr(optimiser.Problem, "minimise", lambda *given, **_: real(*given, steps=1))
    result = vitreus.catch_at_age(**TABLES)
    assert result.remarks[0].code == "not_converged"
    assert "for recruitment in" in result.remarks[0].message or "nets' " in result.remarks[0].message
    assert result.findings[0].text.startswith("The fit is not sound")
    assert repr(result).startswith("Warning: The fit has not converged")
    report = (vitreus.save(result, tmp_path).parent / "report.html").read_text("utf-8")
    assert report.index("Do not use these numbers yet") < report.index('id="findings"')


def test_records_that_cannot_fix_the_stocks_size_say_so_first():
    result = vitreus.catch_at_age(**TABLES, weights={"trawl_index": 0, "trawl_ages": 0, "nets_ages": 1e-4})
    assert result.remarks[0].code == "hessian_not_positive_definite"
    assert "At fault: " in message(result, "hessian_not_positive_definite")
    assert not result["fit"]["positive_definite"][0]


def test_a_year_class_that_no_record_shows_gets_a_note_and_the_fit_goes_on():
    ages = TABLES["ages"]
    unseen = ages["age"] - (ages["year"] - ages["year"].min()) == ages["age"].min() + 1
    rare = ages.rename(columns={"proportion": "count"}).assign(count=1000 * ages["proportion"].where(~unseen, 0))
    result = vitreus.catch_at_age(**TABLES | {"ages": rare})
    assert "not_identified" in codes(result)
    assert result.tables["fit"]["converged"].all()


def test_a_change_of_selectivity_is_warned_of_until_it_has_a_block(monkeypatch):
    later = np.array([0.7, 1, 1, 0.6, 0.35, 0.35])
    monkeypatch.setattr(stocks, "SELECTIVITY", np.where(stocks.YEARS[:, None] < 2008, stocks.SELECTIVITY, later))
    given = stocks.tables(stocks.stock())
    assert "for nets" in message(vitreus.catch_at_age(**given), "selectivity_drifts")
    assert "selectivity_drifts" not in codes(vitreus.catch_at_age(**given, fleets={"nets": {"blocks": [2008]}}))
