"""Least-squares growth curves, many at once and from no starting values.

Each curve is written h(L) = c + d·(1 − exp(−k·x))/k, where x is age above the youngest and h is the
length itself, its logarithm or its reciprocal. That form passes smoothly through k = 0, so data with no
plateau give k ≤ 0 where the usual form would chase L∞ for ever. Only each age's count and mean
length bear on the fit, and a thousand refits are stepped together: SciPy's solvers take one at a time.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import GrowthModel, length_at_age
from vitreus.core.results.estimates import t95

_CHUNK_VALUES = 1_000_000


class Sample(NamedTuple):
    """Fish in order of age and length, and each distinct age's count and mean length.

    A fish's weight is how many it counts for, and is 1 unless fish were aged by length bin.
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
            linf = _unlink(self.model, c + d / k)
            gap = {"von_bertalanffy": d / k / linf, "gompertz": d / k, "logistic": -d / k * linf}[self.model]
            t0 = self.youngest + np.log(gap) / k
        level = (k > 1e-5) & (linf > 0) & (linf < 1e6)
        found = {"linf": (self.scale * linf, np.inf), "k": (k, 0.0), "t0": (t0, np.nan)}
        return {name: np.where(self.rising, np.where(level, *both), np.nan) for name, both in found.items()}


def fit(model: GrowthModel, sample: Sample) -> tuple[Curves, float]:
    """The best curve and its residual sum of squares. With no plateau, that is the limit as L∞ grows."""
    x, scale = sample.ages - sample.ages[0], float(sample.lengths.mean())
    means, (low, high) = sample.means / scale, _k_range(x)
    grid = np.r_[low * np.array([0.3, 0.1, 0.02]), np.geomspace(0.05 / x[-1], high, 24)]
    starts = _linear_starts(model, grid, x, sample.counts, means)
    with np.errstate(all="ignore"):
        rough = np.nan_to_num(_rss(_predict(model, starts, x)[0], sample.counts, means), nan=np.inf)
    dips = np.flatnonzero((rough <= np.r_[np.inf, rough[:-1]]) & (rough <= np.r_[rough[1:], np.inf]))
    shapes, rss = _descend(model, starts[dips], x, sample.counts, means, (low, high), 1e-14)
    curves = Curves(model, sample.ages[0], scale, shapes[[rss.argmin()]])
    if np.isinf(curves.parameters()["linf"][0]):
        # The limit is a straight line for von Bertalanffy's curve, and exponential growth for the others.
        limit: GrowthModel = "gompertz" if model == "logistic" else model
        start = _linear_starts(limit, np.array([1e-9]), x, sample.counts, means)
        edge, edge_rss = _descend(limit, start, x, sample.counts, means, (1e-9, 1e-9), 1e-14)
        level = np.isfinite(Curves(model, sample.ages[0], scale, shapes).parameters()["linf"])
        rss = np.r_[np.where(level, rss, np.inf), edge_rss]
        best = int(rss.argmin())
        curves = Curves(model if best < len(shapes) else limit, sample.ages[0], scale, np.r_[shapes, edge][[best]])
    return curves, float(rss.min()) * scale**2 + sample.within


def bootstrap(best: Curves, sample: Sample, replicates: int, fraction: float, rng: np.random.Generator) -> Curves:
    """Refits to resampled fish. One that is left with under three ages is blank."""
    x, n, ages = sample.ages - sample.ages[0], len(sample.lengths), len(sample.ages)
    shapes, chunk = [], max(1, _CHUNK_VALUES // n)
    for start in range(0, replicates, chunk):
        size = min(chunk, replicates - start)
        if fraction == 1:
            chosen = rng.integers(n, size=(size, n))
        else:
            chosen = rng.permuted(np.tile(np.arange(n), (size, 1)), axis=1)[:, : max(round(fraction * n), 1)]
        cells = (sample.of_fish[chosen] + ages * np.arange(size)[:, None]).ravel()
        counts, sums = (
            np.bincount(cells, values[chosen].ravel(), size * ages).reshape(size, ages) * 1.0
            for values in (sample.weights, sample.weights * sample.lengths)
        )
        means = sums / np.maximum(counts, 1e-300) / best.scale
        found, _ = _descend(best.model, best.shape.repeat(size, axis=0), x, counts, means, _k_range(x), 1e-7)
        shapes.append(np.where((counts > 0).sum(axis=1, keepdims=True) >= 3, found, np.nan))
    return Curves(best.model, best.youngest, best.scale, np.concatenate(shapes))


def tails(best: Curves, sample: Sample) -> dict[str, float]:
    """The share of refits to leave in each tail, for intervals that cover 95% (Hesterberg's expanded percentiles).

    A few old fish settle L∞. Plain percentiles ignore that the curve bends toward those fish, and that so
    few show their own scatter poorly, and cover about 91%.
    """
    point = {name: values[0] for name, values in best.parameters().items()}

    def at(name: str) -> Floats:
        slope: Floats = length_at_age(sample.ages, **(point | {name: point[name] + 1e-20j}), model=best.model).imag
        return slope

    with np.errstate(all="ignore"):
        jacobian = np.nan_to_num(np.column_stack([at(name) for name in point]))
    jacobian /= np.abs(jacobian).max(axis=0) + 1e-300
    pull = jacobian @ np.linalg.pinv((jacobian.T * sample.counts) @ jacobian, 1e-13)
    leverage = np.minimum((pull * jacobian).sum(axis=1)[sample.of_fish] * sample.weights, 0.9)
    shares = (pull[sample.of_fish] * sample.weights[:, None]) ** 2 + 1e-100
    shares /= shares.sum(axis=0)
    reach = t95(1 / (shares**2).sum(axis=0)) / np.sqrt((1 - leverage) @ shares)
    return dict(zip(point, np.maximum(ndtr(-reach), 0.002).tolist(), strict=True))


def _k_range(x: Floats) -> tuple[float, float]:
    """Past the upper end, all growth is over between the first two ages, and K makes no difference."""
    return -10 / x[-1], min(10 / x[1], 500 / x[-1])


def _unlink(model: GrowthModel, linear: Floats) -> Floats:
    if model == "von_bertalanffy":
        return linear
    return np.exp(linear) if model == "gompertz" else 1 / linear


def _predict(model: GrowthModel, shape: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Lengths as (curve, age), and the term that d multiplies."""
    c, d, k = shape.T[:, :, None]
    rise = -np.expm1(-k * x) / k
    return _unlink(model, c + d * rise), rise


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


def _descend(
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
            now, weights, wanted = shape[active], counts[active], means[active]
            trial = now + _step(model, now, x, weights, wanted, damping[active], k_range)
            k = trial[:, 2].clip(*k_range)
            trial[:, 2] = np.where(np.abs(k) < 1e-9, 1e-9, k)
            lengths, _ = _predict(model, trial, x)
            gain = rss[active] - _rss(lengths, weights, wanted)
            better = (gain >= 0) & ((lengths > 0).all(axis=1) | (model != "logistic"))
            shape[active[better]] = trial[better]
            rss[active[better]] = _rss(lengths[better], weights[better], wanted[better])
            damping[active] *= np.where(better, 0.2, 30)
            settled = (np.abs(gain) <= tolerance * rss[active] + 1e-24) | (damping[active] > 1e8)
            if not len(active := active[~settled]):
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
    held = ((k[:, 0] <= k_range[0]) & (downhill[:, 2, 0] <= 0)) | ((k[:, 0] >= k_range[1]) & (downhill[:, 2, 0] >= 0))
    curvature = weighted @ np.nan_to_num(jacobian).transpose(0, 2, 1)
    curvature[held, 2], curvature[held, :, 2], downhill[held, 2] = 0, 0, 0
    diagonal = np.arange(3)
    curvature[:, diagonal, diagonal] = curvature[:, diagonal, diagonal] * (1 + 1e-12 + damping[:, None]) + 1e-30
    step: Floats = np.linalg.solve(curvature, downhill)[:, :, 0]
    return step
