"""Columns in two units or headed by one, crews' words, and labels that look like numbers."""

import numpy as np
import pandas as pd
import pytest
from helpers import TABLES, codes, message, value, warned

import vitreus


def test_one_length_in_two_units_is_read_in_mm():
    assert value(vitreus.size_structure(TABLES / "two-units.csv"), "mean_length") == pytest.approx(540)


def test_the_second_unit_fills_the_gaps_of_the_first(read):
    text = "TL (in),TL (mm),Wt (lb),Wt (g)\n16,406,1.1,500\n20,,2,\n,300,,250\n"
    assert read(text)["length"].tolist() == [406, 508, 300]
    assert read(text)["weight"].tolist() == pytest.approx([500, 907.18474, 250])
    assert read(text, where={"length": {"min": 400}})["length"].tolist() == [406, 508]


@pytest.mark.parametrize(
    "text", ["Length (mm),Length (in)\n400,20\n500,25\n", "Weight (lb),Weight (g)\n2,400\n3,1100\n"]
)
def test_columns_that_disagree_are_still_a_question(read, text):
    with pytest.raises(vitreus.InputError, match="could each be"):
        read(text)


def test_a_header_may_be_only_a_unit(read):
    table = read("Inches,(lbs)\n10,1\n20,2\n")
    assert table.to_numpy().ravel().tolist() == pytest.approx([254, 453.59237, 508, 907.18474])
    assert "length" not in read("yyyy,mm,dd,age\n2020,4,12,3\n")
    assert read("TL,mm\n400,51\n")["length"].tolist() == [400]


def test_m_and_i_are_mature_and_immature():
    assert value(vitreus.maturity(TABLES / "maturity.csv"), "l50") == pytest.approx(410, abs=0.05)


def test_ages_may_be_wide_beside_a_total_or_run_down_with_years_across():
    assert value(vitreus.catch_curve(TABLES / "wide.csv"), "z") == pytest.approx(0.686, abs=5e-4)
    years = vitreus.catch_curve(TABLES / "age_by_year.csv")
    assert [value(years, "z", year=year) for year in (2014, 2015)] == pytest.approx([np.log(2)] * 2)
    assert years.options["by"] == ["year"]


def test_percents_at_age_are_not_single_fish():
    with pytest.raises(vitreus.InputError, match=r'"columns": \{"catch": "pct"\}'):
        vitreus.catch_curve(TABLES / "pct.csv")
    result = vitreus.catch_curve({"file": TABLES / "pct.csv", "columns": {"catch": "pct"}}, by="species")
    assert value(result, "z", species="perch") == pytest.approx(0.69, abs=0.01)


NETS = "site,length\n1.1,300\n1.10,400\n007,500\n7,600\n"


@pytest.mark.parametrize(("wanted", "length"), [("1.10", 400), ("1.1", 300), (1.1, 300), ("007", 500), (7, 600)])
def test_labels_that_are_the_same_number_stay_apart_in_where(read, wanted, length):
    table = read(NETS, where={"site": wanted})
    assert table["length"].tolist() == [length]
    assert ("labels_alike" in table.attrs["notes"]) == isinstance(wanted, float)


@pytest.mark.usefixtures("undrawn")
def test_they_stay_apart_in_groups_and_when_saved(tmp_path):
    (tmp_path / "nets.csv").write_text(NETS)
    vitreus.save(vitreus.size_structure(tmp_path / "nets.csv", by="site"), tmp_path / "out")
    saved = vitreus.load(tmp_path / "out")
    assert [value(saved, "mean_length", site=site) for site in ("1.1", "1.10", "007", "7")] == [300, 400, 500, 600]


def test_tags_that_differ_only_by_leading_zeros_are_queried_in_every_analysis():
    fish = pd.DataFrame({"tag": ["0007", "0008", "0009", "7", "8", "0009"], "occasion": [1, 1, 1, 2, 2, 2], "sex": "F"})
    for result in (vitreus.abundance(fish), vitreus.sex_ratio(fish), vitreus.abundance(fish[:3], fish[3:5])):
        assert "tags_alike" in warned(result)
        assert "0007 and 7" in message(result, "tags_alike")
    assert "tags_alike" not in codes(vitreus.abundance(fish.assign(tag=["0007", "0008", "0009"] * 2)))


def test_pounds_and_ounces_are_added(read):
    assert read("Lbs,Oz,age\n2,4,3\n0,11,1\n1,,2\n,,2\n")["weight"].tolist()[:3] == pytest.approx(
        [1020.58, 311.84, 453.59], abs=0.01
    )


@pytest.mark.parametrize(
    ("headers", "guess"),
    [(["fish", "lencap"], "lencap"), (["n2", "Lgth"], "Lgth"), (["Inch group", "Number"], "Your header")],
)
def test_a_column_is_offered_only_if_its_name_is_a_sign(headers, guess):
    with pytest.raises(vitreus.InputError, match=rf'"columns": \{{"length": "{guess}"\}}'):
        vitreus.size_structure(pd.DataFrame([[1, 300], [2, 400]], columns=headers))


def test_a_tag_that_a_program_wrote_as_a_decimal_is_the_same_tag(read):
    assert read("tag,age\n500.0,1\n500,2\n500.10,3\n")["tag"].tolist() == ["500", "500", "500.10"]
