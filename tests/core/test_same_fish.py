"""Results that describe different fish are not joined."""

import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import codes, warned

import vitreus

FISH = simulated.fish(np.random.default_rng(1), 300).assign(species="WAE", lake="Long Lake", year=2020)
RULES = {"min_length": 380, "fishing_mortality": 0.3, "natural_mortality": 0.25}


def joined(for_growth, for_condition, **options):
    growth = vitreus.growth(for_growth, replicates=20, **options)
    return vitreus.length_limits(growth=growth, condition=vitreus.condition(for_condition), **RULES)


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({}, {"species": "Bluegill"}, "walleye, and `condition` bluegill"),
        ({"sex": "F"}, {"sex": "M"}, "female, and `condition` male"),
        ({}, {"lake": "Round Lake"}, "Long Lake, and `condition` Round Lake"),
    ],
)
def test_another_species_sex_or_lake_is_an_error(first, second, words):
    with pytest.raises(vitreus.InputError, match=f"`growth` describes {words}"):
        joined(FISH.assign(**first), FISH.assign(**second))


def test_one_species_result_is_not_lent_to_every_species():
    with pytest.raises(vitreus.InputError, match="cannot be joined"):
        joined(pd.concat([FISH, FISH.assign(species="SAR")]), FISH, by="species")


def test_the_same_fish_under_other_names_and_fish_that_are_not_named_are_joined():
    result = joined(FISH, FISH.assign(species="Sander vitreus", lake="LONG"))
    assert (result.describes.species, result.describes.years) == (("walleye",), (2020,))
    assert "years_differ" not in codes(joined(FISH, FISH.drop(columns=["species", "lake", "year"])))


def test_years_far_apart_are_a_warning():
    assert "years_differ" in warned(joined(FISH, FISH.assign(year=1995)))


def test_what_a_result_describes_is_saved_and_carried_down_a_chain(tmp_path):
    vitreus.save(vitreus.catch_curve(vitreus.age_key(FISH, species="walleye")), tmp_path / "z")
    mortality = vitreus.load(tmp_path / "z")
    assert mortality.describes == vitreus.age_key(FISH).describes
    with pytest.raises(vitreus.InputError, match="cannot be joined"):
        vitreus.leslie(growth=vitreus.growth(FISH.assign(species="NOP"), replicates=20), catch_curve=mortality)


def test_another_species_is_not_given_the_walleyes_defaults_in_silence():
    pike = FISH.assign(species="NOP")
    fits = {
        "growth": vitreus.growth(pike, replicates=20),
        "catch_curve": vitreus.catch_curve(pike),
        "condition": vitreus.condition(pike),
    }
    assert "walleye_defaults" in warned(vitreus.leslie(**fits))


def test_males_that_where_has_picked_are_given_no_eggs():
    males = vitreus.growth({"file": FISH, "where": {"sex": "M"}}, replicates=20)
    with pytest.raises(vitreus.InputError, match="all for males"):
        vitreus.leslie(growth=males, condition=vitreus.condition(FISH), survival=0.6)
