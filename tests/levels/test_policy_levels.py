"""Policies that are equally good, as (policy, state, replicate)."""

import numpy as np
import pytest
from chance import holds, runs

from vitreus.core.notes import Notes
from vitreus.policy.ranking import best_depends_on_state, warn_of_close_ranking


def payoffs(rng, sds, replicates, states=1):
    """All meet the same futures, and each has luck of its own besides."""
    return rng.lognormal(0, 0.5, (states, replicates)) + rng.normal(0, sds, (replicates, states, len(sds))).T


def named_the_best(values):
    warn_of_close_ranking(list("abcdefgh")[: len(values)], values.T, notes := Notes())
    return not notes.items


@pytest.mark.parametrize(
    ("sds", "replicates"), [([1, 1], 10), ([1, 1], 250), ([1] * 8, 250), ([0.01, 0.01, 1, 1], 250)]
)
def test_one_of_several_equal_policies_is_seldom_named_without_a_warning(sds, replicates):
    rng = np.random.default_rng(1)
    claims = [named_the_best(payoffs(rng, sds, replicates)[:, 0]) for _ in range(runs(1000))]
    assert holds(f"best of {sds}, {replicates} replicates", claims)


def test_a_clear_runner_up_does_not_hide_a_rival_that_varies_more():
    steady = np.arange(100.0)
    assert named_the_best(np.array([steady, steady - 1]))
    assert not named_the_best(np.array([steady, steady - 1, steady - 2 + np.tile([-50, 50], 50)]))


@pytest.mark.parametrize("policies", [2, 5])
def test_the_best_policy_seldom_depends_on_states_that_change_no_ranking(policies):
    rng = np.random.default_rng(2)
    futures = [payoffs(rng, [1] * policies, 100, states=4) for _ in range(runs(500))]
    assert not holds("winners differ", [np.ptp(own.mean(axis=2).argmax(axis=0)) for own in futures])
    assert holds(f"depends on the state, {policies} policies", list(map(best_depends_on_state, futures)))
    own = futures[0]
    own[0, 0] += 1
    assert not best_depends_on_state(own)
    own[1, 1] += 1
    assert best_depends_on_state(own)
