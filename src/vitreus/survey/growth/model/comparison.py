"""Whether groups share a growth parameter: likelihood-ratio tests."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag, orth
from scipy.optimize import least_squares
from scipy.special import chdtrc, fdtrc

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import GrowthModel, length_at_age
from vitreus.survey.growth.model.curves import Curves, Sample, fit_curve


class Comparison(NamedTuple):
    """`p` is that of χ², which takes every fish to scatter alike. `robust_p` does not."""

    chisq: float
    df: int
    p: float
    robust_p: float


class _Shared(NamedTuple):
    """A fit with something shared. `jacobian` is of √count × length, as (each group's ages in turn, parameter)."""

    rss: float
    jacobian: Floats


def likelihood_ratio_tests(
    model: GrowthModel, samples: Sequence[Sample], fits: Sequence[tuple[Curves, float]]
) -> dict[str, Comparison]:
    """Each hypothesis, against the groups' own curves in `fits`.

    χ² = n·ln(RSS reduced / RSS full), on (groups − 1) degrees of freedom for each parameter that is shared.
    Kimura (1980). Dower (2020), chapter 1, "Age and growth", compares the sexes by a likelihood-ratio test.
    """
    lengths, weights = np.concatenate([(sample.lengths, sample.weights) for sample in samples], axis=1)
    pooled, pooled_rss = fit_curve(
        model, Sample.of(np.concatenate([s.ages[s.of_fish] for s in samples]), lengths, weights)
    )
    own, common = [_parameter_vector(curve) for curve, _ in fits], _parameter_vector(pooled)
    finite = [values for values in (common, *own) if np.isfinite(values).all()]
    starts = [np.tile(values, (len(samples), 1)) for values in finite[:4]]
    if np.isfinite(own).all():
        starts.append(np.array(own))

    reduced, blank = {}, _Shared(np.nan, np.zeros((0, 0)))
    for index, name in enumerate(("linf", "k", "t0")):
        tried = (_shared_fit(model, samples, index, start) for start in starts)
        reduced[f"same_{name}"] = min(tried, key=lambda fit: fit.rss, default=blank), 1
    reduced["same_curve"] = _Shared(pooled_rss, _curve_jacobian(pooled, samples)), 3
    tests, full = {}, max(sum(rss for _, rss in fits), 1e-9)
    for hypothesis, (fit, shared) in reduced.items():
        chisq, df = weights.sum() * np.log(np.maximum(fit.rss / full, 1)), shared * (len(samples) - 1)
        robust = _robust_p(fit.rss - full, fit.jacobian, samples, [curve for curve, _ in fits])
        tests[hypothesis] = Comparison(float(chisq), df, float(chdtrc(df, chisq)), robust)
    return tests


def _robust_p(gain: float, jacobian: Floats, samples: Sequence[Sample], curves: Sequence[Curves]) -> float:
    """The p of a gain in RSS, given how far the fish that bear on it scatter.

    Old fish scatter most and settle L∞, and weighted fish count unevenly, so χ² finds differences too often. If the
    groups are alike the gain is |Qᵀe|², where Q spans what their own curves add to the shared fit, and e is the errors
    of the mean lengths. Its mean is tr M, with M = Qᵀ Var(e) Q, and F = gain / tr M has (tr M)² / tr M² degrees of
    freedom (Rao and Scott 1984). Var(e) is from each fish's squared residual over 1 − its leverage, and the second df
    are Satterthwaite's, for normal scatter in proportion to length. That choice is the project's own.
    """
    if not (np.isfinite(gain) and np.isfinite(jacobian).all()):
        return np.nan
    edges = np.cumsum([len(sample.ages) for sample in samples])[:-1]
    own = [_basis(rows) for rows in np.split(jacobian, edges)]
    free, shared = block_diag(*own), _basis(jacobian)
    directions, sizes, _ = np.linalg.svd(free - shared @ (shared.T @ free), full_matrices=False)
    if not (added := directions[:, sizes > 0.5]).size:
        return np.nan
    variances, parts = [], []
    for sample, curve, basis, rows in zip(samples, curves, own, np.split(added, edges), strict=True):
        fitted, age = curve.lengths(sample.ages)[0][sample.of_fish], sample.of_fish
        share = sample.weights / sample.counts[age]
        leverage = np.minimum((basis**2).sum(axis=1)[age] * share, 0.9)
        variances.append(np.bincount(age, share * sample.weights * (sample.lengths - fitted) ** 2 / (1 - leverage)))
        parts.append((rows**2).sum(axis=1)[age] * share * sample.weights * fitted**2)
    spread, bearing = (added.T * np.concatenate(variances)) @ added, np.concatenate(parts)
    if not (mean := np.trace(spread)) > 1e-9:
        return float(gain < 1e-6)  # The lengths lie on their curves.
    first, second = mean**2 / (spread**2).sum(), bearing.sum() ** 2 / (bearing**2).sum()
    return float(fdtrc(first, second, max(gain, 0) / mean))


def _basis(columns: Floats) -> Floats:
    basis: Floats = orth(columns / (np.linalg.norm(columns, axis=0) + 1e-300), 1e-7)
    return basis


def _curve_jacobian(curve: Curves, samples: Sequence[Sample]) -> Floats:
    ages, counts = (np.concatenate([getattr(sample, name) for sample in samples]) for name in ("ages", "counts"))
    up, down = (replace(curve, shape=curve.shape + step * np.eye(3)).lengths(ages) for step in (1e-5, -1e-5))
    jacobian: Floats = (np.sqrt(counts) * (up - down)).T
    return jacobian


def _shared_fit(model: GrowthModel, samples: Sequence[Sample], shared: int, start: Floats) -> _Shared:
    """The least RSS when all groups have one value of a parameter. `start` is (group, parameter)."""
    free = np.arange(3) != shared
    group = np.repeat(np.arange(len(samples)), [len(sample.ages) for sample in samples])
    ages, counts, means = (np.concatenate([getattr(s, name) for s in samples]) for name in ("ages", "counts", "means"))

    def residuals(packed: Floats) -> Floats:
        values = np.full_like(start, packed[0])
        values[:, free] = packed[1:].reshape(-1, 2)
        linf, k, t0 = values[group].T
        weighted = np.sqrt(counts) * (means - length_at_age(ages, linf, k, t0, model))
        finite: Floats = np.nan_to_num(weighted).clip(-1e9, 1e9)
        return finite

    with np.errstate(all="ignore"):
        first = np.r_[start[:, shared].mean(), start[:, free].ravel()]
        found = least_squares(residuals, first, method="lm", x_scale="jac", ftol=1e-12, xtol=1e-12)
    return _Shared(2 * float(found.cost) + sum(sample.within for sample in samples), np.asarray(found.jac))


def _parameter_vector(curve: Curves) -> Floats:
    return np.ravel(list(curve.parameters().values()))
