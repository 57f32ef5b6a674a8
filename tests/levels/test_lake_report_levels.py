"""A lake report's promises, in lakes where nothing changes and fish from one net are alike."""

import numpy as np
import pandas as pd
import pytest
from chance import holds, runs
from surveyed_lakes import LINF, WR, Z, fish_of, survey

import vitreus
from vitreus.core.results.estimates import pick

ALIKE = 0.08


def lakes(count):
    return [f"Lake {index}" for index in range(runs(count))]


def misses(result, parameter, truth, **keys):
    rows = pick(result.estimates, parameter, **keys)
    return (rows["lower"] > truth) | (rows["upper"] < truth)


@pytest.fixture(scope="module")
def steady():
    return vitreus.lake_report(*survey(np.random.default_rng(1), lakes(80), (2022, 2023, 2024), alike=ALIKE))


def test_a_change_is_claimed_in_one_lake_in_twenty(steady):
    assert holds("lake_report: a clear change", steady.changes.groupby("site")["clear"].any())


def test_intervals_allow_for_fish_being_caught_together(steady):
    rng = np.random.default_rng(2)
    every = pd.DataFrame(fish_of(rng, "Walleye", 400_000, size=rng.normal(0, ALIKE, 400_000)))["length"]
    truths = {
        "cpue": 8,
        "mean_length": every.mean(),
        "psd_q": 100 * (every >= 380).sum() / (every >= 250).sum(),
        "relative_weight": WR * np.exp((0.07**2 + (ALIKE / 2) ** 2) / 2),
    }
    for name, truth in truths.items():
        keys = {"category": "all"} if name in ("cpue", "relative_weight") else {}
        assert holds(f"lake_report: {name} missed", misses(steady, name, truth, species="Walleye", **keys))


def test_sound_fish_are_seldom_taken_for_mistyped(steady):
    assert len(steady.tables.get("data_check", ())) < 1e-4 * steady.surveys["fish"].sum()


def test_mortality_and_growth_cover_the_truth():
    fish, _ = survey(np.random.default_rng(3), lakes(50), [2024], rates={"Walleye": 30}, aged=1)
    fish["age"] = fish["age"].where(fish.groupby(["lake", fish["length"] // 25]).cumcount() < 10)
    result = vitreus.lake_report(fish)
    assert len(pick(result.estimates, "z")) > 0.9 * len(lakes(50))
    assert holds("lake_report: z missed", misses(result, "z", Z))
    assert holds("lake_report: linf missed", misses(result, "linf", LINF["Walleye"] * np.exp(0.07**2 / 2)))
