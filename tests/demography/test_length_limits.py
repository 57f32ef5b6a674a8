"""Yield and eggs per recruit, against the closed form and a fine time step."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import codes, row, value
from hypothesis import given, settings
from hypothesis import strategies as st

import vitreus
from vitreus.demography.length_limits.model import Regulation, per_recruit
from vitreus.demography.traits import DEFAULTS

LIFE = {"linf": 700, "k": 0.2, "t0": -0.5, "weight_a": 1e-5, "weight_b": 3, "natural_mortality": 0.25, "max_age": 15}


def test_yield_equals_beverton_and_holts_closed_form():
    legal, total = -0.5 - np.log(1 - 400 / 700) / 0.2, 0.25 + 0.3
    terms = [
        sign * np.exp(-n * 0.2 * (legal + 0.5)) / (total + n * 0.2) * (1 - np.exp(-(total + n * 0.2) * (15 - legal)))
        for n, sign in enumerate((1, -3, 3, -1))
    ]
    result = vitreus.length_limits(**LIFE, min_length=400, fishing_mortality=[0, 0.3])
    assert value(result, "yield_kg", fishing_mortality=0.3) == pytest.approx(
        0.3 * np.exp(-0.25 * legal) * 1e-5 * 700**3 * sum(terms), rel=1e-12
    )
    assert [value(result, name, fishing_mortality=0) for name in ("yield_kg", "harvested", "spr")] == [0, 0, 1]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(0, 10**6))
def test_any_regulation_equals_a_fine_time_step(seed):
    rng = np.random.default_rng(seed)
    life = (
        DEFAULTS
        | LIFE
        | {
            "k": 10 ** rng.uniform(-1.5, 0.3),
            "t0": rng.uniform(-3, 1),
            "weight_b": rng.uniform(2.6, 3.5),
            "survival": np.exp(-0.25),
        }
    )
    least, (low, high), caught = rng.uniform(0, 500), np.sort(rng.uniform(200, 800, 2)), rng.uniform(1, 400)
    fishing, release, step = 10 ** rng.uniform(-1.5, 0.7), rng.random(), 1e-4
    ages = np.arange(step / 2, 15, step)
    length = np.maximum(700 * (1 - np.exp(-life["k"] * (ages - life["t0"]))), 0)
    kept = fishing * (length >= max(least, caught)) * ((length < low) | (length >= high))
    wasted = fishing * release * (length >= caught) * (kept == 0)
    spared = np.exp(-step * (np.cumsum(kept + wasted) - (kept + wasted) / 2))
    alive, weight, spawning = (
        spared * np.exp(-0.25 * ages),
        1e-5 * length ** life["weight_b"],
        np.arange(3, 16) * 10_000 - 1,
    )
    eggs = (np.exp(-0.25 * ages) * weight)[spawning]
    expected = [
        step * (alive * kept) @ weight,
        step * alive @ kept,
        step * alive @ wasted,
        eggs @ spared[spawning] / eggs.sum(),
    ]
    assert list(map(float, per_recruit(life, Regulation(least, low, high), fishing, release, caught))) == pytest.approx(
        expected, rel=2e-3, abs=3e-4
    )


def test_slots_have_their_own_rows():
    result = vitreus.length_limits(
        **LIFE, min_length=380, protected_slot=[500, 900], harvest_slot=[380, 500], fishing_mortality=0.4
    )
    plain, protected, kept = result.estimates.query("parameter == 'spr'")["estimate"]
    assert plain < protected == kept == value(result, "spr", slot="keep 380-500")
    assert all(figure.png for figure in result.figures.values())


def test_a_catch_curve_gives_todays_f_and_natural_mortality_its_error():
    curve = vitreus.catch_curve(
        pd.DataFrame({"age": range(2, 9), "catch": [1000, 560, 290, 170, 88, 52, 26]}), first_age=2
    )
    today = row(vitreus.length_limits(**LIFE, catch_curve=curve, min_length=380), "spr")
    assert today["fishing_mortality"] == pytest.approx(value(curve, "z") - 0.25, abs=1e-3)
    assert today["lower"] < today["estimate"] < today["upper"]
    natural = vitreus.natural_mortality(max_age=20)
    found = row(
        vitreus.length_limits(**LIFE | {"natural_mortality": natural}, min_length=380, fishing_mortality=0.3),
        "yield_kg",
    )
    high = LIFE | {"natural_mortality": row(natural, "m")["prediction_upper"]}
    assert found["lower"] == pytest.approx(
        value(vitreus.length_limits(**high, min_length=380, fishing_mortality=0.3), "yield_kg"), rel=0.35
    )


def test_limits_that_no_fish_meets_or_that_look_like_inches():
    result = vitreus.length_limits(**LIFE, min_length=[15, 800], fishing_mortality=0.3)
    assert {"limit_never_reached", "units_suspect"} <= codes(result)
    assert [value(result, name, min_length=800) for name in ("yield_kg", "spr")] == [0, 1]
    for options, words in (
        ({"min_length": 800}, "`linf` is 700 mm"),
        ({"protected_slot": [600, 450]}, "shorter end first"),
        ({}, "regulations to compare"),
    ):
        with pytest.raises(vitreus.InputError, match=words):
            vitreus.length_limits(**LIFE, **options)


def test_the_finding_gives_the_best_yields_interval():
    natural = vitreus.natural_mortality(max_age=20)
    result = vitreus.length_limits(
        **LIFE | {"natural_mortality": natural}, min_length=[300, 690], fishing_mortality=0.3
    )
    best = row(result, "yield_kg", min_length=300)
    told = re.search(r"(\d+) kg \(95% interval (\d+) to (\d+)\)", result.findings[0].text).groups()
    assert list(map(float, told)) == pytest.approx(list(best[["estimate", "lower", "upper"]]), abs=5)
    assert "chance that another" not in result.findings[0].text


def test_a_rule_with_no_minimum_takes_no_fry():
    life = {"linf": 600, "k": 0.25, "t0": -0.5, "weight_a": 3.5237e-6, "weight_b": 3.18, "natural_mortality": 0.25}
    options = life | {"fishing_mortality": 0.4, "protected_slot": [380, 560], "harvest_slot": [330, 560]}
    result, stated = vitreus.length_limits(**options), vitreus.length_limits(**options, catchable_length=250)
    pd.testing.assert_frame_equal(result.estimates, stated.estimates)
    assert value(result, "spr", slot="protect 380-560") == pytest.approx(0.41, abs=0.005)
    assert value(result, "yield_kg", slot="protect 380-560") == pytest.approx(131, abs=0.5)
    assert "The best that meets it is the 380–560 mm protected slot, which yields 42% less" in result.findings[0].text
    assert [note.code for note in result.warnings] == ["catchable_assumed"]
    assert not stated.warnings


@pytest.mark.parametrize(
    ("linf", "limits", "caught"),
    [(700, [1, 380], 250), (700, [0, 200], 200), (700, [100, 380], 100), (220, [0, 150], 110)],
)
def test_all_rules_catch_fish_from_one_length_that_suits_their_size(linf, limits, caught):
    options = LIFE | {"linf": linf, "min_length": limits, "fishing_mortality": 0.3, "release_mortality": 0.1}
    result = vitreus.length_limits(**options)
    pd.testing.assert_frame_equal(result.estimates, vitreus.length_limits(**options, catchable_length=caught).estimates)
    assert f"from {caught} mm" in next(note.message for note in result.warnings if note.code == "catchable_assumed")
