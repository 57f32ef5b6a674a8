"""The sampler against posteriors that are known exactly."""

from dataclasses import dataclass

import jax
import numpy as np
import pytest
from scipy import stats

from vitreus.inference import bounded, comparison, metric, optimiser
from vitreus.inference.nuts import sample
from vitreus.inference.posterior import Sampling

COUNTS = np.array([[40.0, 0, 3], [7, 2, 0], [0, 0, 0]])
SDS = np.geomspace(0.01, 10, 6)
COVARIANCE = SDS * 0.9 ** np.abs(np.subtract.outer(range(6), range(6))) * SDS[:, None]


@dataclass(frozen=True)
class Known:
    """A narrow, slanted normal; a beta; and Dirichlets, one of which has no data."""

    held = ()

    def values(self, free, data):
        return {
            "normal": free["normal"],
            "beta": bounded.share(free["beta"]),
            "shares": np.exp(bounded.log_shares(free["shares"])),
        }

    def log_density(self, free, data):
        normal = -free["normal"] @ data @ free["normal"] / 2
        return (
            normal + bounded.beta_prior(free["beta"], 2, 9) + (bounded.log_shares(free["shares"]) * (COUNTS + 1)).sum()
        )

    def start(self, data):
        return {"normal": np.ones(6), "beta": 0.0, "shares": np.zeros((2, 3))}


def drawn(sampling, **options):
    return sample(Known(), np.linalg.inv(COVARIANCE), sampling, label="", **options)


def assert_known(draws, within):
    normal, beta, shares = (values.reshape(-1, *values.shape[2:]) for values in draws.values())
    np.testing.assert_allclose(np.cov(normal.T) / np.outer(SDS, SDS), COVARIANCE / np.outer(SDS, SDS), atol=4 * within)
    assert stats.kstest(beta, stats.beta(2, 9).cdf).statistic < within
    for (row, column), count in np.ndenumerate(COUNTS):
        exact = stats.beta(count + 1, COUNTS[row].sum() + 2 - count)
        assert stats.kstest(shares[:, row, column], exact.cdf).statistic < within


def test_known_posteriors_are_recovered_in_short_paths():
    posterior = drawn(Sampling(4, 4000, 500, 0.9, 1))
    assert_known(posterior.draws, 0.02)
    assert posterior.steps.mean() < 20
    assert not posterior.diverging.any()


def test_so_they_are_with_the_diagonal_metric_of_a_large_model(monkeypatch):
    @dataclass(frozen=True)
    class Large(Known):
        pass

    monkeypatch.setattr(metric, "MOST_DENSE", 5)
    assert_known(sample(Large(), np.linalg.inv(COVARIANCE), Sampling(4, 6000, 500, 0.9, 1), label="").draws, 0.02)


@pytest.mark.parametrize("warmup", [1, 7, 200])
def test_draws_do_not_depend_on_threads_or_on_how_many_follow(warmup):
    few, more = drawn(Sampling(2, 20, warmup, 0.9, 3), workers=1), drawn(Sampling(3, 300, warmup, 0.9, 3), workers=3)
    np.testing.assert_array_equal(few.draws["normal"], more.draws["normal"][:2, :20])


def test_a_host_s_own_jax_settings_change_no_draw_and_are_left_as_they_were():
    @dataclass(frozen=True)
    class Guest(Known):
        """A model of its own, so that it is compiled under the host's settings."""

    theirs = {
        "jax_default_prng_impl": "rbg",
        "jax_threefry_partitionable": False,
        "jax_legacy_prng_key": "error",
        "jax_numpy_rank_promotion": "raise",
        "jax_numpy_dtype_promotion": "strict",
        "jax_default_matmul_precision": "bfloat16",
        "jax_transfer_guard_host_to_device": "disallow",
        "jax_disable_jit": True,
        "jax_debug_nans": True,
        "jax_debug_infs": True,
        "jax_debug_key_reuse": True,
    }
    sampling, usual = Sampling(2, 20, 50, 0.9, 3), dict(jax.config.values)
    try:
        for name, value in theirs.items():
            jax.config.update(name, value)
        before = dict(jax.config.values)
        guest = sample(Guest(), np.linalg.inv(COVARIANCE), sampling, label="")
        assert jax.config.values == before
    finally:
        for name in theirs:
            jax.config.update(name, usual[name])
    np.testing.assert_array_equal(guest.draws["normal"], drawn(sampling).draws["normal"])


def test_leave_one_out_survives_a_stuck_chain_and_says_it_is_unreliable():
    stuck = np.r_[np.full(200, -5.0), np.linspace(-2, -1, 200)][:, None]
    found = comparison.loo(stuck)
    assert found.high_k == 1
    assert found.elpd == pytest.approx(-np.log(np.exp(-stuck).mean()))


def test_the_hessian_by_differences_matches_jax_s_exact_one():
    def objective(point, data):
        return jax.numpy.exp(data @ point).sum() + (point**4).sum(), point[:0]

    rng = np.random.default_rng(1)
    point, data = rng.normal(size=40), rng.normal(0, 0.3, (60, 40))
    with jax.enable_x64(True):
        exact = np.asarray(jax.hessian(lambda point: objective(point, data)[0])(point))
    problem = optimiser.compiled(objective, 40, data)
    np.testing.assert_allclose(problem.hessian(point), exact, atol=1e-6)
    np.testing.assert_allclose(problem.hessian(point, rough=True), exact, atol=1e-3)
