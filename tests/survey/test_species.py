"""Each species gets its own size classes and standard weight."""

import numpy as np
import pandas as pd
import pytest
from helpers import TABLES, codes, message, value, warned

import vitreus
from vitreus.biology.species import all_species, find_species, name_of_code

PIKE = pd.read_csv(TABLES / "pike.csv")


def test_the_standards_are_those_of_45_species_and_are_plausible():
    assert len({species.name for species in all_species()}) == 45
    for species in all_species():
        mm, inches = (np.array(species.categories[unit]) for unit in ("mm", "in"))
        assert (np.diff(mm) > 0).all()
        assert mm == pytest.approx(25.4 * inches, abs=16)
        if weight := species.standard_weight:
            assert 120 < 10 ** weight["log10_a"] * 300 ** weight["b"] < 750 or "muskellunge" in species.name


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("YELLOWPERCH", "yellow perch"),
        ("Bass, Largemouth", "largemouth bass"),
        ("sander  vitreus", "walleye"),
        ("nop", "northern pike"),
        ("LKTR", "lake trout"),
        ("Bluegills", "bluegill"),
        ("WAE - Walleye", "walleye"),
        ("Doré jaune", "walleye"),
        ("Striped Bass × White Bass", "striped bass x white bass"),
        ("Chain pickerel", "chain pickerel"),
        *(
            (text, None)
            for text in ("334", "X22", "bass", "perch", "Walleye x Sauger", "Bluegill (hybrid)", "Pike River")
        ),
    ],
)
def test_names_and_letter_codes(text, name):
    assert getattr(find_species(text), "name", None) == name


def test_no_name_or_code_serves_two_species():
    assert [each.name for each in all_species() if find_species(each.name).name != each.name] == []
    assert [name_of_code("ontario", code) for code in ("081", "81", "X22")] == ["Lake Trout", "Lake Trout", None]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (PIKE, {"species": "Northern Pike"}),
        (PIKE.assign(Spp="NOP"), {}),
        (PIKE.assign(code=131, what="Esox lucius"), {}),
        (PIKE.assign(species=131), {"species_codes": "ontario"}),
        (PIKE.assign(species="L02"), {"species_codes": "wisconsin"}),
        (PIKE.assign(species=7), {"species": "pike"}),
        ({"file": PIKE.assign(species=7), "codes": {"species": {7: "northern pike"}}}, {}),
        (pd.concat([PIKE.assign(species="NOP"), PIKE[:5].assign(species="WAE")]), {"species": "northern pike"}),
        ({"file": pd.concat([PIKE.assign(sp="NOP"), PIKE[:5].assign(sp="WAE")]), "where": {"species": "Pike"}}, {}),
    ],
)
def test_pike_at_their_standard_weight(table, options):
    condition, sizes = vitreus.condition(table, **options), vitreus.size_structure(table, **options)
    assert value(condition, "relative_weight", category="all") == pytest.approx(100, abs=0.05)
    assert value(sizes, "psd_q") == pytest.approx(55)
    assert warned(condition) == warned(sizes) == []
    assert condition.describes.species == ("northern pike",)


@pytest.mark.parametrize("table", [PIKE, PIKE.assign(species=334)])
def test_with_no_species_the_walleyes_standards_are_used_and_the_finding_says_so(table):
    result = vitreus.condition(table)
    assert value(result, "relative_weight", category="all") == pytest.approx(60.8, abs=0.05)
    assert warned(result) == ["species_assumed"]
    assert "taken for walleye" in result.findings[0].text


def test_given_standards_override_the_species():
    given = {"standard_weight": {"log10_a": -5.437, "b": 3.096}, "psd_lengths": [350, 530, 710, 860, 1120]}
    for table in (PIKE, PIKE.assign(species="bluegill")):
        result = vitreus.condition(table, **given)
        assert value(result, "relative_weight", category="all") == pytest.approx(100, abs=0.05)
        assert warned(result) == []


@pytest.mark.parametrize(("file", "header"), [("specCode.csv", "specCode"), ("spname.csv", "spname")])
def test_species_together_have_no_standard_and_apart_have_their_own(file, header):
    together = vitreus.size_structure(TABLES / file)
    assert warned(together) == ["several_species"]
    assert np.isnan(value(together, "psd_q"))
    sizes, condition = (run(TABLES / file, by=header) for run in (vitreus.size_structure, vitreus.condition))
    assert [round(value(sizes, "psd_q", **{header: code})) for code in ("LMB", "BLG")] == [64, 46]
    assert [round(value(condition, "b", **{header: code}), 2) for code in ("LMB", "BLG")] == [3.23, 3.28]


def test_numbers_name_no_species_until_their_agency_is_named():
    fish = pd.concat([PIKE.assign(species=131), PIKE.assign(species=334)])
    unnamed = vitreus.size_structure(fish, by="species")
    assert np.isnan(value(unnamed, "psd_q", species="131"))
    assert 'species_codes = "ontario"' in message(unnamed, "no_standard")
    named = vitreus.size_structure({"file": fish, "where": {"species": 131}}, by="species", species_codes="ontario")
    assert value(named, "psd_q", species="Northern Pike") == pytest.approx(55)


@pytest.mark.parametrize("species", ["Lake whitefish", "Golden shiner"])
def test_a_species_with_no_standard_keeps_its_other_estimates(species):
    result = vitreus.condition(PIKE.assign(species=species))
    assert np.isnan(value(result, "relative_weight"))
    assert value(result, "b") == pytest.approx(3.11, abs=0.005)
    assert "no_standard" in codes(result) - set(warned(result))
    assert all(figure.png for figure in result.figures.values())


@pytest.mark.parametrize("name", ["Nothern pike", "NPIKE", "bass"])
def test_a_name_that_may_be_a_known_species_is_a_warning(name):
    assert warned(vitreus.size_structure(PIKE.assign(species=name))) == ["no_standard"]


def test_a_species_with_only_some_size_classes():
    result = vitreus.size_structure(pd.DataFrame({"length": [150, 200, 250, 300]}), species="gizzard shad")
    assert value(result, "psd_q") == pytest.approx(100 / 3)
    assert np.isnan(value(result, "psd_p"))


def test_trout_get_the_standard_for_lakes_unless_they_are_of_a_stream():
    fish = pd.DataFrame({"length": [160, 210, 240, 310]})
    lake, stream = (vitreus.size_structure(fish, species=name) for name in ("BNT", "brown trout (stream)"))
    assert [value(each, "psd_q") for each in (lake, stream)] == pytest.approx([100 / 3, 50])
    assert "lake_standard" in codes(lake) - codes(stream)


def test_categories_in_inches_begin_at_their_own_lengths():
    fish = pd.DataFrame({"Length (in)": [9.9, 10, 14.99, 15]})
    assert value(vitreus.size_structure(fish, species="walleye"), "psd_q") == 50
    assert value(vitreus.size_structure(fish, species="walleye", categories="in"), "psd_q") == pytest.approx(100 / 3)


def test_the_option_cannot_rename_a_species_that_the_table_names():
    with pytest.raises(vitreus.InputError, match="has no walleye: 'species' has NOP"):
        vitreus.condition(PIKE.assign(species="NOP"), species="walleye")


def test_a_species_that_is_written_once_a_block_is_not_lost_in_silence():
    blocks = PIKE.assign(species=["NOP", *[None] * 9, "WAE", *[None] * 9])
    assert "rows_left_out" in warned(vitreus.size_structure(blocks, species="pike"))


@pytest.mark.parametrize(
    "table", [PIKE.assign(length_type="Fork"), {"file": PIKE.rename(columns={"TL": "SL"}), "columns": {"length": "SL"}}]
)
def test_the_standards_are_for_total_length(table):
    assert warned(vitreus.condition(table, species="pike")) == ["not_total_length"]
    assert warned(vitreus.size_structure(table, psd_lengths=[300, 500, 700, 800, 1000])) == []
