"""Groups that are all alike, compared as years and as lakes. `tools/measure_group_levels.py` tries every analysis."""

import numpy as np
import pandas as pd
import pytest
from chance import claimed_among, holds, runs

import vitreus
from vitreus.core.results.estimates import plus_minus, proportion, times_divide


def means(rng, shape):
    fish = rng.normal(400, 60, (*shape, 6))
    return plus_minus(fish.mean(axis=-1), fish.std(axis=-1, ddof=1) / np.sqrt(6), 5)


def shares(rng, shape):
    fish = rng.integers(15, 300, shape)
    return proportion(rng.binomial(fish, 0.15), fish)


def catch_rates(rng, shape):
    sets = 1 + rng.negative_binomial(1.5, 0.2, (*shape, 12))
    return times_divide(sets.mean(axis=-1), sets.std(axis=-1, ddof=1) / np.sqrt(12), 11)


@pytest.mark.parametrize("count", [2, 4, 12])
@pytest.mark.parametrize("make", [means, shares, catch_rates])
def test_estimates_that_differ_only_by_chance(make, count):
    found = make(np.random.default_rng(count), (runs(150), count))
    for kind, claimed in claimed_among(np.stack([found[end] for end in ("estimate", "lower", "upper")], -1)).items():
        assert holds(f"{make.__name__}, {count} {kind}", claimed)


def test_pairs_of_lakes_with_one_sex_ratio():
    rng, count = np.random.default_rng(1), 2 * runs(60)
    fish = pd.DataFrame({"lake": np.repeat(range(count), 60), "sex": rng.choice(["F", "M"], 60 * count)})
    ends = vitreus.sex_ratio(fish, by="lake").estimates[["estimate", "lower", "upper"]].to_numpy()
    assert holds("sex_ratio, 2 lakes", claimed_among(ends.reshape(-1, 2, 3))["lakes"])
