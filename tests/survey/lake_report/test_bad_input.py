"""What is missing or mistyped neither stops the report nor bends a result."""

import numpy as np
import pandas as pd
import pytest
import saving
from helpers import codes, message, value, warned
from reports import report_text
from surveyed_lakes import fish_of, rows_of

import vitreus
from vitreus.core.results.estimates import pick

HERE = {"year": 2024, "gear": "Fyke", "species": "Walleye"}


def numbers(result, *parameters, **keys):
    return pd.concat(pick(result.estimates, name, **keys) for name in parameters)["estimate"].tolist()


@pytest.mark.parametrize("sets", ["none", "with no effort"])
def test_with_no_effort_there_is_no_cpue_and_the_rest_comes_out(tables, clean, sets):
    result = vitreus.lake_report(tables[0], None if sets == "none" else tables[1].drop(columns="effort"))
    assert not numbers(result, "cpue")
    assert numbers(result, "psd_q", "relative_weight") == pytest.approx(numbers(clean, "psd_q", "relative_weight"))
    assert (result.warnings, "no_effort" in codes(result)) == ([], True)
    assert "no catch rates" in report_text(result)


def test_unknown_species_codes_have_no_standards_and_the_rest_stands(tables, clean):
    fish, sets = tables
    coded = fish.assign(species=fish["species"].map({"Walleye": 334, "Bluegill": 314}))
    result = vitreus.lake_report(coded, sets)
    assert warned(result) == ["no_standard"]
    assert not numbers(result, "psd_q", "relative_weight")
    assert numbers(result, "mean_length", species="334") == numbers(clean, "mean_length", species="Walleye")
    assert numbers(vitreus.lake_report(coded, sets, species_codes="ontario"), "psd_q") == numbers(clean, "psd_q")


def test_a_species_with_three_fish_is_counted_and_no_more(tables, clean):
    fish, sets = tables
    three = fish.head(3).assign(species="Northern Pike", length=[500, 600, 700], weight=[800, 1400, 2300])
    result = vitreus.lake_report(pd.concat([fish, three]), sets)
    assert set(result.estimates.query("species == 'Northern Pike'")["parameter"]) == {"number", "cpue"}
    assert result.warnings == []
    assert "mean length for northern pike" in message(result, "too_few_fish")
    assert numbers(result, "psd_q", "cpue", species="Walleye") == numbers(clean, "psd_q", "cpue", species="Walleye")
    assert "Northern pike | 0 |" in report_text(result)


@pytest.mark.parametrize("weighed", [True, False])
@pytest.mark.parametrize("typed", [4120, 41.2, "41O", -412])
def test_one_mistyped_length_is_named_and_is_as_if_the_fish_had_not_been_measured(tables, typed, weighed):
    fish, sets = tables
    fish = (fish if weighed else fish.drop(columns="weight")).astype({"length": object})
    at = fish.query("year == 2024 and gear == 'Fyke' and species == 'Walleye' and 380 < length < 450").index[0]
    results = [
        vitreus.lake_report(fish.assign(length=fish["length"].mask(fish.index == at, each)), sets)
        for each in (typed, None)
    ]
    pd.testing.assert_frame_equal(*(each.estimates for each in results))
    assert results[0].summary["longest"].max() < 900
    [warning] = results[0].warnings
    assert f"row {at}" in warning.message


@pytest.mark.parametrize("times", [10, 1000])
def test_a_mistyped_weight_costs_only_that_fishs_condition(tables, clean, times):
    fish, sets = tables
    at = fish.query("year == 2024 and gear == 'Fyke' and species == 'Walleye'").index[0]
    result = vitreus.lake_report(fish.assign(weight=fish["weight"] * np.where(fish.index == at, times, 1)), sets)
    assert result.data_check["left_out_of"].tolist() == ["Condition"]
    assert numbers(result, "mean_length", "psd_q") == numbers(clean, "mean_length", "psd_q")
    assert value(result, "relative_weight", category="all", **HERE) == pytest.approx(95, abs=2)


def test_a_lone_large_fish_whose_weight_bears_it_out_is_kept():
    lengths = np.r_[np.linspace(150, 220, 40), 720]
    result = vitreus.lake_report(
        pd.DataFrame({"species": "Walleye", "length": lengths, "weight": 3.4e-6 * lengths**3.18})
    )
    assert value(result, "mean_length") == pytest.approx(lengths.mean())
    assert "data_check" not in result.tables


def test_a_year_with_effort_and_no_fish_sheet_is_not_zeros(tables, clean, tmp_path):
    fish, sets = tables
    path = tmp_path / "survey.xlsx"
    path.write_bytes(
        saving.xlsx({"2023": rows_of(fish.query("year == 2023").drop(columns="year")), "Sets": rows_of(sets)})
    )
    result = vitreus.lake_report(path)
    assert set(result.estimates["year"]) == {2023}
    assert numbers(result, "cpue") == pytest.approx(numbers(clean, "cpue", year=2023))
    assert warned(result) == ["year_without_catch"]
    assert "12 sets for 2024" in message(result, "year_without_catch")


def test_a_gear_whose_fish_are_missing_is_not_zeros_but_a_species_that_was_not_caught_is(tables):
    fish, sets = tables
    result = vitreus.lake_report(
        fish.query("not (year == 2024 and (gear == 'Gill net' or species == 'Walleye'))"), sets
    )
    assert not numbers(result, "cpue", year=2024, gear="Gill net")
    assert numbers(result, "cpue", **HERE) == [0]
    assert "2024 Gill net" in message(result, "year_without_catch")
    # Zero may only mean that the crew did not count them.
    assert "walleye, fyke, 2024" in message(result, "species_absent")
    assert "fell" not in report_text(result)


def test_fish_whose_set_is_not_in_sets_are_named_and_in_no_catch_rate(tables):
    fish, sets = tables
    lost = (sets["year"] == 2024) & (sets["gear"] == "Fyke") & (sets["set"] == 6)
    result = vitreus.lake_report(fish, sets[~lost])
    known = vitreus.lake_report(fish.merge(sets[~lost].drop(columns="effort")), sets[~lost])
    assert numbers(result, "cpue", category="all") == numbers(known, "cpue", category="all")
    assert warned(result) == ["sets_unknown"]
    assert "(set 6; rows" in message(result, "sets_unknown")


def test_a_gear_with_no_sets_is_not_taken_for_another_whose_nets_have_the_same_numbers(tables, clean):
    result = vitreus.lake_report(tables[0], tables[1].query("gear == 'Fyke'"))
    assert numbers(result, "cpue") == numbers(clean, "cpue", gear="Fyke")
    assert numbers(result, "psd_q") == numbers(clean, "psd_q")


def test_a_set_with_no_effort_is_left_out_with_its_fish(tables):
    fish, sets = tables
    result = vitreus.lake_report(fish, sets.assign(effort=sets["effort"].mask(sets["set"] == 6)))
    without = vitreus.lake_report(fish.query("set < 6"), sets.query("set < 6"))
    assert numbers(result, "cpue", category="all") == numbers(without, "cpue", category="all")
    assert warned(result) == ["effort_unknown"]


def test_effort_that_changes_its_unit_gives_no_false_change(tables):
    fish, sets = tables
    minutes = sets["year"] == 2024
    sets = sets.assign(effort=sets["effort"] * np.where(minutes, 60, 1))
    assert "effort_suspect" in warned(
        vitreus.lake_report(fish, sets.assign(effort=tables[1]["effort"] * np.where(minutes, 24, 1)))
    )
    result = vitreus.lake_report(fish, sets.assign(unit=np.where(minutes, "min", "h")))
    assert (warned(result), numbers(result, "cpue")) == (["effort_units_differ"], [])


def test_a_column_of_codes_costs_only_what_rests_on_it(tables, clean):
    fish, sets = tables
    result = vitreus.lake_report(fish.assign(sex=fish.index % 2 + 1), sets)
    assert warned(result) == ["column_unread"]
    assert numbers(result, "psd_q", "female_share") == numbers(clean, "psd_q")


def test_other_seasons_and_pooled_surveys_are_warned_of(tables):
    fish = tables[0]
    dates = np.where(fish["year"] == 2024, "2024-10-01", "2023-05-01")
    assert warned(vitreus.lake_report(fish.assign(date=dates))) == ["seasons_differ"]
    assert warned(vitreus.lake_report(fish.assign(survey_id=fish["set"] % 2))) == ["several_periods"]


def test_with_no_species_the_first_page_says_that_walleye_were_assumed(tables):
    result = vitreus.lake_report(tables[0].query("species == 'Walleye'").drop(columns="species"))
    assert warned(result) == ["species_assumed"]
    assert "taken for walleye" in result.findings[0].text


def test_a_mistyped_year_does_not_become_the_latest_survey(tables):
    fish = tables[0]
    result = vitreus.lake_report(fish.assign(year=fish["year"].mask(fish.index == 0, 2025)))
    assert (set(result.estimates["year"]), warned(result)) == ({2023, 2024}, ["year_suspect"])


@pytest.mark.parametrize("code", [0, 99])
def test_a_code_for_not_aged_is_no_age(code):
    fish = pd.DataFrame(fish_of(np.random.default_rng(1), "Walleye", 200))
    fish["age"] = fish["age"].where(fish.index % 2 == 0)
    results = [vitreus.lake_report(each, replicates=10) for each in (fish.fillna({"age": code}), fish)]
    pd.testing.assert_frame_equal(*(each.estimates for each in results))
    assert f"An age of {code} " in message(results[0], "values_suspect")


def test_a_year_measured_in_another_unit_has_no_sizes(tables, clean):
    fish, sets = tables
    result = vitreus.lake_report(fish.assign(length=fish["length"] / np.where(fish["year"] == 2023, 25.4, 1)), sets)
    assert numbers(result, "mean_length") == numbers(clean, "mean_length", year=2024)
    assert warned(result) == ["units_suspect"]


def test_weights_beside_lengths_in_inch_groups_are_warned_of(tables):
    fish = tables[0]
    assert warned(vitreus.lake_report(fish.assign(length=fish["length"] // 25.4 * 25.4))) == ["lengths_grouped"]


def test_a_set_that_is_written_only_on_its_first_row_gives_no_catch_rates(tables):
    flat = tables[1].merge(tables[0]).query("year == 2024 and gear == 'Fyke'")
    flat[["set", "effort"]] = flat[["set", "effort"]].mask(flat["set"].duplicated())
    result = vitreus.lake_report(flat)
    assert (numbers(result, "cpue"), warned(result)) == ([], ["sets_unknown"])
    assert sum(numbers(result, "number", category="all")) == len(flat)
