"""The shared optimiser: SciPy's Newton and quasi-Newton methods on JAX's exact gradients, compiled once for each shape.

The Hessian is by differences of the gradient. That is a little slower than JAX's own, but spares compiling it.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax
import numpy as np
from scipy.optimize import minimize

from vitreus.biology.arrays import Floats
from vitreus.core.workers.blas import one_blas_thread
from vitreus.inference.runtime import Signature, at_each, compile_all, looped, on_device

Objective = Callable[[Any, Any], tuple[Any, Any]]
"""From parameters and data to a value, and anything else that is worked out on the way."""
MAX_GRADIENT = 1e-3
IMPOSSIBLE = 1e100
_STEP = 1e-5
_ROUGH_STEP = 1e-7


def finite_cost(value: float, gradient: Floats) -> tuple[float, Floats]:
    """A step into the impossible must look bad, so that the next is shorter."""
    return (value, gradient) if np.isfinite(value + gradient.sum()) else (IMPOSSIBLE, np.zeros_like(gradient))


class Optimum(NamedTuple):
    point: Floats
    value: float
    gradient: Floats
    """Within the directions that were free to move."""
    extra: Any

    @property
    def largest_gradient(self) -> float:
        return float(np.abs(self.gradient).max()) if np.isfinite(self.value) else np.inf

    @property
    def converged(self) -> bool:
        return self.largest_gradient < MAX_GRADIENT


@dataclass(frozen=True)
class Problem:
    """An objective and its data. Get one from `compiled`."""

    program: Callable[..., Any]
    data: Any

    def at_each(self, points: Floats) -> list[Floats]:
        """The value, its gradient, and the objective's extra output, at each of the points."""
        found: list[Floats] = at_each(self.program, points, self.data)
        return found

    def value(self, point: Floats) -> tuple[float, Floats, Any]:
        [value], [gradient], [extra] = self.at_each(point[None])
        return float(value), gradient, extra

    def hessian(self, point: Floats, *, rough: bool = False) -> Floats:
        """A rough one takes half as long, and is good to about five figures."""
        size = len(point)
        if rough:
            slopes = self.at_each(point + _ROUGH_STEP * np.eye(size + 1, size))[1]
            matrix = (slopes[:-1] - slopes[-1]) / _ROUGH_STEP
        else:
            above, below = (self.at_each(point + step * np.eye(size))[1] for step in (_STEP, -_STEP))
            matrix = (above - below) / (2 * _STEP)
        symmetric: Floats = (matrix + matrix.T) / 2
        return symmetric

    def minimise(
        self, start: Floats, directions: Floats | None = None, *, steps: int = 300, tolerance: float = 1e-6
    ) -> Optimum:
        """The minimum, moving only along the orthonormal columns of `directions` if they are given."""
        basis = np.eye(len(start)) if directions is None else directions
        cost, reached = self._along(start, basis), np.inf

        def curvature(shift: Any, /) -> Any:
            # SciPy asks at every point that it tries, but takes no step from one that is uphill or is the answer.
            value, slope = cost(shift)
            if value > reached or np.linalg.norm(slope) < tolerance:
                return np.eye(len(shift))
            matrix = self.hessian(start + basis @ shift, rough=True)
            if not np.isfinite(matrix).all():
                return np.eye(len(shift))
            return matrix if directions is None else basis.T @ matrix @ basis

        def record(intermediate_result: Any) -> None:
            nonlocal reached
            reached = intermediate_result.fun

        options: Any = {"gtol": tolerance, "maxiter": steps, "max_trust_radius": 20.0}
        with np.errstate(all="ignore"), one_blas_thread():
            found = minimize(
                cost,
                np.zeros(basis.shape[1]),
                jac=True,
                hess=curvature,
                method="trust-exact",
                callback=record,
                options=options,
            )
        point = start + basis @ found.x
        value, gradient, extra = self.value(point)
        return Optimum(point, value, basis @ (gradient @ basis), extra)

    def minimise_like(self, start: Floats, root: Floats, *, steps: int = 400) -> Optimum:
        """The minimum from gradients alone, given a root of the inverse Hessian of a problem much like this one.

        That is many times quicker than `minimise`. The gradient that comes back is per standard error.
        """
        options: Any = {"gtol": MAX_GRADIENT / 2, "ftol": 0, "maxfun": steps, "maxcor": 25}
        with np.errstate(all="ignore"), one_blas_thread():
            found = minimize(
                self._along(start, root), np.zeros(len(start)), jac=True, method="L-BFGS-B", options=options
            )
        value, gradient, extra = self.value(point := start + root @ found.x)
        return Optimum(point, value, gradient @ root, extra)

    def _along(self, start: Floats, basis: Floats) -> Callable[[Any], tuple[float, Any]]:
        def cost(shift: Any, /) -> tuple[float, Any]:
            value, gradient, _ = self.value(start + basis @ shift)
            value, gradient = finite_cost(value, gradient)
            return value, gradient @ basis

        return cost


def compiled(objective: Objective, size: int, data: Any) -> Problem:
    return Problem(_program(objective, size, Signature.of(data)), on_device(data))


@functools.lru_cache(maxsize=8)
def _program(objective: Objective, size: int, signature: Signature) -> Callable[..., Any]:
    @jax.jit  # So that it is traced once.
    def both(point: Any, data: Any) -> Any:
        (value, extra), gradient = jax.value_and_grad(objective, has_aux=True)(point, data)
        return value, gradient, extra

    return compile_all(looped(both, size, signature.stand_in()))[0]
