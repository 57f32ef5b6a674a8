"""The weighted objective for JAX, with the by-kill solved inside it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp

from vitreus.assessment.catch_at_age.model import equations, state_space
from vitreus.assessment.catch_at_age.model.data import Data, Parameters
from vitreus.assessment.catch_at_age.model.parameters import unpack
from vitreus.biology.arrays import Array

_NEWTON_STEPS = 40


def objective(estimated: Array, data: Data) -> tuple[Array, Array]:
    """Σ λ × component, and the by-kill fleets' log catchabilities. It is NaN where the stock cannot yield their catch.

    Fielder (2014), chapter 2, "Model fitting".
    """
    if space := data.state_space:
        return state_space.joint(estimated, estimated[:0], data), estimated[space.index.bykill]
    parameters = unpack(estimated, data)
    selectivity = equations.selectivity_of(parameters, data)
    log_bykill = _solve_bykill(parameters, selectivity, data) if len(data.bykill.held) else jnp.zeros(0)
    state = equations.project(parameters, selectivity, log_bykill, data)
    return data.weights @ equations.components(estimated, state, data), log_bykill


def _solve_bykill(parameters: Parameters, selectivity: Array, data: Data) -> Array:
    """The log q that matches each by-kill's one catch: Fielder (2014), chapter 2, "Fishing mortality"."""

    def residuals(log_q: Array) -> Array:
        return equations.bykill_residuals(equations.project(parameters, selectivity, log_q, data), log_q, data)

    def newton(function: Callable[[Any], Any], start: Array) -> Array:
        # Catch is a concave hump in log q. From far below, Newton's method rises to the lower root and never past it.
        def step(carried: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
            log_q, _, count = carried
            slopes, residual = jax.jacfwd(lambda x: (function(x),) * 2, has_aux=True)(log_q)
            return log_q - _divide(residual, slopes), jnp.abs(residual).max(), count + 1

        found, residual, _ = jax.lax.while_loop(
            lambda c: (c[1] > 1e-8) & (c[2] < _NEWTON_STEPS), step, (start, jnp.inf, 0)
        )
        return jnp.where(residual <= 1e-8, found, jnp.nan)

    start = data.bykill.held - 10 * data.bykill.solved
    return jax.lax.custom_root(residuals, start, newton, lambda linear, y: _divide(y, jax.jacfwd(linear)(y)))


def _divide(values: Array, slopes: Array) -> Array:
    return values / slopes[0] if len(values) == 1 else jnp.linalg.solve(slopes, values)
