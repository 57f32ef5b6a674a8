"""Laplace's method is exact for a linear model with normal errors, so it must give what a Kalman filter does."""

import jax.numpy as jnp
import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import multivariate_normal

from vitreus.inference.block_tridiagonal import Pattern
from vitreus.inference.laplace import integrated

YEARS, LOADINGS = 25, np.array([[1.0, 0.5], [0.0, 1.0], [1.0, -1.0]])
TRUTH = np.array([0.7, 0.2, np.log(0.5), np.log(0.3)])


def transition(fixed, xp=np):
    return fixed[0] * xp.eye(2) + fixed[1] * xp.eye(2, k=1)


def joint(fixed, random, data):
    """Two states start as standard normals, and are seen through three records. `bend` makes those non-linear."""
    states, (records, bend) = random.reshape(YEARS, 2), data
    steps = states[1:] - states[:-1] @ transition(fixed, jnp).T
    errors = records - (states + bend * jnp.sin(states)) @ LOADINGS.T
    parts = ((states[0], 0.0), (steps, fixed[2]), (errors, fixed[3]))
    return sum((log_sd + np.log(2 * np.pi) / 2 + (each * jnp.exp(-log_sd)) ** 2 / 2).sum() for each, log_sd in parts)


def kalman(fixed, records):
    """The negative log likelihood, and the last state's mean and covariance."""
    mean, covariance, cost, move = np.zeros(2), np.eye(2), 0.0, transition(fixed)
    for year, record in enumerate(records):
        if year:
            mean, covariance = move @ mean, move @ covariance @ move.T + np.exp(2 * fixed[2]) * np.eye(2)
        spread = LOADINGS @ covariance @ LOADINGS.T + np.exp(2 * fixed[3]) * np.eye(3)
        cost -= multivariate_normal.logpdf(record, LOADINGS @ mean, spread)
        gain = covariance @ LOADINGS.T @ np.linalg.inv(spread)
        mean, covariance = mean + gain @ (record - LOADINGS @ mean), covariance - gain @ LOADINGS @ covariance
    return cost, mean, covariance


def slopes(function, point, step=1e-4):
    return np.array([function(point + each) - function(point - each) for each in step * np.eye(len(point))]) / (
        2 * step
    )


@pytest.fixture(scope="module")
def records():
    rng, states = np.random.default_rng(1), [np.array([1.0, -0.5])]
    while len(states) < YEARS:
        states.append(transition(TRUTH) @ states[-1] + rng.normal(0, 0.5, 2))
    return states @ LOADINGS.T + rng.normal(0, 0.3, (YEARS, 3))


def marginal(records, bend=0.0, pattern=None):
    return integrated(joint, 4, pattern or Pattern(YEARS, 2), (records, np.array(bend)))


def start(fixed):
    return np.r_[fixed, np.zeros(2 * YEARS)]


@pytest.mark.parametrize("pattern", [Pattern(YEARS, 2), Pattern(1, 2 * YEARS)], ids=["by year", "dense, in batches"])
def test_the_likelihood_and_its_gradient_are_the_kalman_filters(records, pattern):
    mode = marginal(records, pattern=pattern).at(start(TRUTH))
    cost, last, _ = kalman(TRUTH, records)
    assert mode.value == pytest.approx(cost, abs=1e-9)
    assert mode.point[-2:] == pytest.approx(last, abs=1e-9)
    assert mode.gradient == pytest.approx(slopes(lambda fixed: kalman(fixed, records)[0], TRUTH), abs=1e-5)


def test_the_estimates_and_their_covariance_are_the_kalman_filters(records):
    found = marginal(records).minimise(start(np.zeros(4)))
    exact = minimize(lambda fixed: kalman(fixed, records)[0], TRUTH).x
    assert found.converged
    assert found.point[:4] == pytest.approx(exact, abs=1e-4)
    hessian, follow, within = marginal(records).curvature(found.point)
    gradient = lambda point: slopes(lambda fixed: kalman(fixed, records)[0], point)  # noqa: E731
    assert hessian == pytest.approx(slopes(gradient, exact), rel=1e-3, abs=1e-2)
    assert pytest.approx(slopes(lambda fixed: kalman(fixed, records)[1], exact), abs=1e-4) == follow[-2:].T
    assert within[-2:, -2:] == pytest.approx(kalman(exact, records)[2], abs=1e-5)


def test_a_held_parameter_stays_and_the_others_reach_their_minimum(records):
    found = marginal(records).minimise(start(TRUTH), np.array([True, False, True, True]))
    assert found.point[1] == TRUTH[1]
    assert slopes(lambda fixed: kalman(fixed, records)[0], found.point[:4])[[0, 2, 3]] == pytest.approx(0, abs=1e-3)


def test_the_gradient_allows_for_a_hessian_that_moves_with_the_mode(records):
    bent = marginal(records, bend=0.6)
    expected = slopes(lambda fixed: bent.at(start(fixed)).value, TRUTH)
    assert bent.at(start(TRUTH)).gradient == pytest.approx(expected, abs=1e-5)


def test_random_effects_with_no_mode_give_no_value(records):
    found = marginal(records * np.nan).minimise(start(TRUTH))
    assert np.isnan(found.value)
    assert not found.converged


@pytest.mark.parametrize(("blocks", "size"), [(1, 4), (2, 3), (3, 1), (8, 3)])
def test_a_block_tridiagonal_matrix_against_a_dense_one(blocks, size):
    rng, block = np.random.default_rng(1), np.arange(blocks * size) // size
    near = np.abs(block[:, None] - block) <= 1
    matrix = rng.normal(size=near.shape) * near
    matrix, pattern = matrix + matrix.T + 12 * np.eye(len(block)), Pattern(blocks, size)
    factor = pattern.factor(pattern.seeds @ matrix)
    assert factor.log_determinant == pytest.approx(np.linalg.slogdet(matrix)[1])
    assert factor.solve(block * 1.0) == pytest.approx(np.linalg.solve(matrix, block))
    assert factor.inverse_within_pattern() == pytest.approx(pattern.seeds @ (np.linalg.inv(matrix) * near))
    assert pattern.factor(pattern.seeds @ -matrix) is None
