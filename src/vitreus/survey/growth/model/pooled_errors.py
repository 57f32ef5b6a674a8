"""Draws that give the intervals of pooled growth. The method is this project's own.

The fit's own curvature would not do. It takes the variation among groups as known, which with few groups it is not and
is often put at 0; and it takes old fish to scatter no more than young ones. So the draws come from a second model, in
which the SD of length is a power of its mean and the variation among groups is integrated over. That model is made
linear about each group's curve (Lindstrom and Bates 1990), which leaves only the two SDs and their correlation to be
sampled, by importance. Half of its draws are then moved to centre on the estimates. The central 95% of the two halves
holds the estimate, and by symmetry it still holds 95% of either half, however far apart they are.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import fdtrc

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import length_at_age
from vitreus.survey.growth.model.curves import Sample
from vitreus.survey.growth.model.pooled import Cells, PooledFit, Region, conditional_modes
from vitreus.survey.retention import Retention

PRIOR_SD, _PRIOR_DF = 0.25, 2
"""Each SD among groups is half-t on the log scale, and their correlation uniform."""
_VAGUE = 1 / 3**2
_ROUNDS, _PROPOSAL_DF = 3, 5
_POWERS = np.linspace(0, 1.5, 16)
_CHUNK_VALUES = 100_000


class Draws(NamedTuple):
    """`curves` is (L∞, K, t₀) by (the region and then each group, draw). `variation` is (two SDs, correlation) by draw.

    `dispersion` is how many times more the ages' mean lengths stray from the curves than their fish explain.
    """

    curves: Floats
    variation: Floats
    dispersion: float

    @property
    def second_linf(self) -> Floats:
        """The draws of the region's L∞ that are the second model's own."""
        return self.curves[0, 0, 1::2]


class _Linear(NamedTuple):
    """Each group's ln L ≈ slopeᵀd − dᵀ·curvature·d/2, where d is its (ln L∞, ln K, t₀) less the `centre`.

    `points` is (3, group), where the curves were made linear, and `pull` (3, cell) is the slope's on each mean length.
    """

    centre: Floats
    points: Floats
    slope: Floats
    curvature: Floats
    pull: Floats
    dispersion: float


class _Given(NamedTuple):
    """What follows from each draw of the variation: the region's normal posterior, and each group's covariance."""

    log_density: Floats
    mean: Floats
    precision: Floats
    within: Floats


def draw(
    fit: PooledFit, samples: Sequence[Sample], retentions: Sequence[Retention], count: int, rng: np.random.Generator
) -> Draws:
    """`retentions` are those that each sample's weights came from, if any."""
    cells, region, z = Cells.of(samples), fit.region, fit.z
    linf_sd, k_sd, correlation = region.variation
    shape = np.array([np.log(linf_sd + 0.02), np.log(k_sd + 0.02), np.arctanh(0.9 * np.nan_to_num(correlation))])
    for _ in range(_ROUNDS):
        weighted, dispersion = _by_precision(region, z, cells, samples, shape)
        z = conditional_modes(region._replace(log_sigma=0.0), weighted, z)
        linear = _linearised(region, z, weighted, shape, dispersion)
        shape = _most_likely(linear, shape)
        region, z = _moved(linear, shape)

    shapes = _sampled(linear, shape, count, rng)
    shifts = _net_errors(linear, cells, samples, retentions)
    parts = np.array_split(np.arange(count), -(-count * len(samples) // _CHUNK_VALUES))
    logs = np.concatenate([_logs(linear, shapes[own], shifts[own % len(shifts)], rng) for own in parts], -1)
    estimates = np.c_[region_logs(fit), group_logs(fit)]
    curves = _as_curves(estimates, logs, np.c_[linear.centre, linear.points], _pivots(weighted))
    return Draws(curves, np.array([*np.exp(shapes.T[:2]), np.tanh(shapes[:, 2])]), dispersion)


def region_logs(fit: PooledFit) -> Floats:
    """ln L∞, ln K and t₀ of the median curve."""
    return np.array(fit.region[:3])


def group_logs(fit: PooledFit) -> Floats:
    """The same, as (3, group)."""
    return np.array(np.broadcast_arrays(*fit.region.logs(fit.z), fit.region.t0))


def _slopes(logs: Floats, ages: Floats) -> tuple[Floats, Floats]:
    """The slopes of length on ln L∞, which is the length itself, on ln K and on t₀; and K(a − t₀)."""
    linf, k, t0 = np.exp(logs[0]), np.exp(logs[1]), logs[2]
    length, elapsed = length_at_age(ages, linf, k, t0), k * (ages - t0)
    return np.array([length, (linf - length) * elapsed, (length - linf) * k]), elapsed


def _covariance(shapes: Floats) -> tuple[Any, Any, Any]:
    """Entries 11, 12 and 22, from (..., ln SD, ln SD, atanh of the correlation)."""
    first, second = np.exp(shapes[..., 0, None]), np.exp(shapes[..., 1, None])
    return first**2, first * second * np.tanh(shapes[..., 2, None]), second**2


def _within(shapes: Floats, curvature: Floats) -> tuple[Floats, Floats]:
    """P = (Σ⁻¹ + A)⁻¹ as its three entries by (..., group), and |I + AΣ|."""
    (s11, s12, s22), (a11, a12, a22) = _covariance(shapes), curvature[[0, 0, 1], [0, 1, 1]]
    size = s11 * s22 - s12**2
    determinant = 1 + a11 * s11 + 2 * a12 * s12 + a22 * s22 + size * np.maximum(a11 * a22 - a12**2, 0)
    return np.array([s11 + size * a22, s12 - size * a12, s22 + size * a11]) / determinant, determinant


def _by_precision(
    region: Region, z: Floats, cells: Cells, samples: Sequence[Sample], shape: Floats
) -> tuple[Cells, float]:
    """The cells with each mean's precision as its count, and the dispersion that is in those precisions."""
    slopes, _ = _slopes(np.array(np.broadcast_arrays(*region.logs(z), region.t0))[:, cells.group], cells.ages)
    fitted = slopes[0]
    cell = np.concatenate([sample.of_fish + start for sample, start in zip(samples, cells.starts, strict=True)])
    lengths, weights = np.concatenate([(sample.lengths, sample.weights) for sample in samples], axis=1)
    # A weighted mean errs by Σw²e²/(Σw)², which is the scatter under squared weights over Kish's sample size.
    # Weights are scaled to that size by age, over all groups. Scaled within a cell, a lone fish would lose its weight.
    squared = np.bincount(cell, weights**2)
    _, age = np.unique(np.floor(cells.ages), return_inverse=True)
    scale = (np.bincount(age, cells.counts) / np.bincount(age, squared))[age]
    fish, bearing = scale * cells.counts, scale**2 * squared
    scatter = np.bincount(cell, (weights * (lengths - fitted[cell])) ** 2) / squared
    scatter = np.maximum(scatter, (lengths.max() / 2000) ** 2)
    forms = np.maximum(fitted / lengths.mean(), 0.15) ** (2 * _POWERS[:, None])
    levels = (scatter / forms) @ bearing / bearing.sum()
    best = (np.log(levels[:, None] * forms) @ bearing).argmin()
    precision = fish / (levels[best] * forms[best])

    curvature = cells.totals(precision * slopes[:, None] * slopes)
    within, _ = _within(shape, curvature)
    used = 2 + float((within * curvature[[0, 0, 1], [0, 1, 1]]).sum(axis=1) @ [1, 2, 1])
    precision *= max(1 - used / fish.sum(), 0.2)
    # Year classes, seasons and a curve of the wrong shape move whole ages, and more fish do not average that out.
    df, spare = len(fish) - used, len(lengths) - len(fish)
    dispersion = float((precision * fish / bearing) @ (cells.means - fitted) ** 2) / max(df, 1)
    if not (df >= 1 and spare >= 1 and fdtrc(df, spare, dispersion) < 0.01):
        dispersion = 1.0
    return cells._replace(counts=precision / dispersion), dispersion


def _linearised(region: Region, z: Floats, cells: Cells, shape: Floats, dispersion: float) -> _Linear:
    centre, points = np.array(region[:3]), np.array(np.broadcast_arrays(*region.logs(z), region.t0))
    slopes, elapsed = _slopes(points[:, cells.group], cells.ages)
    (length, on_k, on_t0), pull = slopes, cells.counts * slopes
    curvature = cells.totals(pull[:, None] * slopes)
    # The slope of Laplace's −½·ln|I + AΣ|. Without it, groups of few fish would all lean one way.
    p11, p12, p22 = _within(shape, curvature)[0][:, cells.group]
    bends = np.array([on_k, on_k * (1 - elapsed), on_t0 * (1 - elapsed)])
    lean = cells.counts * ((p11 * length + p12 * on_k) * slopes + (p12 * length + p22 * on_k) * bends)
    slope = cells.totals(pull * (cells.means - length) - lean)
    slope += np.einsum("abg,bg->ag", curvature, points - centre[:, None])
    return _Linear(centre, points, slope, curvature, pull, dispersion)


def _given(linear: _Linear, shapes: Floats) -> _Given:
    """With every group's curve and the region's integrated out. `shapes` is (draw, 3)."""
    within, determinant = _within(shapes, linear.curvature)
    first, second = np.concatenate([linear.curvature[:2], linear.slope[:2, None]], axis=1)
    pairs = (first[:, None] * first, first[:, None] * second + second[:, None] * first, second[:, None] * second)
    taken = sum(own @ pair.reshape(16, -1).T for own, pair in zip(within, pairs, strict=True)).reshape(-1, 4, 4)
    precision = linear.curvature.sum(axis=-1) - taken[:, :3, :3] + _VAGUE * np.eye(3)
    slope = linear.slope.sum(axis=-1) - taken[:, :3, 3]
    mean = np.linalg.solve(precision, slope[:, :, None])[:, :, 0]
    fitted = taken[:, 3, 3] + (slope * mean).sum(axis=1) - np.linalg.slogdet(precision)[1] - np.log(determinant).sum(1)
    sds = shapes[:, :2] - (_PRIOR_DF + 1) / 2 * np.log1p(np.exp(2 * shapes[:, :2]) / PRIOR_SD**2 / _PRIOR_DF)
    return _Given(fitted / 2 + sds.sum(axis=1) - 2 * np.log(np.cosh(shapes[:, 2])), mean, precision, within)


_BOUNDS = np.array([[-9.0, 1.5], [-9.0, 1.5], [-6.0, 6.0]])
_STEPS = np.r_[np.eye(3), -np.eye(3)]


def _with_slope(linear: _Linear) -> Callable[[Floats], tuple[float, Floats]]:
    def loss(shape: Floats) -> tuple[float, Floats]:
        near = -_given(linear, shape + 1e-3 * np.r_[_STEPS, np.zeros((1, 3))]).log_density
        return near[-1], (near[:3] - near[3:6]) / 2e-3

    return loss


def _most_likely(linear: _Linear, start: Floats) -> Floats:
    options: Any = {"gtol": 0.05, "ftol": 1e-12}
    return minimize(_with_slope(linear), start, jac=True, method="L-BFGS-B", bounds=_BOUNDS.tolist(), options=options).x


def _moved(linear: _Linear, shape: Floats) -> tuple[Region, Floats]:
    """The region at its posterior mean, or a safe step toward it, with each group's z for the curve that it had."""
    step = _given(linear, shape[None]).mean[0]
    centre = linear.centre + step / max(2 * np.abs(step).max(), 1)
    (linf_sd, k_sd), correlation = np.exp(shape[:2]), np.tanh(shape[2])
    region = Region._make([*centre, linf_sd, k_sd * correlation, k_sd * np.sqrt(1 - correlation**2), 0.0])
    first = (linear.points[0] - centre[0]) / linf_sd
    return region, np.array([first, (linear.points[1] - centre[1] - region.k_on_first * first) / region.k_on_second])


def _sampled(linear: _Linear, mode: Floats, count: int, rng: np.random.Generator) -> Floats:
    """(draw, 3), resampled from a t distribution that is somewhat wider than the posterior at its mode."""
    loss = _with_slope(linear)
    slopes = np.array([loss(mode + 0.02 * step)[1] for step in _STEPS])
    curvature = (slopes[:3] - slopes[3:]) / 0.04
    sizes, directions = np.linalg.eigh((curvature + curvature.T) / 2)
    tried = 2 * max(count, 1000)
    deviates = rng.standard_normal((tried, 3)) / np.sqrt(rng.chisquare(_PROPOSAL_DF, (tried, 1)) / _PROPOSAL_DF)
    shapes = mode + 1.2 * deviates / np.sqrt(np.maximum(sizes, 0.5)) @ directions.T
    inside = ((shapes > _BOUNDS[:, 0] - 1) & (shapes < _BOUNDS[:, 1] + 1)).all(axis=1)
    shapes, deviates = shapes[inside], deviates[inside]
    parts = np.array_split(shapes, -(-len(shapes) * linear.points.shape[1] // _CHUNK_VALUES))
    logs = np.concatenate([_given(linear, part).log_density for part in parts])
    logs += (_PROPOSAL_DF + 3) / 2 * np.log1p((deviates**2).sum(axis=1) / _PROPOSAL_DF)
    running = np.exp(logs - logs.max()).cumsum()
    chosen: Floats = shapes[np.searchsorted(running, running[-1] * (rng.permutation(count) + rng.random()) / count)]
    return chosen


def _net_errors(linear: _Linear, cells: Cells, samples: Sequence[Sample], retentions: Sequence[Retention]) -> Floats:
    """(draw, 3, group): what each drawn selectivity curve adds to the slopes, by moving the mean lengths."""
    if not retentions:
        return np.zeros((1, *linear.slope.shape))
    errors = []
    for sample, retention, start in zip(samples, retentions, cells.starts, strict=True):
        on_mean = sample.weights * (sample.lengths - sample.means[sample.of_fish]) / sample.counts[sample.of_fish]
        influence = (linear.pull[:, start + sample.of_fish] * on_mean).T
        errors.append(retention.errors(sample.lengths, sample.weights, influence))
    return np.stack(errors, axis=-1)


def _logs(linear: _Linear, shapes: Floats, shifts: Floats, rng: np.random.Generator) -> Floats:
    """ln L∞, ln K and t₀ by (the region and then each group, draw). Each group's are drawn given the region's."""
    given, curvature = _given(linear, shapes), linear.curvature
    p11, p12, p22 = given.within

    def through_within(values: Floats) -> Floats:
        return np.stack([p11 * values[:, 0] + p12 * values[:, 1], p12 * values[:, 0] + p22 * values[:, 1]], axis=1)

    passed_on = shifts.sum(axis=-1) - np.einsum("abg,dbg->da", curvature[:, :2], through_within(shifts))
    noise = np.linalg.cholesky(given.precision) @ rng.standard_normal((len(shapes), 3, 1))
    region = given.mean + np.linalg.solve(given.precision, passed_on[:, :, None] + noise)[:, :, 0]
    own = through_within(linear.slope[:2] + shifts[:, :2] - np.einsum("abg,db->dag", curvature[:2], region))
    first, second = rng.standard_normal((2, *p11.shape))
    own[:, 0] += np.sqrt(p11) * first
    own[:, 1] += p12 / np.sqrt(p11) * first + np.sqrt(np.maximum(p22 - p12**2 / p11, 0)) * second
    logs: Floats = (linear.centre + region)[:, :, None] + np.pad(own, ((0, 0), (0, 1), (1, 0)))
    return logs.transpose(1, 2, 0)


def _pivots(cells: Cells) -> Floats:
    """The age at which the region's curve is best known, and then each group's."""
    weights = cells.counts * cells.means**2
    own = cells.totals(weights * cells.ages) / cells.totals(weights)
    return np.append(np.average(cells.ages, weights=weights), own)


def _as_curves(estimates: Floats, logs: Floats, points: Floats, pivots: Floats) -> Floats:
    """L∞, K and t₀, with every other draw moved from the second model's mean onto the estimates.

    L∞ and K trade off along a bent ridge, and a straight one would stray from the very lengths that were measured.
    So the length at the pivot is what varies linearly, and L∞ follows from it.
    """
    pivots = np.maximum(pivots, np.maximum(estimates[2], points[2]) + 1)
    slopes, _ = _slopes(points, pivots)
    logs[0] = np.log(slopes[0])[:, None] + np.einsum("ag,agd->gd", slopes / slopes[0], logs - points[:, :, None])
    centres = np.array([np.log(_slopes(estimates, pivots)[0][0]), *estimates[1:]])
    logs[:, :, ::2] += (centres - logs.mean(axis=-1))[:, :, None]
    logs[1] = np.exp(logs[1])
    logs[0] = np.exp(logs[0]) / length_at_age(np.maximum(pivots[:, None] - logs[2], 0.1), 1.0, logs[1], 0.0)
    return logs
