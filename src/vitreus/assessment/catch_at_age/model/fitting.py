"""The objective for JAX, with the by-kill solved inside it, and the search for its minimum."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.data import Data, Parameters, State
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.assessment.catch_at_age.model.parameters import SMALLEST_SD, sd_factors, unpack
from vitreus.assessment.catch_at_age.model.starting_values import flat_topped, start_for
from vitreus.biology.arrays import Array, Floats
from vitreus.core.errors import AnalysisError
from vitreus.inference.optimiser import Optimum, Problem, compiled

# Each start's F, and whether it goes by way of a flat-topped fit.
_STARTS = ((0.25, True), (0.08, False), (0.25, False), (0.6, True), (0.02, False))
_SAME = 1e-3
_NEWTON_STEPS = 40


def objective(estimated: Array, data: Data) -> tuple[Array, Array]:
    """Σ λ × component, and the by-kill fleets' log catchabilities. It is NaN where the stock cannot yield their catch.

    Fielder (2014), chapter 2, "Model fitting".
    """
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


@dataclass(frozen=True)
class Fit:
    design: Design
    optimum: Optimum

    @functools.cached_property
    def state(self) -> State:
        return equations.state_of(self.optimum.point, self.optimum.extra, self.design.data)

    @property
    def components(self) -> Floats:
        """Unweighted."""
        values: Floats = equations.components(self.optimum.point, self.state, self.design.data)
        return values

    @property
    def collapsed(self) -> list[str]:
        """The gears whose estimated SD has fallen to its floor, where the model copies their totals."""
        low = sd_factors(self.state.parameters, self.design.data) < 1.2 * SMALLEST_SD
        return [name for name, fallen in zip(self.design.gears, low, strict=True) if fallen]

    @property
    def converged(self) -> bool:
        return self.optimum.converged

    @property
    def sound(self) -> bool:
        return self.converged and not self.collapsed

    @property
    def objective(self) -> float:
        """Without the weak penalty."""
        return float(self.components[:-1] @ self.design.data.weights[:-1])


def problem_of(design: Design) -> Problem:
    return compiled(objective, len(design.labels), design.data)


def is_sd(design: Design) -> np.ndarray:
    """Which of the estimated parameters are SDs."""
    return np.isin(np.arange(len(design.labels)), design.data.layout.index[-1 - len(design.gears) : -1])


def refit(design: Design, start: Floats, directions: Floats | None = None) -> Fit:
    """A fit from near its answer."""
    return Fit(design, problem_of(design).minimise(start, directions))


def fit_from(design: Design, start: Floats) -> Fit:
    """A fit from far off. The SDs are held at first, or they would grow until their data were ignored."""
    problem, held = problem_of(design), is_sd(design)
    if held.any():
        start = problem.minimise(start, np.eye(len(start))[:, ~held], steps=100, tolerance=0.5).point
    return Fit(design, problem.minimise(start))


def _by_way_of_flat_tops(design: Design, start: Floats) -> Floats:
    """A rough fit in which no selectivity falls with age.

    Left free from the start, a dome can settle on a huge stock of old fish that nothing catches, when a small stock
    fits better. Holding parameters needs no second compilation.
    """
    flat, held = flat_topped(design.data, start)
    if not held.any():
        return start
    for still in (held | is_sd(design), held)[: 1 + is_sd(design).any()]:
        flat = problem_of(design).minimise(flat, np.eye(len(start))[:, ~still], steps=100, tolerance=0.5).point
    return flat


def fit(design: Design) -> Fit:
    """The best of fits from stocks of several sizes, by way of flat tops and not. It stops once two agree."""
    fits: list[Fit] = []
    for fishing, flat in _STARTS:
        start = start_for(design.data, fishing)[0]
        found = fit_from(design, _by_way_of_flat_tops(design, start) if flat else start)
        if np.isfinite(found.optimum.value):
            fits = sorted(
                [*fits, found], key=lambda each: (not each.converged, bool(each.collapsed), each.optimum.value)
            )
        if len(fits) > 1 and fits[1].converged and abs(fits[1].optimum.value - fits[0].optimum.value) < _SAME:
            break
    if not fits:
        suspect = "the by-kill's catch and effort" if len(design.data.bykill.held) else "the weights at age"
        raise AnalysisError(f"No stock could give these catches. Check {suspect}, and any values that are fixed.")
    return centred(fits[0])


def centred(found: Fit) -> Fit:
    """However weak, a penalty on a hundred parameters adds up. Centred on the answer, it moves nothing the data fix."""
    point, layout = found.optimum.point, found.design.data.layout
    return refit(found.design.with_data(layout=layout._replace(centre=point)), point)
