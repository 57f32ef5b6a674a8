"""One survey, kept in the many ways that crews keep them, gives one report."""

import numpy as np
import pandas as pd
import pytest
import saving
from helpers import codes, message, value, warned
from surveyed_lakes import fish_of, rows_of

import vitreus
from vitreus.core.results.estimates import pick

KEYS = ["site", "year", "gear", "species", "category", "age", "parameter"]


def assert_same(found, wanted, keys=KEYS, **more):
    tables = [
        each.estimates.sort_values(keys)[[*keys, "estimate", "lower"]].reset_index(drop=True)
        for each in (found, wanted)
    ]
    pd.testing.assert_frame_equal(*tables, **{"rtol": 1e-6} | more)


@pytest.fixture
def book(tmp_path):
    def write(**sheets):
        path = tmp_path / "survey.xlsx"
        path.write_bytes(
            saving.xlsx({name.replace("_", " ").strip(): rows_of(table) for name, table in sheets.items()})
        )
        return path

    return write


def split(table, *names):
    """A sheet for each value of these columns, which is then only in its name."""
    return {"_" + "_".join(map(str, key)): own.drop(columns=list(names)) for key, own in table.groupby(list(names))}


def test_a_sheet_for_each_year_beside_the_sets_notes_and_stocking_records(tables, clean, book):
    fish, sets = tables
    stocked = pd.DataFrame({"year": [2020, 2021], "species": "Walleye", "length": 40, "number": 90_000})
    notes = pd.DataFrame({"column": ["length"], "meaning": ["total length, in mm"]})
    result = vitreus.lake_report(book(Notes=notes, **split(fish, "year"), Effort=sets, Stocking=stocked))
    assert_same(result, clean)
    assert result.warnings == []
    assert "'Stocking'" in message(result, "sheet_passed_over")


def test_a_sheet_for_each_gear_and_year_with_the_sets_likewise(tables, clean, book):
    fish, sets = tables
    of_sets = {f"{name}_sets": table for name, table in split(sets, "gear").items()}
    assert_same(vitreus.lake_report(book(**split(fish, "gear", "year"), **of_sets)), clean)


def test_effort_on_each_fishs_row_and_nets_known_by_their_dates(tables, clean):
    fish, sets = tables
    flat = sets.merge(fish, how="left")
    flat["date"] = flat.pop("year").astype(str) + "-05-1" + (flat["set"] % 2).astype(str)
    flat["set"] = (flat["set"] + 1) // 2
    assert_same(vitreus.lake_report(flat.sample(frac=1, random_state=1)), clean)
    one = vitreus.lake_report({"file": flat, "where": {"species": "Walleye", "length": {"min": 560}}})
    own = flat[(flat["gear"] == "Fyke") & flat["date"].str.startswith("2024")]
    rates = ((own["species"] == "Walleye") & (own["length"] >= 560)) / own["effort"]
    assert value(one, "cpue", year=2024, gear="Fyke", category="all") == pytest.approx(rates.sum() / 6)


def test_fish_that_have_only_their_sets_number(tables, clean):
    fish, sets = tables
    sets = sets.assign(net=np.arange(len(sets)) + 100)
    fish = fish.merge(sets)[["net", "species", "length", "weight"]]
    assert_same(vitreus.lake_report(fish, sets.drop(columns="set")), clean)


def test_sets_numbered_afresh_each_year_need_the_fishs_year(tables):
    with pytest.raises(vitreus.InputError, match="same set numbers for more than one year"):
        vitreus.lake_report(tables[0].drop(columns="year"), tables[1])


def test_a_site_is_a_station_beside_a_lake_or_where_each_has_one_net(tables, clean):
    fish, sets = (table.rename(columns={"set": "site"}) for table in tables)
    assert_same(vitreus.lake_report(fish, sets), clean)
    result = vitreus.lake_report(fish.drop(columns="lake"), sets.drop(columns="lake"), site="Long Lake")
    assert_same(result, clean)
    assert "sites_as_stations" in codes(result)


def test_two_lakes_of_one_name_are_told_apart_by_their_numbers(tables):
    fish = tables[0].assign(wbic=np.where(tables[0]["year"] == 2023, "101", "202"))
    assert set(vitreus.lake_report(fish).estimates["site"]) == {"Long Lake (101)", "Long Lake (202)"}


def test_gears_are_known_by_their_names_under_any_header(tables, clean):
    fish, sets = (table.rename(columns={"gear": "caught with"}) for table in tables)
    assert_same(vitreus.lake_report(fish, sets), clean)


def test_each_gear_may_have_its_effort_in_a_column_of_its_own(tables, clean):
    fish, sets = tables
    fyke = sets["gear"] == "Fyke"
    sets = sets.assign(nights=sets["effort"].where(fyke), hours=sets["effort"].where(~fyke)).drop(columns="effort")
    result = vitreus.lake_report(fish, sets)
    assert_same(result, clean)
    assert dict(zip(result.surveys["gear"], result.surveys["effort_unit"], strict=True)) == {
        "Fyke": "night",
        "Gill net": "hour",
    }


def test_tallies_are_as_many_fish(tables):
    fish, sets = tables
    fish = fish.drop(columns="weight").assign(length=fish["length"] // 20 * 20)
    tallies = fish.value_counts().rename("count").reset_index()
    assert_same(vitreus.lake_report(tallies, sets), vitreus.lake_report(fish, sets))


def test_units_that_no_header_states_are_taken_where_only_one_fits(tables):
    fish, sets = tables
    us = fish.assign(length=fish["length"] / 25.4, weight=fish["weight"] / 453.59237)
    result = vitreus.lake_report(us, sets)
    assert_same(result, vitreus.lake_report({"file": us, "units": {"length": "in", "weight": "lb"}}, sets))
    assert "lengths as inches and weights as pounds" in message(result, "units_inferred")
    assert "units_suspect" in warned(vitreus.lake_report(us.drop(columns="weight"), sets))


@pytest.mark.parametrize("kept", [["fish_id", "age"], ["species", "length", "age"]])
def test_ages_in_a_sheet_of_their_own(kept, book):
    fish = pd.DataFrame(fish_of(np.random.default_rng(1), "Walleye", 300)).assign(fish_id=range(300))
    fish["age"] = fish["age"].where(fish.groupby(fish["length"] // 25).cumcount() < 8)
    apart = book(Catch=fish.drop(columns="age"), Otoliths=fish.dropna()[kept])
    result = vitreus.lake_report(apart, replicates=20)
    assert_same(result, vitreus.lake_report(fish, replicates=20))
    assert value(result, "number", category="all") == 300
    assert value(result, "z") > 0


@pytest.mark.parametrize("kept_as", ["a sheet of totals", "a sheet of plus counts", "a column of plus counts"])
def test_fish_that_were_only_counted_count_once(kept_as, tables, clean, book):
    fish, sets = tables
    keys = ["lake", "year", "gear", "set", "species"]
    measured = fish.groupby(keys).head(5)
    totals, rest = (each.value_counts(keys).rename("count").reset_index() for each in (fish, fish.drop(measured.index)))
    sheets = {
        "a sheet of totals": {"Catch": totals.drop(columns="lake"), "Lengths": measured},
        "a sheet of plus counts": {"Plus_counts": rest, "Lengths": measured},
        "a column of plus counts": {"Fish": pd.concat([measured, rest.rename(columns={"count": "Plus count"})])},
    }
    result = vitreus.lake_report(book(Sets=sets, **sheets[kept_as]))
    for parameter in ("number", "cpue"):
        ours, theirs = (
            pick(each.estimates, parameter, category="all")["estimate"].tolist() for each in (result, clean)
        )
        assert ours == pytest.approx(theirs)


def test_a_subsample_that_is_on_two_sheets_counts_once_and_gives_its_weights(tables, clean, book):
    fish, sets = tables
    result = vitreus.lake_report(book(Lengths=fish.drop(columns="weight"), Bio_samples=fish[::2], Sets=sets))
    for parameter, source in (
        ("number", clean),
        ("psd_q", clean),
        ("relative_weight", vitreus.lake_report(fish[::2], sets)),
    ):
        ours, theirs = (pick(each.estimates, parameter)["estimate"].tolist() for each in (result, source))
        assert ours == pytest.approx(theirs)
    assert result.warnings == []


def test_lifts_known_by_a_month_and_a_day_and_net_numbers_as_a_spreadsheet_spoils_them(tables, clean):
    fish, sets = (each.assign(month="May", day=each["set"] % 2 + 10, set=(each["set"] + 1) // 2) for each in tables)
    assert_same(vitreus.lake_report(fish.assign(set=fish["set"].map("{:02}".format)), sets), clean)
