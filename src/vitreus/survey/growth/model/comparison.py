"""Whether groups share a growth parameter: likelihood-ratio tests."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.optimize import least_squares
from scipy.special import chdtrc

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import GrowthModel, length_at_age
from vitreus.survey.growth.model.curves import Curves, Sample, fit_curve


def likelihood_ratio_tests(
    model: GrowthModel, samples: Sequence[Sample], fits: Sequence[tuple[Curves, float]]
) -> dict[str, tuple[float, int, float]]:
    """χ², its degrees of freedom and p for each hypothesis, against the groups' own curves in `fits`.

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

    reduced = {
        f"same_{name}": (min((_shared_fit(model, samples, index, start) for start in starts), default=np.nan), 1)
        for index, name in enumerate(("linf", "k", "t0"))
    }
    tests, full = {}, max(sum(rss for _, rss in fits), 1e-9)
    for hypothesis, (rss, shared) in (reduced | {"same_curve": (pooled_rss, 3)}).items():
        chisq, df = weights.sum() * np.log(np.maximum(rss / full, 1)), shared * (len(samples) - 1)
        tests[hypothesis] = (float(chisq), df, float(chdtrc(df, chisq)))
    return tests


def _shared_fit(model: GrowthModel, samples: Sequence[Sample], shared: int, start: Floats) -> float:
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
    return 2 * float(found.cost) + sum(sample.within for sample in samples)


def _parameter_vector(curve: Curves) -> Floats:
    return np.ravel(list(curve.parameters().values()))
