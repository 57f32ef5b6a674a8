"""Ordinary tables that could be taken for something else get the right answer or a warning."""

import json

import numpy as np
import pandas as pd
import pytest
import saving
import simulated
from helpers import codes, message, value

import vitreus
from vitreus.cli.program import run_command

FISH = simulated.fish(np.random.default_rng(1))
SETS = pd.DataFrame({"set": [1, 2, 3], "Effort (h)": [2, 2, 4]})
CATCH = pd.DataFrame({"set": [1, 2, 3], "species": "WAE", "No. caught": [4, 6, 8]})


def test_cpue_finds_effort_and_counts_or_says_that_it_has_not():
    assert value(vitreus.cpue(SETS, CATCH), "cpue") == pytest.approx(7 / 3)
    renamed = vitreus.cpue(SETS.set_axis(["set", "Soaked"], axis=1), CATCH.set_axis(["set", "species", "Kept"], axis=1))
    assert {"effort_assumed", "maybe_tallies"} <= {note.code for note in renamed.warnings}


def test_cpue_does_not_credit_one_lakes_catch_to_anothers_set():
    with pytest.raises(vitreus.InputError, match=r"row 2, column 'set'.*no such set"):
        vitreus.cpue(SETS.assign(lake="A"), CATCH.assign(lake=["A", "A", "B"]))


@pytest.mark.parametrize(
    ("analysis", "table"),
    [
        ("sex_ratio", {"year": [2019, 2019, 2020, 2020], "sex": [*"MFMF"], "Number": [300, 100, 200, 50]}),
        ("size_structure", {"Length": [400, 420, 440], "2019": [10, 30, 2]}),
    ],
)
def test_classes_with_an_unrecognised_count_get_a_warning(analysis, table):
    assert '"columns": {"count":' in message(getattr(vitreus, analysis)(pd.DataFrame(table)), "maybe_tallies")


def test_ages_with_an_unrecognised_catch_are_refused():
    table = {"lake": [*"AAAAAABBBB"], "age": [1, 2, 3, 4, 5, 6, 1, 2, 3, 4], "Kept": range(50, 0, -5)}
    with pytest.raises(vitreus.InputError, match=r'"columns": \{"catch": "Kept"\}'):
        vitreus.catch_curve(pd.DataFrame(table))


def test_real_fish_get_no_such_warnings():
    for analysis in (vitreus.size_structure, vitreus.sex_ratio, vitreus.growth):
        assert analysis(FISH.assign(number=range(300), species="walleye")).warnings == []


def test_a_blank_in_a_tally_is_no_fish():
    tally = pd.DataFrame({"length": [300, 325, 350, 375], "count": [None, 20, 30, None]})
    assert "50 in all" in message(vitreus.size_structure(tally), "rows_are_tallies")


@pytest.mark.parametrize(("column", "rows", "odd"), [("age", 6, 99), ("length", 1, 9999), ("length", 50, 14)])
def test_codes_and_other_units_among_the_values_are_named(column, rows, odd):
    fish = FISH.copy()
    fish.loc[: rows - 1, column] = odd
    assert f"({odd}; row" in message(vitreus.growth(fish, replicates=10), "values_suspect")


def test_a_species_code_is_not_taken_for_the_walleyes():
    assert "species_assumed" in codes(vitreus.condition(FISH.assign(species=617)))
    confirmed = {"file": FISH.assign(species=626), "codes": {"species": {626: "walleye"}}}
    assert "species_assumed" not in codes(vitreus.condition(confirmed))


def test_a_placeholder_is_not_one_much_caught_fish():
    def run(blank):
        return vitreus.abundance(
            pd.DataFrame({"occasion": [1] * 4 + [2] * 5, "tag": [1, 2, blank, blank, 1, 3, *[blank] * 3]})
        )

    assert value(run("none"), "abundance") == value(run(None), "abundance") == 8
    assert "tag_suspect" in codes(run(0))


def test_two_lakes_samples_are_not_merged_silently():
    samples = pd.DataFrame({"lake": [*"AABB"], "caught": 50, "recaptured": [0, 5, 0, 9], "marked": 40})
    assert "several_sites" in codes(vitreus.abundance(samples))


def test_wide_ages_under_a_merged_heading_or_with_a_footnote_mark(tmp_path):
    catches = [300, 200, 120, 70, 40, 25]
    merged = saving.xlsx([["Year", "Age"], [None, *range(1, 7)], [2019, *catches]], merged=[(0, 0, 1, 0), (0, 1, 0, 6)])
    (tmp_path / "ages.xlsx").write_bytes(merged)
    marked = pd.DataFrame([catches], columns=["Age 1", "Age 2", "Age 3", "Age 4 (partial)", "Age 5*", "Age 6"])
    for table in (tmp_path / "ages.xlsx", marked):
        assert list(vitreus.catch_curve(table).catches["catch"]) == catches


def test_commas_separate_column_names_and_lengths_on_the_command_line(tmp_path, capsys):
    FISH.assign(date="2020-04-20").to_csv(tmp_path / "fish.csv", index=False)
    flags = ["--by", "year,sex", "--psd-lengths", "130,200,250,300,380", "--json"]
    assert run_command(["size-structure", str(tmp_path / "fish.csv"), *flags]) == 0
    assert list(json.loads(capsys.readouterr().out)["estimates"][0])[:2] == ["year", "sex"]


@pytest.mark.parametrize(("column", "code"), [("age", 0), ("length", 999)])
def test_a_code_for_not_taken_is_named(column, code):
    coded = FISH.assign(**{column: FISH[column].mask(FISH.index % 50 == 0, code)})
    assert f"{column} of {code}" in message(vitreus.growth(coded, replicates=20), "values_suspect")
    assert "values_suspect" not in codes(vitreus.growth(FISH, replicates=20))


def test_real_young_of_the_year_are_not_taken_for_a_code():
    young = pd.concat([FISH, FISH[:30].assign(age=0, length=np.linspace(60, 140, 30))])
    assert "values_suspect" not in codes(vitreus.growth(young, replicates=20))


def test_where_warns_of_a_year_that_is_written_only_once_a_block(tmp_path, capsys):
    year = pd.Series({0: 2022, 100: 2023, 101: 2023, 102: 2023}).reindex(FISH.index)
    FISH.assign(year=year).to_csv(path := tmp_path / "fish.csv", index=False)
    [note] = vitreus.size_structure({"file": path, "where": {"year": 2023}}).warnings[:1]
    assert f"left out {len(FISH) - 4:,} rows with nothing in 'year'" in note.message
    assert run_command(["inspect", f"file={path},where.year=2023"]) == 0
    assert "with nothing in 'year'" in capsys.readouterr().out
