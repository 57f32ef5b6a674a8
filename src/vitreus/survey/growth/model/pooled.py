"""Von Bertalanffy curves for many groups at once, by maximum likelihood.

Group i has u = (ln L∞, ln K) = μ + Λz, with z standard normal and Λ lower triangular, so that ΛΛᵀ is the covariance
among groups and may be singular. All share t₀ and a normal error of SD σ. Each group's z is integrated out by Laplace's
method, with the Gauss-Newton curvature (Pinheiro and Bates 1995):

    ln L[i] = −RSS(ẑ)/2σ² − n·ln(σ√2π) − ẑᵀẑ/2 − ½·ln|I + ΛᵀJᵀJΛ/σ²|

Only each age's count, mean and sum of squares bear on it, and every group is stepped together.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import length_at_age
from vitreus.survey.growth.model.curves import Sample, fit_curve

_TINY = 1e-30


class Cells(NamedTuple):
    """Each group's ages in turn. `starts` is each group's first cell, and `within` the sum of squares within all."""

    group: NDArray[np.intp]
    starts: NDArray[np.intp]
    ages: Floats
    counts: Floats
    means: Floats
    within: float

    @classmethod
    def of(cls, samples: Sequence[Sample]) -> Cells:
        sizes = np.array([len(sample.ages) for sample in samples])
        ages, counts, means = (np.concatenate([getattr(s, name) for s in samples]) for name in cls._fields[2:5])
        within = sum(sample.within for sample in samples)
        return cls(np.arange(len(sizes)).repeat(sizes), sizes.cumsum() - sizes, ages, counts, means, within)

    def totals(self, values: Any) -> Any:
        """Sums over each group's cells, which run along the last axis."""
        return np.add.reduceat(values, self.starts, axis=-1)


class Region(NamedTuple):
    """μ, t₀, the three entries of Λ, and ln σ. Each may be a column of several values."""

    log_linf: Any
    log_k: Any
    t0: Any
    linf_on_first: Any
    k_on_first: Any
    k_on_second: Any
    log_sigma: Any

    def logs(self, z: Any) -> tuple[Any, Any]:
        """Each group's ln L∞ and ln K."""
        return (
            self.log_linf + self.linf_on_first * z[0],
            self.log_k + self.k_on_first * z[0] + self.k_on_second * z[1],
        )

    @property
    def variation(self) -> tuple[float, float, float]:
        """The SDs of ln L∞ and ln K among groups, and their correlation, which is blank if either SD is 0."""
        linf_sd, k_sd = abs(self.linf_on_first), np.hypot(self.k_on_first, self.k_on_second)
        known = min(linf_sd, k_sd) > 1e-3
        return linf_sd, k_sd, np.sign(self.linf_on_first) * self.k_on_first / k_sd if known else np.nan


class PooledFit(NamedTuple):
    """`z` is (2, group): the conditional modes."""

    region: Region
    z: Floats
    log_likelihood: float
    converged: bool


class _Surface(NamedTuple):
    """Each group's −ln p(lengths, z), its slope downhill, and two curvatures as their entries (11, 12, 22)."""

    height: Any
    downhill: Any
    gauss_newton: Any
    exact: Any


def _surface(region: Region, z: Any, cells: Cells) -> _Surface:
    linf, k = (np.exp(each)[..., cells.group] for each in region.logs(z))
    # The slope of length on ln L∞ is the length itself.
    length, elapsed = length_at_age(cells.ages, linf, k, region.t0), k * (cells.ages - region.t0)
    on_k, residual = (linf - length) * elapsed, cells.means - length
    products = [residual**2, residual * length, residual * on_k, residual * on_k * (1 - elapsed)]
    sums = cells.totals(cells.counts * np.array([*products, length**2, length * on_k, on_k**2]))
    rss, first, second, bend, *curvature = sums * np.exp(-2 * region.log_sigma)
    a, b, c = region.linf_on_first, region.k_on_first, region.k_on_second

    def on_z(m11: Any, m12: Any, m22: Any) -> Any:
        return np.array([1 + a * a * m11 + 2 * a * b * m12 + b * b * m22, c * (a * m12 + b * m22), 1 + c * c * m22])

    return _Surface(
        (rss + z[0] ** 2 + z[1] ** 2) / 2,
        np.array([a * first + b * second - z[0], c * second - z[1]]),
        on_z(*curvature),
        on_z(curvature[0] - first, curvature[1] - second, curvature[2] - bend),
    )


def _determinant(matrix: Any) -> Any:
    return matrix[0] * matrix[2] - matrix[1] ** 2


def _newton_step(surface: _Surface) -> Any:
    """By the exact curvature where that is a bowl's, and elsewhere by Gauss and Newton's."""
    is_bowl = (surface.exact[0].real > 0) & (_determinant(surface.exact).real > 1e-3)
    matrix, (first, second) = np.where(is_bowl, surface.exact, surface.gauss_newton), surface.downhill
    step = np.array([matrix[2] * first - matrix[1] * second, matrix[0] * second - matrix[1] * first])
    return step / _determinant(matrix)


def conditional_modes(region: Region, cells: Cells, start: Floats) -> Floats:
    """Each group's most likely z. A step that goes uphill is shortened for that group alone."""
    z, reach = start, np.ones(len(cells.starts))
    with np.errstate(all="ignore"):
        now = _surface(region, z, cells)
        for _ in range(100):
            step = np.nan_to_num(_newton_step(now))
            if ((step * now.downhill).sum(axis=0) * reach).max() < 1e-9:
                return np.asarray(z + reach * step)
            step *= reach / np.maximum(np.abs(step).max(axis=0) / 2, 1)
            trial = _surface(region, z + step, cells)
            better = trial.height <= now.height
            z, reach = np.where(better, z + step, z), np.where(better, np.minimum(2 * reach, 1), reach / 4)
            now = _Surface(*(np.where(better, new, old) for new, old in zip(trial, now, strict=True)))
    return z


def log_likelihood(region: Region, z: Any, cells: Cells) -> Any:
    """Laplace's approximation, about the conditional modes `z`."""
    surface = _surface(region, z, cells)
    groups = (surface.height + np.log(_determinant(surface.gauss_newton)) / 2).sum(axis=-1, keepdims=True)
    scale = cells.counts.sum() * (region.log_sigma + np.log(2 * np.pi) / 2)
    return -(groups + scale + cells.within * np.exp(-2 * region.log_sigma) / 2)[..., 0]


def fit_region(samples: Sequence[Sample]) -> PooledFit:
    cells = Cells.of(samples)
    groups, fish, longest = len(samples), cells.counts.sum(), max(sample.lengths.max() for sample in samples)
    start = _start(cells, longest)
    z: Floats = np.zeros((2, groups))
    # Rough standard errors, so that a step of 1 is of a like size for each.
    sizes = (
        np.array([0.15, 0.25, 0, 0.1, 0.2, 0.15, 0]) / np.sqrt(groups) + np.array([0, 0, 2, 0, 0, 0, 0.7]) / fish**0.5
    )

    def loss(scaled: Floats) -> tuple[float, Floats]:
        nonlocal z
        values = start + sizes * scaled
        modes = conditional_modes(Region(*values), cells, z)
        # A complex step gives the gradient with no rounding error. One Newton step carries it through the modes.
        moved = Region(*(values[:, None] + 1j * _TINY * np.diag(sizes))[:, :, None])
        with np.errstate(all="ignore"):
            found = log_likelihood(moved, modes[:, None] + _newton_step(_surface(moved, modes[:, None], cells)), cells)
        if not np.isfinite(found).all():
            return 1e15, np.zeros(len(values))
        z = modes
        return -found[0].real, -found.imag / _TINY

    lowest = [np.log(longest / 10), np.log(0.002), -20, -3, -3, -3, np.log(longest / 2000)]
    highest = [np.log(longest * 20), np.log(10), cells.ages.max(), 3, 3, 3, np.log(longest)]
    bounds = ((np.array([lowest, highest]) - start) / sizes).T
    options: Any = {"maxcor": 30, "ftol": 1e-13, "gtol": 2e-3, "maxiter": 500}
    found = minimize(loss, np.zeros(len(start)), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    region = Region(*start + sizes * found.x)
    free = (np.abs(bounds - found.x[:, None]) > 1e-6).all(axis=1)
    converged = bool(found.fun < 1e15 and np.abs(found.jac[free]).max(initial=0) < 0.2)
    return PooledFit(region, conditional_modes(region, cells, z), -float(found.fun), converged)


def _start(cells: Cells, longest: float) -> Floats:
    """From one curve through every group."""
    curve, rss = fit_curve("von_bertalanffy", Sample.of(cells.ages, cells.means, cells.counts))
    linf, k, t0 = (values[0] for values in curve.parameters().values())
    if not (linf < 3 * longest and k < 3 and t0 > -10):
        linf, k, t0 = 1.2 * longest, 1.5 / (cells.ages.max() + 0.5), -0.5
    sigma = np.sqrt((cells.within + rss / 2) / cells.counts.sum())
    return np.array([np.log(linf), np.log(k), t0, 0.12, -0.1, 0.15, np.log(max(sigma, longest / 200))])
