"""How much fish count for, and how much a comparison's hypotheses claim."""

import numpy as np
import pandas as pd
import pytest
import simulated

import vitreus
from vitreus.survey.growth.model.subsample import bin_weights


def test_weighted_fish_count_as_many_as_would_give_as_sure_a_mean():
    measured, aged = np.array([400, 60, 5]), np.array([10, 12, 5])
    bins = np.repeat(range(3), aged)
    weights = bin_weights(measured, aged, bins)
    shares = weights / weights.sum()
    assert np.bincount(bins, shares) == pytest.approx(measured / measured.sum())
    # Those are the variances of a weighted mean and of a plain one, for fish with a variance of 1.
    assert shares @ shares == pytest.approx(1 / weights.sum())


def test_each_further_group_adds_degrees_of_freedom():
    rng = np.random.default_rng(1)
    fish = pd.concat(simulated.fish(rng).assign(lake=lake) for lake in "ABC")
    assert list(vitreus.growth(fish, compare="lake", replicates=10).tests["df"]) == [2, 2, 2, 6]
