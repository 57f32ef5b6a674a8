"""NumPyro's No-U-Turn transition and step-size tuning, compiled once for each model and shape."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from vitreus.biology.arrays import Array
from vitreus.inference import metric
from vitreus.inference.posterior import MAX_TREE_DEPTH, Layout, Model
from vitreus.inference.runtime import Signature, at_each, compile_all, looped

BATCH = 250
"""The most iterations in one compiled call."""


class Stage(NamedTuple):
    """What holds for one window of one chain. The chain is at `centre + root @ z`."""

    centre: Array
    root: Array
    key: Array
    target_accept: Array
    tuning: Array


class State(NamedTuple):
    z: Array
    potential: Array
    slope: Array
    iteration: Array
    log_step: Array
    averaging: Any
    """Dual averaging's own record, of which the second part is the log step to keep."""


class Kernel(NamedTuple):
    potential: Callable[..., Any]
    """From points (point, parameter) and the data, to minus the log density and its gradient at each."""
    advance: Callable[..., Any]
    """From the data, a stage, a state and a count, to the next state and the iterations' records."""

    def gradient(self, points: Array, data: Any) -> Array:
        return self.potential(points, data)[1]


def state_at(potential: Array, slope: Array, log_step: float) -> State:
    zero, count = np.float64(0), np.int64(0)
    averaging = (zero, np.float64(log_step), zero, count, np.float64(log_step))
    return State(np.zeros(len(slope)), np.float64(potential), slope, count, np.float64(log_step), averaging)


@functools.lru_cache(maxsize=8)
def kernel_of(model: Model, layout: Layout, signature: Signature) -> Kernel:
    from numpyro.infer import hmc_util

    @jax.jit  # So that it is traced once, for both programs.
    def potential(point: Array, data: Any) -> Any:
        return jax.value_and_grad(lambda point: -model.log_density(layout.named(point), data))(point)

    def advance(data: Any, stage: Stage, state: State, count: Array) -> Any:
        def leapfrog(step: Array, _: Array, at: Any) -> Any:
            z, momentum, _, slope = at
            momentum = momentum - step / 2 * slope
            z = z + step * momentum
            value, slope = potential(stage.centre + metric.times(stage.root, z), data)
            slope = metric.times(stage.root.T, slope)
            return hmc_util.IntegratorState(z, momentum - step / 2 * slope, value, slope)

        def iterate(index: Array, carried: Any) -> Any:
            state, kept = carried
            # Keyed by iteration, so that the draws do not depend on how they are batched.
            key = jax.random.wrap_key_data(stage.key, impl="threefry2x32")
            momentum_key, tree_key = jax.random.split(jax.random.fold_in(key, state.iteration))
            at = hmc_util.IntegratorState(
                state.z, jax.random.normal(momentum_key, state.z.shape), state.potential, state.slope
            )
            tree = hmc_util.build_tree(
                leapfrog,
                hmc_util.euclidean_kinetic_energy,
                at,
                jnp.ones_like(state.z),
                jnp.exp(state.log_step),
                tree_key,
                max_tree_depth=MAX_TREE_DEPTH,
            )
            miss = stage.target_accept - tree.sum_accept_probs / tree.num_proposals
            averaging = hmc_util.dual_averaging()[1](miss, state.averaging)
            log_step = jnp.where(stage.tuning, averaging[0], state.log_step)
            moved = (tree.z_proposal, tree.z_proposal_pe, tree.z_proposal_grad)
            latest = (tree.z_proposal, tree.z_proposal_grad, tree.diverging, tree.num_proposals)
            kept = tuple(column.at[index].set(x) for column, x in zip(kept, latest, strict=True))
            return State(*moved, state.iteration + 1, log_step, averaging), kept

        points = jnp.zeros((BATCH, layout.size))
        empty = (points, points, jnp.zeros(BATCH, bool), jnp.zeros(BATCH, int))
        return jax.lax.fori_loop(0, count, iterate, (state, empty))

    point, data, count = np.zeros(layout.size), signature.stand_in(), np.int64(0)
    stage = Stage(point, metric.identity(layout.size), np.zeros(2, np.uint32), np.float64(0), np.True_)
    many, moving = compile_all(
        looped(potential, layout.size, data), (advance, data, stage, state_at(0, point, 0), count)
    )
    return Kernel(functools.partial(at_each, many), moving)
