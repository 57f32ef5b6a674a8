"""Males lay no eggs, and another species is told what it has been given of the walleye's."""

import re

import numpy as np
import pandas as pd
import pytest
import simulated
from helpers import codes, message

import vitreus
from vitreus.core.results.estimates import pick

BODY = {"linf": 600, "k": 0.25, "t0": -0.5, "weight_a": 3.5e-6, "weight_b": 3.18}
LIMIT = {"natural_mortality": 0.25, "fishing_mortality": 0.3, "min_length": 380}


@pytest.mark.parametrize(
    ("column", "values", "kept"),
    [
        ("Geschlecht", ["F", "M"], ["F"]),
        ("class", ["Female", "Male", "Unknown"], ["Female", "Unknown"]),
        ("group", ["f", "m", "not sexed"], ["f", "not sexed"]),
        ("sex", ["F", "M"], ["F"]),
        ("size", ["L", "M", "S"], ["L", "M", "S"]),
        ("ripeness", ["I", "M"], ["I", "M"]),
        ("basin", ["E", "F", "G", "M"], ["E", "F", "G", "M"]),
        ("site", ["M"], ["M"]),
    ],
)
def test_the_sex_is_found_by_its_values(column, values, kept):
    result = vitreus.leslie(pd.DataFrame({column: values, "survival": 0.6}), by=column, **BODY)
    assert len(pick(result.estimates, "lambda")) == len(kept)
    assert ("females_only" in codes(result)) == (kept != values)


def test_a_linked_results_males_get_no_eggs_whatever_their_column_is_called():
    fish = simulated.fish(np.random.default_rng(1)).rename(columns={"sex": "kind"})
    growth, weight = vitreus.growth(fish, by="kind", replicates=50), {"weight_a": 3.5e-6, "weight_b": 3.18}
    assert list(vitreus.leslie(growth=growth, survival=0.6, **weight).estimates["kind"].unique()) == ["F"]
    limited = vitreus.length_limits(growth=growth, **weight, **LIMIT).estimates
    assert [list(pick(limited, name)["kind"]) for name in ("yield_kg", "spr")] == [["F", "M"], ["F"]]


def named(result):
    return set(
        re.findall(
            r"maturity_age|eggs_per_gram|catchable_length|linf|weight_a|age0_upper", message(result, "walleye_defaults")
        )
    )


@pytest.mark.parametrize(
    ("analysis", "options", "used"),
    [
        ("leslie", {"survival": 0.6}, {"maturity_age", "eggs_per_gram"}),
        ("leslie", {"survival": 0.6, "maturity_age": 2, "eggs_per_gram": 30}, set()),
        ("viability", {"survival": 0.6, "strong_max": 9, "strong_every": 4, "replicates": 50}, {"maturity_age"}),
        ("length_limits", LIMIT, {"maturity_age"}),
        ("length_limits", LIMIT | {"eggs_intercept": -900, "maturity_age": 2}, {"eggs_per_gram"}),
        ("length_limits", LIMIT | {"release_mortality": 0.1}, {"maturity_age", "catchable_length"}),
        (
            "leslie_sensitivity",
            {"age0_upper": 0.001, "linf": {"sd": 30}, "maturity_age": 2},
            {"weight_a", "eggs_per_gram"},
        ),
    ],
)
def test_another_species_is_told_of_the_defaults_that_bear_on_its_result(analysis, options, used):
    result = getattr(vitreus, analysis)(pd.DataFrame([BODY | {"Species": "Northern Pike"}]), **options)
    assert named(result) == used
    assert ("northern pike" in message(result, "walleye_defaults")) == bool(used)


def test_a_linked_results_species_is_known_by_its_groups():
    fish = simulated.fish(np.random.default_rng(1), 60).assign(species=["WAE", "Sauger"] * 30)
    life = {"linf": 600, "k": 0.25, "t0": -0.5, "survival": 0.6}
    told = message(vitreus.leslie(condition=vitreus.condition(fish, by="species"), **life), "walleye_defaults")
    assert "sauger" in told
    assert "WAE" not in told
    unknown = vitreus.leslie(**BODY, survival=0.6)
    assert "walleye_assumed" in codes(unknown)
    assert not unknown.warnings
