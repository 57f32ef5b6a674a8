"""What a manager reads of a life history's analyses, in metric and US units."""

import re
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, message, value
from reports import report_text

import vitreus
from vitreus.core.shown_units import shown_in
from vitreus.demography.length_limits.findings.names import regulation_words
from vitreus.demography.length_limits.model import Regulation, chances_of_most

RESERVOIRS = pd.read_csv(EXAMPLES / "nebraska-reservoirs/reservoirs.csv")
BODY = {"linf": 711.2, "k": 0.2, "t0": -0.5, "weight_a": 1e-5, "weight_b": 3}
FISHED = BODY | {"natural_mortality": 0.25, "fishing_mortality": [0.1, 0.5]}
POUND = 0.45359237


def in_words(result):
    text = report_text(result)
    assert not re.search(r"[a-z0-9]_[a-z]|\bnan\b", text)
    return text


def test_regulations_are_given_and_read_in_inches_and_pounds():
    inches = {"linf": "28 in", "min_length": ["15 in", "18 in"], "protected_slot": ["20 in", "26 in"]}
    inches |= {"harvest_slot": [["15 in", "20 in"]], "catchable_length": "10 in"}
    metric = {"min_length": [381, 457.2], "protected_slot": [508, 660.4], "harvest_slot": [381, 508]}
    us = vitreus.length_limits(**FISHED | inches, units="us")
    same = vitreus.length_limits(**FISHED | metric, catchable_length=254)
    for name in ("estimates", "regulations"):
        pd.testing.assert_frame_equal(us[name], same[name])
    text, case = in_words(us), {"min_length": 381, "fishing_mortality": 0.5, "slot": "keep 381-508"}
    assert not re.search(r"\b(mm|kg|g)\b", text)
    assert "18 in minimum with 20–26 in protected slot | " in text
    pounds, fish = value(us, "yield_kg", **case) / POUND, value(us, "harvested", **case)
    assert f"15–20 in harvest slot | {pounds:.0f} | {fish:.0f} | {pounds / fish:.2f} | " in text
    assert f"which takes {0.5 / 0.75 * (1 - np.exp(-0.75)):.0%} of legal fish" in text
    assert us.figures["regulations"].draw().legends[0].get_texts()[0].get_text() == "15 in minimum"
    [ours], [theirs] = (each.figures["yield"].draw().axes for each in (us, same))
    assert ours.collections[0].zmax == pytest.approx(theirs.collections[0].zmax / POUND)
    assert {"15 in minimum", "18 in minimum"} <= {label.get_text() for label in ours.texts}


def test_a_limit_is_never_rounded_into_another():
    with shown_in("us"):
        names = [regulation_words(Regulation(length)) for length in (457, 457.2, 387.35, 380, 0)]
    assert names == ["18 in minimum", "18 in minimum", "15.25 in minimum", "14.96 in minimum", "no minimum"]
    bare = vitreus.length_limits(**FISHED, min_length="15 in", catchable_length=10, units="us")
    assert 'as "10 in"' in message(bare, "units_suspect")


def test_a_lead_that_the_life_history_leaves_open_is_said_to_be_unsure():
    assert list(chances_of_most(np.array([[1.0, 5, 2, 4], [2, 4, 2, 1]]))) == [0.75, 0.5]
    natural = vitreus.natural_mortality(max_age=20)
    options = BODY | {"min_length": [400, 480], "fishing_mortality": 0.5, "max_age": 20}
    result = vitreus.length_limits(**options, natural_mortality=natural)
    chances = result.regulations["chance_best"]
    assert chances.sum() == pytest.approx(1)
    assert f"the chance that another yields more is {100 * chances.min():.0f}%" in result.findings[0].text
    # The higher limit wins wherever M is low, so the two tie at the quantile of M that is its chance.
    tie = value(natural, "m") * np.exp(natural.options["formula_sd"] * NormalDist().inv_cdf(chances[1]))
    low, high = vitreus.length_limits(**options, natural_mortality=tie).regulations["yield_kg"]
    assert low == pytest.approx(high, rel=0.01)


def test_several_waters_are_told_by_their_best_regulations():
    waters = pd.DataFrame({"site": ["Fast", "Slow"], "natural_mortality": [0.6, 0.15]})
    result = vitreus.length_limits(waters, **BODY, min_length=[300, 450], fishing_mortality=0.5)
    assert "the 300 mm minimum for Fast, and the 450 mm minimum for Slow" in result.findings[0].text
    assert list(result.regulations.groupby("site")["spr"].max() < 0.3) == [False, True]
    assert result.findings[0].text.endswith("No regulation tried meets it for Slow.")
    in_words(result)


def test_each_water_is_judged_at_its_own_fishing_rate_today():
    waters = pd.DataFrame({"site": ["Busy", "Quiet"], "natural_mortality": [0.2, 0.5]})
    curve = vitreus.catch_curve(pd.DataFrame({"age": range(2, 7), "catch": [1000, 560, 290, 170, 88]}), first_age=2)
    result = vitreus.length_limits(waters, **BODY, catch_curve=curve, min_length=[300, 450])
    rates = [round(value(curve, "z") - natural, 3) for natural in (0.2, 0.5)]
    assert list(result.regulations.query("is_today")["fishing_mortality"].unique()) == rates
    assert result.findings[0].text.startswith("At each one's fishing rate today, the")
    assert f"Quiet | 450 mm minimum | {rates[1]} | " in in_words(result)


def test_viability_names_a_water_that_is_never_safe_and_what_stocking_costs():
    waters = RESERVOIRS[2:].assign(strong_max=[18.3, 1.5])
    options = {"strong_every": [3, 10], "replicates": 200}
    result = vitreus.viability(waters, **options, scenarios={"stunted": {"linf": "20 in"}}, units="us")
    assert result.options["scenarios"] == {"stunted": {"linf": 508}}
    assert set(result.tables) == {"status", "risk_curves"}
    assert "every 3 years is not enough for Swanson Reservoir; otherwise" in result.findings[0].text
    assert "A case that is missing is not safe even at 3" in in_words(result)
    stocked = vitreus.viability(waters[:1], **options, stock_after=[2, 4, 40])
    share = value(stocked, "share_stocked", stock_after=4, strong_every=10)
    assert re.search(f"Stocking after 4 weak years.* in {share:.0%} of years", stocked.findings[0].text)
    assert "\nNo stocking | " in in_words(stocked)


def test_leslie_gives_the_range_of_its_waters_and_what_survival_is_worth():
    result = vitreus.leslie(RESERVOIRS)
    assert "one in 25,100 (Medicine Creek Reservoir) to one in 138,000 (Red Willow Reservoir)" in in_words(result)
    life = BODY | {"survival": 0.6, "age0_survival": 1e-4, "max_age": 12}
    one, more = vitreus.leslie(**life), vitreus.leslie(**life | {"age0_survival": 1.001e-4})
    rise = 100 * (value(more, "lambda") / value(one, "lambda") - 1)
    assert f"at age 0 by {100 * rise:.1f}%" in one.findings[1].text
    mixed = vitreus.leslie(RESERVOIRS.assign(age0_survival=[1e-6, 1e-3, None, None]))
    assert "shrinks for Harlan County Lake. For each population to hold steady" in mixed.findings[0].text


def test_a_distribution_of_lengths_takes_inches():
    result = vitreus.leslie_sensitivity(linf={"mean": "28 in", "sd": "4 in"}, age0_upper=1e-3, replicates=100)
    assert result.options["linf"] == {"mean": 711.2, "sd": 101.6}
    assert "\nAsymptotic length L∞ | " in in_words(result)
