"""Least-squares growth curves, many at once and from no starting values.

Each curve is written h(L) = c + d·(1 − exp(−k·x))/k, where x is age above the youngest and h is the
length itself (von Bertalanffy), its logarithm (Gompertz) or its reciprocal (logistic). That form, this project's own,
passes smoothly through k = 0, so data with no plateau give k ≤ 0 where the usual form would chase L∞ for ever.
Only each age's count and mean length bear on the fit_curve, and a thousand refits are stepped together: SciPy's solvers
take one at a time.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import GrowthModel


class Sample(NamedTuple):
    """Fish in order of age and length, and each distinct age's count and mean length.

    A fish's weight is how many it counts for, and is 1 unless fish were aged by length bin or corrected for a net.
    """

    lengths: Floats
    weights: Floats
    of_fish: NDArray[np.intp]
    ages: Floats
    counts: Floats
    means: Floats

    @classmethod
    def of(cls, ages: Floats, lengths: Floats, weights: Floats) -> Sample:
        order = np.lexsort((lengths, ages))
        lengths, weights = lengths[order], weights[order]
        distinct, of_fish = np.unique(ages[order], return_inverse=True)
        counts = np.bincount(of_fish, weights).astype(float)
        return cls(lengths, weights, of_fish, distinct, counts, np.bincount(of_fish, weights * lengths) / counts)

    @property
    def within(self) -> float:
        """The sum of squares about each age's mean, which no curve can lessen."""
        return float(self.weights @ (self.lengths - self.means[self.of_fish]) ** 2)


@dataclass(frozen=True)
class Curves:
    """`shape` is (curve, 3): c, d and k, for lengths in units of `scale`."""

    model: GrowthModel
    youngest: float
    scale: float
    shape: Floats

    def lengths(self, ages: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self.scale * _predict(self.model, self.shape, ages - self.youngest)[0]

    @property
    def rising(self) -> NDArray[np.bool_]:
        return self.shape[:, 1] < -1e-9 if self.model == "logistic" else self.shape[:, 1] > 1e-9

    def parameters(self) -> dict[str, Floats]:
        """L∞, K and t₀. With no plateau they are ∞, 0 and blank; for a curve that falls, all blank."""
        c, d, k = self.shape.T
        with np.errstate(all="ignore"):
            linf = _inverse_link(self.model, c + d / k)
            gap = {"von_bertalanffy": d / k / linf, "gompertz": d / k, "logistic": -d / k * linf}[self.model]
            t0 = self.youngest + np.log(gap) / k
        has_asymptote = (k > 1e-5) & (linf > 0) & (linf < 1e6)
        found = {
            "linf": np.where(has_asymptote, self.scale * linf, np.inf),
            "k": np.where(has_asymptote, k, 0.0),
            "t0": np.where(has_asymptote, t0, np.nan),
        }
        return {name: np.where(self.rising, values, np.nan) for name, values in found.items()}


def fit_curve(model: GrowthModel, sample: Sample) -> tuple[Curves, float]:
    """The curve of least RSS = Σ w·(L − L(a))², and that RSS. With no plateau, it is the limit as L∞ grows."""
    x, scale = sample.ages - sample.ages[0], float(sample.lengths.mean())
    means, (low, high) = sample.means / scale, k_limits(x)
    grid = np.r_[low * np.array([0.3, 0.1, 0.02]), np.geomspace(0.05 / x[-1], high, 24)]
    starts = _linear_starts(model, grid, x, sample.counts, means)
    with np.errstate(all="ignore"):
        grid_rss = np.nan_to_num(_rss(_predict(model, starts, x)[0], sample.counts, means), nan=np.inf)
    previous, following = np.r_[np.inf, grid_rss[:-1]], np.r_[grid_rss[1:], np.inf]
    local_minima = np.flatnonzero((grid_rss <= previous) & (grid_rss <= following))
    shapes, rss = levenberg_marquardt(model, starts[local_minima], x, sample.counts, means, (low, high), 1e-14)
    curves = Curves(model, sample.ages[0], scale, shapes[[rss.argmin()]])
    if np.isinf(curves.parameters()["linf"][0]):
        # The limit is a straight line for von Bertalanffy's curve, and exponential growth for the others.
        limit: GrowthModel = "gompertz" if model == "logistic" else model
        start = _linear_starts(limit, np.array([1e-9]), x, sample.counts, means)
        limit_shape, limit_rss = levenberg_marquardt(limit, start, x, sample.counts, means, (1e-9, 1e-9), 1e-14)
        has_asymptote = np.isfinite(Curves(model, sample.ages[0], scale, shapes).parameters()["linf"])
        rss = np.r_[np.where(has_asymptote, rss, np.inf), limit_rss]
        best = int(rss.argmin())
        curves = Curves(
            model if best < len(shapes) else limit, sample.ages[0], scale, np.r_[shapes, limit_shape][[best]]
        )
    return curves, float(rss.min()) * scale**2 + sample.within


def k_limits(x: Floats) -> tuple[float, float]:
    """Past the upper end, all growth is over between the first two ages, and K makes no difference."""
    return -10 / x[-1], min(10 / x[1], 500 / x[-1])


def _inverse_link(model: GrowthModel, linear: Floats) -> Floats:
    if model == "von_bertalanffy":
        return linear
    return np.exp(linear) if model == "gompertz" else 1 / linear


def _predict(model: GrowthModel, shape: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Lengths as (curve, age), and the term that d multiplies."""
    c, d, k = shape.T[:, :, None]
    rise = -np.expm1(-k * x) / k
    return _inverse_link(model, c + d * rise), rise


def _rss(predicted: Floats, counts: Floats, means: Floats) -> Floats:
    rss: Floats = (counts * (means - predicted) ** 2).sum(axis=-1)
    return rss


def _linear_starts(model: GrowthModel, ks: Floats, x: Floats, counts: Floats, means: Floats) -> Floats:
    """For each k, the weighted straight line on the scale where the curve is one."""
    target, power = {"von_bertalanffy": (means, 0), "gompertz": (np.log(means), 2), "logistic": (1 / means, 4)}[model]
    weights = counts * means**power / (counts * means**power).sum()
    rise = -np.expm1(-ks[:, None] * x) / ks[:, None]
    centred = rise - (rise @ weights)[:, None]
    d = (centred * target) @ weights / (centred**2 @ weights)
    return np.column_stack([target @ weights - d * (rise @ weights), d, ks])


def levenberg_marquardt(
    model: GrowthModel,
    shape: Floats,
    x: Floats,
    counts: Floats,
    means: Floats,
    k_range: tuple[float, float],
    tolerance: float,
) -> tuple[Floats, Floats]:
    """Levenberg and Marquardt's method on each curve, with k kept in its range."""
    counts, means = (np.broadcast_to(values, (len(shape), len(x))) for values in (counts, means))
    shape, damping, active = shape.copy(), np.full(len(shape), 1e-6), np.arange(len(shape))
    with np.errstate(all="ignore"):
        rss = np.nan_to_num(_rss(_predict(model, shape, x)[0], counts, means), nan=np.inf)
        for _ in range(200):
            now, weights, observed = shape[active], counts[active], means[active]
            trial = now + _step(model, now, x, weights, observed, damping[active], k_range)
            k = trial[:, 2].clip(*k_range)
            trial[:, 2] = np.where(np.abs(k) < 1e-9, 1e-9, k)
            lengths, _ = _predict(model, trial, x)
            gain = rss[active] - _rss(lengths, weights, observed)
            better = (gain >= 0) & ((lengths > 0).all(axis=1) | (model != "logistic"))
            shape[active[better]] = trial[better]
            rss[active[better]] = _rss(lengths[better], weights[better], observed[better])
            damping[active] *= np.where(better, 0.2, 30)
            converged = (np.abs(gain) <= tolerance * rss[active] + 1e-24) | (damping[active] > 1e8)
            if not len(active := active[~converged]):
                break
    return shape, rss


def _step(
    model: GrowthModel,
    shape: Floats,
    x: Floats,
    counts: Floats,
    means: Floats,
    damping: Floats,
    k_range: tuple[float, float],
) -> Floats:
    lengths, rise = _predict(model, shape, x)
    _, d, k = shape.T[:, :, None]
    slope = {"von_bertalanffy": np.ones_like(lengths), "gompertz": lengths, "logistic": -(lengths**2)}[model]
    jacobian = np.stack([slope, slope * rise, slope * d * (x * (1 - k * rise) - rise) / k], axis=1)
    weighted = np.nan_to_num(jacobian * counts[:, None])
    downhill = weighted @ np.nan_to_num(means - lengths)[:, :, None]
    # k is held where it is at a limit and the step would take it beyond.
    at_lower = (k[:, 0] <= k_range[0]) & (downhill[:, 2, 0] <= 0)
    at_upper = (k[:, 0] >= k_range[1]) & (downhill[:, 2, 0] >= 0)
    held = at_lower | at_upper
    curvature = weighted @ np.nan_to_num(jacobian).transpose(0, 2, 1)
    curvature[held, 2], curvature[held, :, 2], downhill[held, 2] = 0, 0, 0
    diagonal = np.arange(3)
    curvature[:, diagonal, diagonal] = curvature[:, diagonal, diagonal] * (1 + 1e-12 + damping[:, None]) + 1e-30
    step: Floats = np.linalg.solve(curvature, downhill)[:, :, 0]
    return step
