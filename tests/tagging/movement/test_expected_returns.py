"""The model's expected returns against tagged fish followed one at a time."""

import numpy as np
import pytest
from tagged_fish import Truth, follow_each_fish

from vitreus.biology.mortality import yearly_fates
from vitreus.tagging.movement.model.equations import expected_returns


def random_truth(rng, released, yearly_movement):
    years, sites = released.shape
    movement = rng.dirichlet(np.ones(sites), (years if yearly_movement else 1, sites))
    fishing = rng.uniform(0.1, 0.6, (years, sites))
    return Truth(released, movement, rng.uniform(0.2, 0.9, sites), fishing, other_losses=0.35, reporting=0.7)


def expected(truth, seasons, **more):
    survival, exploitation = yearly_fates(truth.fishing, truth.other_losses, 0.0, "none")
    rates = (truth.movement, truth.fidelity, survival, exploitation * truth.reporting)
    return expected_returns(truth.released, *rates, seasons, **more)


@pytest.mark.parametrize("yearly_movement", [False, True])
def test_expected_returns_equal_a_fish_by_fish_simulation(yearly_movement):
    rng = np.random.default_rng(4)
    released = np.array([[2, 1, 0], [0, 0, 0], [1, 2, 0], [1, 1, 0]]) * 100_000
    truth = random_truth(rng, released, yearly_movement)
    counts, mean = follow_each_fish(truth, rng), expected(truth, 4)

    in_study = (np.arange(4)[:, None] + np.arange(4) < 4)[:, :, None, None] & (mean > 0)
    z = (counts - mean)[in_study] / np.sqrt(mean[in_study])
    assert counts[~in_study].sum() == 0
    assert np.abs(z).max() < 4
    assert 0.6 < z.std() < 1.2


def test_the_sampler_and_the_checks_compute_the_same_returns():
    import jax

    truth = random_truth(np.random.default_rng(1), np.full((3, 3), 100.0), yearly_movement=True)
    with jax.enable_x64(True):
        traced = expected(Truth(*map(jax.numpy.asarray, truth)), 3, scan=jax.lax.scan)
    np.testing.assert_allclose(traced, expected(truth, 3), rtol=1e-12)


def test_only_total_only_lets_the_catch_exceed_the_deaths():
    deviation = np.linspace(-4, 4, 81)
    survival, caught = yearly_fates(0.5, 0.3, deviation, "all_rates")
    assert (caught <= 1 - survival).all()
    survival, caught = yearly_fates(0.5, 0.3, deviation, "total_only")
    assert (caught > 1 - survival).any()
    np.testing.assert_allclose(yearly_fates(0.5, 0.3, deviation, "none")[1], 0.5 / 0.8 * (1 - np.exp(-0.8)))
