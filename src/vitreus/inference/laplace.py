"""Maximum likelihood with random effects integrated out by Laplace's method: Skaug and Fournier (2006).

With f(θ, u) the joint negative log density, û its minimum in the n random effects u, and H its Hessian in u there,

    −ln L(θ) = f(θ, û) + ½ ln |H| − (n / 2) ln 2π.

A point holds θ and then u. The random effects come in blocks, of which f may join only neighbours. Time and memory
are then in proportion to the blocks, and compiling does not grow with them.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import jax
import numpy as np
from scipy.optimize import minimize

from vitreus.biology.arrays import Array, Floats
from vitreus.core.workers.blas import one_blas_thread
from vitreus.inference.block_tridiagonal import Factor, Pattern
from vitreus.inference.optimiser import MAX_GRADIENT, Optimum, Problem, finite_cost
from vitreus.inference.runtime import Signature, compile_all, looped, on_device, our_settings

Joint = Callable[[Any, Any, Any], Any]
"""f, from θ, u and the data."""
_MOST_SEEDS = 48  # At a time, which bounds the memory.
_AT_MODE, _EXACTLY_AT_MODE = 1e-6, 1e-8  # The second is for gradients that are to be differenced.
_LONGEST_STEP = 3.0
_NEWTON_STEPS = 60
_ROUNDS = 4
_LAST_STEPS = 20
_STEP = 1e-5


class Mode(NamedTuple):
    """The marginal objective and its gradient in θ, at a point whose random effects are at their mode."""

    point: Floats
    value: float
    gradient: Floats
    factor: Factor


class Hold(NamedTuple):
    """Adds (weights · point − target)² / 2 variance to the marginal objective, with the random effects at their mode.

    With the variance that this sum has when θ is known, the objective is that of the records and the sum together.
    """

    weights: Floats
    target: float
    variance: float


class _Programs(NamedTuple):
    gradient: Callable[..., Any]
    second: Callable[..., Any]
    third: Callable[..., Any]


@dataclass(frozen=True)
class Marginal:
    """A joint density and its data. Get one from `integrated`. `fixed` is the length of θ."""

    programs: _Programs
    fixed: int
    pattern: Pattern
    data: Any
    hold: Hold | None = None

    @property
    def joint(self) -> Problem:
        """f, as a function of the whole point."""
        return Problem(self.programs.gradient, self.data)

    def at(self, start: Floats, like: Factor | None = None, tolerance: float = _AT_MODE) -> Mode | None:
        """At this point's θ, or None if the random effects have no mode that can be found from the point's own.

        The gradient is ∂f/∂θ + ∂g/∂θ − (H⁻¹ ∂g/∂u) · ∂²f/∂u∂θ, where g = ½ tr(S H), and S = H⁻¹ is held fixed.
        """
        found = self._mode(start, like, tolerance)
        if found is None:
            return None
        point, value, slope, factor = found
        fixed, step = self.fixed, -factor.solve(slope[self.fixed :])
        pairs = zip(_batches(self.pattern.seeds), _batches(factor.inverse_within_pattern()), strict=True)
        with our_settings():
            of_g = np.sum([self.programs.third(point, *pair, self.data) for pair in pairs], axis=0) / 2
        if self.hold:
            miss = float(self.hold.weights @ point) - self.hold.target
            value, of_g = value + miss**2 / 2 / self.hold.variance, of_g + miss / self.hold.variance * self.hold.weights
        # Newton's last step, too small to be worth a Hessian, is allowed for to first order.
        moved = np.r_[np.zeros(fixed), step - factor.solve(of_g[fixed:])]
        scale = _STEP / max(np.abs(moved).max(), _STEP)
        above, below = self.joint.at_each(point + scale * np.array([moved, -moved]))[1]
        gradient = (slope + of_g + (above - below) / (2 * scale))[:fixed]
        value += (factor.log_determinant - len(step) * math.log(2 * math.pi)) / 2 + of_g[fixed:] @ step
        return Mode(point + np.r_[np.zeros(fixed), step], value, gradient, factor)

    def joint_minimum(self, start: Floats, free: Array) -> Optimum:
        """The least f in the random effects and the `free` ones of θ. It is a quick way in from far off."""
        point, ridge, moving = start, 0.0, np.r_[free, np.ones(len(start) - self.fixed, bool)]
        with np.errstate(all="ignore"), one_blas_thread():
            value, slope, _ = self.joint.value(point)
            for _ in range(3 * _NEWTON_STEPS):
                factor, ridge = self._ridged(point, ridge)
                if factor is None:
                    break
                root, follow = self._reduced(point, factor, free, least=1e-2 + ridge)
                step = -follow @ (root @ (root.T @ (follow.T @ slope)))
                step[self.fixed :] -= factor.solve(slope[self.fixed :])
                if -step @ slope < 1e-6 or (lower := self._downhill(point, value, step)) is None:
                    break
                point, value, slope = lower
        return Optimum(point, value, slope * moving, np.zeros(0))

    def minimise(self, start: Floats, free: Array | None = None) -> Optimum:
        """The least marginal objective in the `free` ones of θ. Its value is NaN if the start has no mode."""
        free = np.ones(self.fixed, bool) if free is None else free
        with np.errstate(all="ignore"), one_blas_thread():
            best = self.at(start)
            if best is None:
                return Optimum(start, np.nan, np.full(self.fixed, np.nan), np.zeros(0))
            for _ in range(_ROUNDS):
                if np.abs(best.gradient * free).max() < MAX_GRADIENT / 2:
                    break
                best = self._quasi_newton(best, free)
        return Optimum(best.point, best.value, best.gradient * free, np.zeros(0))

    def curvature(self, point: Floats) -> tuple[Floats, Floats, Floats] | None:
        """At a minimum: the Hessian of the marginal objective, the point's slopes in θ, and H⁻¹.

        The point's covariance is slopes × Hessian⁻¹ × slopesᵀ, plus H⁻¹ for its random effects: Kass and Steffey
        (1989). It is None if a mode was lost.
        """
        with np.errstate(all="ignore"), one_blas_thread():
            if (centre := self.at(point, None, _EXACTLY_AT_MODE)) is None:
                return None
            follow = self._reduced(centre.point, centre.factor, np.ones(self.fixed, bool))[1]
            slopes = []
            for direction in follow.T:
                if (moved := self.at(centre.point + _STEP * direction, centre.factor, _EXACTLY_AT_MODE)) is None:
                    return None
                slopes.append((moved.gradient - centre.gradient) / _STEP)
            hessian = np.array(slopes)
            return (hessian + hessian.T) / 2, follow, centre.factor.solve(np.eye(len(point) - self.fixed))

    def _quasi_newton(self, origin: Mode, free: Array) -> Mode:
        """BFGS, on a scale set by f's own curvature, which is nearly the marginal's in all but the variances."""
        root, follow = self._reduced(origin.point, origin.factor, free, least=1.0)
        best, where = origin, np.zeros(len(root))

        def mode_at(shift: Floats) -> Mode | None:
            step = follow @ (root @ (shift - where))
            return self.at(best.point + step, best.factor) if np.abs(step).max() < 4 * _LONGEST_STEP else None

        def cost(shift: Any, /) -> tuple[float, Any]:
            nonlocal best, where
            mode = mode_at(shift) if shift.any() else origin
            if mode is None:  # A steep rise, so that the line search comes back by a useful amount.
                return best.value + 10 * (1 + np.abs(best.gradient[free] @ root @ (shift - where))), 0 * shift
            if mode.value < best.value:
                best, where = mode, shift.copy()
            return finite_cost(mode.value, mode.gradient[free] @ root)

        options: Any = {"gtol": 1e-3, "maxiter": 200}
        inverse = minimize(cost, where, jac=True, method="BFGS", options=options).hess_inv
        # So near the minimum a line search is lost in rounding, and the steps go on without one.
        for _ in range(_LAST_STEPS):
            if np.abs(best.gradient[free]).max() < MAX_GRADIENT / 2:
                break
            step = -inverse @ (best.gradient[free] @ root)
            if (mode := mode_at(where + step)) is None or mode.value > best.value + 1e-4:
                break
            change = (mode.gradient - best.gradient)[free] @ root
            if step @ change > 0:
                across = np.eye(len(step)) - np.outer(step, change) / (step @ change)
                inverse = across @ inverse @ across.T + np.outer(step, step) / (step @ change)
            best, where = mode, where + step
        return best

    def _reduced(self, point: Floats, factor: Factor, free: Array, least: float = 1.0) -> tuple[Floats, Floats]:
        """A root of f's inverse curvature in the free θ as u follows its mode, and the point's slopes in them."""
        follow = np.eye(len(point), self.fixed)[:, free]
        above, below = (self.joint.at_each(point + step * follow.T)[1] for step in (_STEP, -_STEP))
        rows = np.nan_to_num((above - below) / (2 * _STEP))
        follow[self.fixed :] = -factor.solve(rows[:, self.fixed :].T)
        if self.hold:
            rows += np.outer(self.hold.weights @ follow, self.hold.weights) / self.hold.variance
        sizes, directions = np.linalg.eigh(np.nan_to_num(rows @ follow))
        return directions / np.sqrt(np.maximum(np.abs(sizes), least)), follow

    def _mode(
        self, point: Floats, like: Factor | None, tolerance: float
    ) -> tuple[Floats, float, Floats, Factor] | None:
        """Newton's method in u. A Hessian costs many gradients, so each serves for as long as it is good."""
        value, slope, _ = self.joint.value(point)
        ridge, none = 0.0, np.zeros(self.fixed)
        for _ in range(_NEWTON_STEPS):
            last, stuck = np.inf, like is not None and ridge > 0
            while like is not None and np.isfinite(value):
                step = np.r_[none, -like.solve(slope[self.fixed :])]
                size = np.abs(step).max()
                if not tolerance / 4 < size < 0.7 * last or (lower := self._downhill(point, value, step)) is None:
                    break
                (point, value, slope), last, stuck = lower, size, False
            like, ridge = self._ridged(point, ridge)
            if like is None or stuck or not np.isfinite(value):
                return None
            if np.abs(like.solve(slope[self.fixed :])).max() < tolerance:
                return None if ridge else (point, value, slope, like)
        return None

    def _ridged(self, point: Floats, last_ridge: float) -> tuple[Factor | None, float]:
        """H's factor, with as much added to its diagonal as makes it positive definite."""
        seeds = self.pattern.seeds
        with our_settings():
            products = np.concatenate([self.programs.second(point, some, self.data) for some in _batches(seeds)])
        for ridge in (0.0, *max(last_ridge / 10, 1e-2) * 4.0 ** np.arange(20)):
            if factor := self.pattern.factor(products, ridge):
                # Only just enough would leave it all but singular.
                return (self.pattern.factor(products, 2 * ridge) if ridge else factor), 2 * ridge
        return None, 0.0

    def _downhill(self, point: Floats, value: float, step: Floats) -> tuple[Floats, float, Floats] | None:
        step = step * min(1, _LONGEST_STEP / np.abs(step).max())
        for _ in range(20):
            lower, slope, _ = self.joint.value(point + step)
            if lower <= value + 1e-12 * (1 + abs(value)) and np.isfinite(slope).all():
                return point + step, lower, slope
            step = step / 2
        return None


def _width(seeds: int) -> int:
    return math.ceil(seeds / math.ceil(seeds / _MOST_SEEDS))


def _batches(rows: Floats) -> Iterator[Floats]:
    width = _width(len(rows))
    for start in range(0, len(rows), width):
        some = rows[start : start + width]
        yield some if len(some) == width else np.pad(some, ((0, width - len(some)), (0, 0)))


def integrated(joint: Joint, fixed: int, pattern: Pattern, data: Any) -> Marginal:
    programs, pattern = _programs(joint, fixed, pattern, Signature.of(data))
    return Marginal(programs, fixed, pattern, on_device(data))


@functools.lru_cache(maxsize=4)
def _programs(joint: Joint, fixed: int, pattern: Pattern, signature: Signature) -> tuple[_Programs, Pattern]:
    """The pattern comes back too, with the indices that it has worked out."""
    joint = jax.jit(joint)  # So that it is traced once.

    @jax.jit
    def with_gradient(point: Any, data: Any) -> Any:
        value, gradient = jax.value_and_grad(lambda own: joint(own[:fixed], own[fixed:], data))(point)
        return value, gradient, point[:0]

    def second(point: Any, seeds: Any, data: Any) -> Any:
        slope = jax.grad(lambda effects: joint(point[:fixed], effects, data))
        return jax.vmap(lambda seed: jax.jvp(slope, (point[fixed:],), (seed,))[1])(seeds)

    def third(point: Any, seeds: Any, weights: Any, data: Any) -> Any:
        return jax.grad(lambda own: (second(own, seeds, data) * weights).sum())(point)

    size, data = fixed + pattern.blocks * pattern.size, signature.stand_in()
    point, seeds = np.zeros(size), next(_batches(pattern.seeds))
    # The slowest to compile goes first, while the others are traced.
    calls = (third, point, seeds, seeds, data), (second, point, seeds, data), looped(with_gradient, size, data)
    return _Programs(*reversed(compile_all(*calls))), pattern
