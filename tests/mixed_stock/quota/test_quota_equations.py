"""What keeps quotas that were tuned on some draws safe on others."""

from types import SimpleNamespace

import numpy as np
import pytest

from vitreus.mixed_stock.movement_draws import Movement
from vitreus.mixed_stock.quota.model.equations import independent_draws
from vitreus.mixed_stock.quota.model.season import Season


def test_repeated_draws_are_worth_what_their_correlation_leaves():
    rng, period, repeats = np.random.default_rng(1), 4000, 25
    # Outcomes that share a beta(1, 9) risk have a correlation of 1 / (1 + 1 + 9).
    over = rng.random((repeats, period)) < rng.beta(1, 9, period)
    wanted = period * repeats / (1 + (repeats - 1) / 11)
    assert independent_draws(over.reshape(-1, 1), period) == pytest.approx(wanted, rel=0.08)


def test_quotas_are_tested_on_movement_that_did_not_tune_them():
    staying = np.linspace(0.5, 0.9, 10)
    movement = Movement(staying.reshape(10, 1, 1, 1), 1 - staying[:, None], np.array([[0.7]]))
    lakes = SimpleNamespace(names=["Round"], movement_draws=lambda: movement)
    season = Season(lakes, None, None, None, outside_exploitation=0, replicates=50, seed=1)
    tuning, testing = (set(draws.movement.flat) for draws in (season.tuning, season.testing))
    assert not tuning & testing
    assert tuning | testing == set(staying)
    assert not set(season.tuning.z.flat) & set(season.testing.z.flat)
