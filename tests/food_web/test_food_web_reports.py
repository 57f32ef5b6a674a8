"""What a manager reads of diets and isotopes."""

import re

import pandas as pd
from helpers import EXAMPLES, codes, message
from reports import report_text

import vitreus

SAMPLES = pd.read_csv(EXAMPLES / "food-web/simulated-isotopes.csv")


def in_words(result):
    text = report_text(result)
    for note in result.warnings:  # Advice names the setting to type.
        text = text.replace(note.message, "")
    assert not re.search(r"[a-z0-9]_[a-z]|d1[35][cn]|\bnan\b", text)
    return text


def test_a_diet_says_when_large_meals_decide_the_main_prey():
    fish = pd.DataFrame(
        {"lake": [*"AAAA", *"BBBB"], "perch": [12, 0, 0, 0, 0, 1, 1, 0], "mayfly": [0, 1, 1, 1, 8, 0, 0, 0]}
    )
    text = in_words(vitreus.diet(fish, prey=["perch", "mayfly"], by="lake", replicates=50))
    assert "is perch for A; mayfly for B. perch is 20% (B) to 80% (A) of all the food. Of 8 stomachs, 7 held" in text
    assert "In the average stomach the main prey is mayfly for A; perch for B." in text
    assert "is perch, at 80% (95%" in in_words(vitreus.diet(fish[:4], prey=["perch", "mayfly"], replicates=50))


def test_a_common_length_in_inches_and_one_caution_for_clipping():
    taxa = SAMPLES["taxon"].isin(["Zooplankton", "Gastropod", "Crayfish", "Walleye"])
    samples = SAMPLES[taxa & SAMPLES["site"].isin(["Burt Lake", "Crooked Lake"])]
    baselines = {"pelagic_baseline": "Zooplankton", "littoral_baseline": "Gastropod"}
    result = vitreus.isotopes(samples, **baselines, common_length="40 in", units="us")
    assert list(result.estimates["length"].dropna().unique()) == [1016]
    assert "at 40 in is extrapolated" in message(result, "extrapolated")
    assert "Length (in): 40." in in_words(result)
    assert "missing, for Crayfish at Burt Lake and Crooked Lake; Walleye at Crooked Lake." in message(result, "clipped")
    assert "no_niche" not in codes(result)


def test_the_main_food_comes_with_the_chance_that_it_is():
    sources = ["Crayfish", "Round goby", "Yellow perch"]
    samples = SAMPLES[SAMPLES["taxon"].isin([*sources, "Walleye"]) & (SAMPLES["site"] == "Burt Lake")]
    result = vitreus.isotopes(samples, sources=sources)
    [draws] = result.draws["diet_percent"].data
    top = draws.mean(axis=0).argmax()
    chance = (draws[:, top] == draws.max(axis=1)).mean()
    assert f"the chance that {sources[top]} is the main food is {chance:.0%}" in result.findings[0].text
    in_words(result)
