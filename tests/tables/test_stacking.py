"""Several files or sheets read as one table."""

import numpy as np
import pandas as pd
import pytest
import saving
import simulated
from helpers import TABLES, codes, message, value, warned

import vitreus

FISH = simulated.fish(np.random.default_rng(2), 120)[["sex", "age", "length"]]
PARTS = {"2019": FISH[:50], "2020": FISH[50:]}
WHOLE = vitreus.size_structure(FISH.assign(year=[2019] * 50 + [2020] * 70), by="year", species="walleye").estimates


def book(folder, sheets):
    rows = {title: [list(table.columns), *table.to_numpy(object).tolist()] for title, table in sheets.items()}
    (folder / "book.xlsx").write_bytes(saving.xlsx(rows))
    return folder / "book.xlsx"


def test_a_sheet_for_each_sex_is_compared():
    result = vitreus.growth(TABLES / "sheet-per-sex.xlsx", compare="sex", replicates=10)
    assert [value(result, "linf", sex=sex) for sex in ("female", "male")] == pytest.approx([679, 556], abs=1)
    assert "'Female' and 'Male' were stacked" in message(result, "tables_stacked")


@pytest.mark.parametrize("settings", [{}, {"sheet": ["2020", "2019"]}, {"sheet": "*"}])
def test_a_sheets_name_is_its_year(tmp_path, settings):
    path = book(tmp_path, PARTS | {"Notes": pd.DataFrame({"Remarks": ["Windy"]})})
    result = vitreus.size_structure({"file": path, **settings}, by="year", species="walleye")
    pd.testing.assert_frame_equal(result.estimates, WHOLE)
    assert warned(result) == []


def test_a_sheets_name_is_a_column_that_can_be_anything(tmp_path):
    path = book(tmp_path, {"Long": FISH[:50], "Round": FISH[50:]})
    for by, columns in (("sheet", {}), ("lake", {}), ("site", {"site": "sheet"})):
        result = vitreus.size_structure({"file": path, "columns": columns}, by=by)
        assert value(result, "mean_length", **{by: "Round"}) == pytest.approx(FISH["length"][50:].mean())


def test_sheets_are_not_stacked_on_a_guess(tmp_path):
    with pytest.raises(vitreus.InputError, match=r'stack them: .*"sheet": \["Raw", "Clean"\]'):
        vitreus.size_structure(book(tmp_path, {"Raw": FISH, "Clean": FISH[5:]}), by="sex")


def test_each_file_keeps_its_own_headers_units_decimals_and_dates(tmp_path):
    first = PARTS["2019"].assign(date="4/13/2019")
    second = PARTS["2020"].assign(Date="13/4/2020", length=FISH["length"] / 10)[["length", "Date", "sex"]]
    first.rename(columns={"length": "TL (mm)"}).to_csv(tmp_path / "a.csv", index=False)
    second.rename(columns={"length": "Length_cm"}).to_csv(tmp_path / "b.csv", index=False, sep=";", decimal=",")
    (tmp_path / "s.toml").write_text('[size_structure]\nfish = ["a.csv", "b.csv"]\nby = "year"\nspecies = "walleye"')
    pd.testing.assert_frame_equal(vitreus.run(tmp_path / "s.toml", tmp_path / "out")["size_structure"].estimates, WHOLE)


def test_a_part_may_have_settings_of_its_own_and_a_year_where_another_has_dates():
    second = PARTS["2020"].assign(L2=FISH["length"] / 25.4, date="2020-05-01").drop(columns="length")
    own = {"file": second, "columns": {"length": "L2"}, "units": {"length": "in"}}
    first = {"file": PARTS["2019"].assign(year=2019), "units": {"length": "mm"}}
    pd.testing.assert_frame_equal(vitreus.size_structure([first, own], by="year").estimates, WHOLE)


def test_faults_are_named_by_their_own_sheet_and_row(tmp_path):
    bad = PARTS["2020"].astype(object)
    bad.iloc[3, 2] = "4o5"
    with pytest.raises(vitreus.InputError, match="row 5 of '2020', column 'length': '4o5'"):
        vitreus.size_structure({"file": book(tmp_path, PARTS | {"2020": bad}), "sheet": "*"})


@pytest.mark.parametrize(
    ("second", "problem"),
    [
        (FISH[:50], "same rows"),
        (FISH[50:].drop(columns="length"), "no column for 'length'"),
        (FISH[50:].rename(columns={"length": "Length (in)"}), "has no unit"),
    ],
)
def test_parts_that_cannot_be_one_table_are_refused(tmp_path, second, problem):
    with pytest.raises(vitreus.InputError, match=problem):
        vitreus.size_structure({"file": book(tmp_path, {"A": FISH[:50], "B": second}), "sheet": ["A", "B"]})


def test_a_column_under_another_header_in_one_part_is_a_warning():
    assert "column_missing" in warned(vitreus.age_key([FISH[:50], FISH[50:].rename(columns={"age": "Annuli"})]))
    unaged = vitreus.age_key([FISH[:100], FISH[100:].drop(columns="age")])
    assert "column_missing" in codes(unaged) - set(warned(unaged))


def test_wide_parts_are_stacked_long():
    parts = [
        pd.DataFrame([[year, 80, 40, 20, 10]], columns=["year", *range(first, first + 4)])
        for year, first in ((2019, 2), (2020, 3))
    ]
    result = vitreus.catch_curve(parts, by="year")
    assert [value(result, "z", year=year) for year in (2019, 2020)] == pytest.approx([np.log(2)] * 2)


def test_a_data_dictionary_is_not_a_table_of_fish():
    assert value(vitreus.size_structure(TABLES / "dictionary.xlsx"), "mean_length") == pytest.approx(540)


def test_a_sheet_of_everything_is_not_stacked_on_its_parts(tmp_path):
    with pytest.raises(vitreus.InputError, match="'All' has every row of '2019' and '2020'"):
        vitreus.size_structure({"file": book(tmp_path, PARTS | {"All": FISH}), "sheet": "*"})
