"""Isotope tables as they are kept: several years in one, and broad groups beside species."""

import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, codes, message, value

import vitreus
from vitreus.core.results.estimates import pick

EXAMPLE = pd.read_csv(EXAMPLES / "food-web/simulated-isotopes.csv").query(
    "site in ['Burt Lake', 'Mullett Lake'] and taxon in ['Walleye', 'Zooplankton', 'Gastropod']"
)
BASELINES = {"pelagic_baseline": "Zooplankton", "littoral_baseline": "Gastropod"}
CENTRES = {"Perch": (-28, 9), "Bass": (-22, 12), "Daphnia": (-33, 4), "Bosmina": (-32, 5)}
WEB = pd.DataFrame(
    np.random.default_rng(1).normal(np.repeat(list(CENTRES.values()), 12, axis=0), 0.4), columns=["d13C", "d15N"]
)
SPECIES, GROUPS = np.repeat(list(CENTRES), 12), np.repeat(["Fish", "Zooplankton"], 24)
FISH = WEB[:24]


def test_each_year_and_season_is_what_it_would_be_alone():
    later = EXAMPLE.assign(date="2013-08-01", d15n=EXAMPLE["d15n"] + 1.7 * (EXAMPLE["taxon"] != "Walleye"))
    both = pd.concat([later, EXAMPLE.assign(date="2012-05-01")])
    result, alone = vitreus.isotopes(both, **BASELINES, by=["year", "season"]), vitreus.isotopes(later, **BASELINES)
    for name in ("estimates", *alone.tables):
        own = result[name].query("year == 2013 and season == 'summer'").drop(columns=["year", "season"])
        pd.testing.assert_frame_equal(own.reset_index(drop=True), alone[name])
    first, second = pick(result.estimates, "trophic_position", site="Burt Lake", taxon="Walleye")["estimate"]
    assert first - second == pytest.approx(0.5)
    assert "3.9 (Burt Lake, 2012, spring)" in result.findings[0].text
    assert all(figure.png for figure in result.figures.values())


def test_by_site_or_taxon_changes_no_number_and_keeps_the_tests():
    table = EXAMPLE.rename(columns={"site": "Lake"})
    plain, result = (vitreus.isotopes(table, **BASELINES, by=by) for by in (None, ["Lake", "taxon"]))
    pd.testing.assert_frame_equal(result.estimates.drop(columns="Lake"), plain.estimates)
    pd.testing.assert_frame_equal(result.tests, plain.tests)
    assert result.estimates["Lake"].equals(result.estimates["site"])
    assert "always_apart" in codes(result)


def test_baselines_with_no_sex_serve_both_sexes_and_a_year_with_none_gets_blanks():
    table = EXAMPLE.query("site == 'Burt Lake'").reset_index(drop=True)
    table["sex"] = pd.Series(np.resize(["F", "M"], len(table))).where(table["taxon"] == "Walleye")
    result = vitreus.isotopes(table.assign(year=2012), **BASELINES, by=["year", "sex"])
    alone = vitreus.isotopes(table[table["sex"] != "M"], **BASELINES)
    found = value(result, "trophic_position", taxon="Walleye", sex="female")
    assert found == value(alone, "trophic_position", taxon="Walleye")
    assert "samples_shared" in codes(result)
    years = vitreus.isotopes(table.assign(year=np.where(table["sex"] == "M", 2013, 2012)), **BASELINES, by="year")
    assert message(years, "no_baseline").startswith("For year 2013")
    assert np.isnan(value(years, "trophic_position", taxon="Walleye", year=2013))


@pytest.mark.parametrize(
    ("broad", "fine"), [("Group", "Identity"), ("Group", "Species"), ("Taxon", "Common name"), ("Taxa", "What")]
)
def test_a_broad_group_is_divided_into_its_species(broad, fine):
    result = vitreus.isotopes(FISH.assign(**{broad: "Fish", fine: SPECIES[:24]}))
    pd.testing.assert_frame_equal(result.estimates, vitreus.isotopes(FISH.assign(taxon=SPECIES[:24])).estimates)
    assert f"'{fine}' divides Fish of the column '{broad}' into Bass and Perch" in message(result, "taxon_column")
    assert not result.warnings


def test_a_group_that_an_option_or_the_user_names_stays_whole():
    table = WEB.assign(Group=GROUPS, Species=SPECIES)
    result = vitreus.isotopes(table, pelagic_baseline="Zooplankton", by="Species")
    assert list(result.summary["taxon"]) == ["Bass", "Perch", "Zooplankton"]
    assert value(result, "trophic_position", taxon="Bass") == pytest.approx(2 + 7.5 / 3.4, abs=0.1)
    assert len(vitreus.isotopes(table, pelagic_baseline="Daphnia").summary) == 4
    unnamed = vitreus.isotopes(table.assign(Species=table["Species"][:24]))
    assert list(unnamed.summary["taxon"]) == ["Bass", "Perch", "Zooplankton"]
    chosen = vitreus.isotopes({"file": table, "columns": {"taxon": "Group"}})
    assert list(chosen.summary["taxon"]) == ["Fish", "Zooplankton"]
    assert not {"taxon_column", "taxa_pooled"} & codes(chosen)


@pytest.mark.parametrize(
    "columns",
    [{"Group": "Fish", "Code": np.repeat(["YEP", "SMB"], 12)}, {"Taxon": "Perciformes", "Species": SPECIES[:24]}],
)
def test_a_division_that_is_not_plain_gets_a_warning(columns):
    [warning] = vitreus.isotopes(FISH.assign(**columns)).warnings
    assert warning.code == "taxa_pooled"
    assert f"'{list(columns)[1]}' divides" in warning.message


def test_other_columns_divide_nothing_and_two_names_for_one_taxon_are_no_question():
    others = {"Tissue": ["fin", "muscle"] * 12, "Sex": ["F", "M"] * 12, "ID": [f"S{n}" for n in range(24)]}
    assert not {"taxon_column", "taxa_pooled"} & codes(vitreus.isotopes(FISH.assign(Group="Fish", **others)))
    assert not vitreus.isotopes(FISH.assign(taxon="Perch", Crew=["Ann", "Bo"] * 12)).warnings
    twice = FISH.assign(**{"Species": SPECIES[:24], "Spp": np.repeat(["YEP", "SMB"], 12)})
    assert list(vitreus.isotopes(twice, pelagic_baseline="YEP").summary["taxon"]) == ["SMB", "YEP"]
    assert list(vitreus.isotopes(FISH.assign(Identity=SPECIES[:24])).summary["taxon"]) == ["Bass", "Perch"]
    with pytest.raises(vitreus.InputError, match="could each be"):
        vitreus.isotopes(twice.assign(Spp=["YEP", "SMB"] * 12))
