"""Bootstrap intervals for a growth curve."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import length_at_age
from vitreus.core.results.estimates import t95
from vitreus.survey.growth.model.curves import Curves, Sample, k_limits, levenberg_marquardt
from vitreus.survey.retention import Retention

_CHUNK_VALUES = 1_000_000


def bootstrap(
    best: Curves,
    sample: Sample,
    replicates: int,
    fraction: float,
    rng: np.random.Generator,
    retention: Retention | None = None,
) -> Curves:
    """Refits to resampled fish. One that is left with under three ages is blank.

    With `fraction` 1, n fish are drawn with replacement. Below 1, that share is drawn without replacement, as in
    Dower (2020), chapter 1, "Age and growth", which takes 40% 1,000 times. Where the weights come from a
    `retention`, each refit has those of one of its drawn curves.
    """
    x, n, ages = sample.ages - sample.ages[0], len(sample.lengths), len(sample.ages)
    shapes, chunk = [], max(1, _CHUNK_VALUES // n)
    for start in range(0, replicates, chunk):
        size = min(chunk, replicates - start)
        if fraction == 1:
            chosen = rng.integers(n, size=(size, n))
        else:
            chosen = rng.permuted(np.tile(np.arange(n), (size, 1)), axis=1)[:, : max(round(fraction * n), 1)]
        # One cell for each replicate and age, so that a single bincount totals them all.
        cells = (sample.of_fish[chosen] + ages * np.arange(size)[:, None]).ravel()
        weights = sample.weights[chosen]
        if retention:
            curves = (start + np.arange(size)[:, None]) % len(retention.factors)
            weights = weights * retention.factors[curves, retention.nodes(sample.lengths)[chosen]]
        counts, sums = (
            np.bincount(cells, values.ravel(), size * ages).reshape(size, ages) * 1.0
            for values in (weights, weights * sample.lengths[chosen])
        )
        means = sums / np.maximum(counts, 1e-300) / best.scale
        found, _ = levenberg_marquardt(best.model, best.shape.repeat(size, axis=0), x, counts, means, k_limits(x), 1e-7)
        shapes.append(np.where((counts > 0).sum(axis=1, keepdims=True) >= 3, found, np.nan))
    return Curves(best.model, best.youngest, best.scale, np.concatenate(shapes))


def tail_shares(best: Curves, sample: Sample) -> dict[str, float]:
    """The share of refits to leave in each tail, for intervals that cover 95%: Φ(−t(df)/√(1 − h)).

    These are Hesterberg's (2015) expanded percentiles, with this project's own df and mean leverage h, from each
    fish's influence on the parameter. A few old fish settle L∞. Plain percentiles ignore that the curve bends toward
    those fish, and that so few show their own scatter poorly, and cover about 91%.
    """
    point = {name: values[0] for name, values in best.parameters().items()}

    def derivative(name: str) -> Floats:
        # A complex step gives the derivative with no rounding error.
        slope: Floats = length_at_age(sample.ages, **(point | {name: point[name] + 1e-20j}), model=best.model).imag
        return slope

    with np.errstate(all="ignore"):
        jacobian = np.nan_to_num(np.column_stack([derivative(name) for name in point]))
    jacobian /= np.abs(jacobian).max(axis=0) + 1e-300
    influence = jacobian @ np.linalg.pinv((jacobian.T * sample.counts) @ jacobian, 1e-13)
    leverage = np.minimum((influence * jacobian).sum(axis=1)[sample.of_fish] * sample.weights, 0.9)
    shares = (influence[sample.of_fish] * sample.weights[:, None]) ** 2 + 1e-100
    shares /= shares.sum(axis=0)
    quantile = t95(1 / (shares**2).sum(axis=0)) / np.sqrt((1 - leverage) @ shares)
    return dict(zip(point, np.maximum(ndtr(-quantile), 0.002).tolist(), strict=True))
