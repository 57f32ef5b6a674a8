"""The composition of a diet, its bootstrap over fish, and the overlap of two diets."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr, ndtri

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Z95, t95

_CHUNK = 2_000_000
_FALSE_GAP = 0.01


def composition(weights: Floats, amounts: Floats) -> dict[str, Floats]:
    """In percent, from `amounts` as (fish, prey), for each row of `weights`, which says how often each fish is counted.

        pooled_percent = 100 Σ amount / Σ meal, where a meal is all that one fish ate
        mean_percent   = 100 × the mean of amount / meal, over stomachs with food
        occurrence     = 100 × stomachs with this prey / stomachs with food

    The first is the percent composition of Herbst (2015), chapter 3, "Stomach content analyses".
    """
    meals = amounts.sum(axis=1, keepdims=True)
    fed = weights @ (meals > 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            "pooled_percent": 100 * (weights @ amounts) / (weights @ meals),
            "mean_percent": 100 * (weights @ np.nan_to_num(amounts / meals)) / fed,
            "occurrence": 100 * (weights @ (amounts > 0)) / fed,
            "empty_percent": 100 * (1 - fed / len(amounts)),
        }


def bootstrap(amounts: Floats, replicates: int, rng: np.random.Generator) -> dict[str, Floats]:
    """The composition of each resample of the fish, drawn with replacement."""
    count, parts = len(amounts), []
    for start in range(0, replicates, step := max(_CHUNK // count, 1)):
        weights = rng.multinomial(count, np.full(count, 1 / count), min(step, replicates - start))
        parts.append(composition(weights * 1.0, amounts))
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def overlaps(first: Floats, second: Floats) -> dict[str, Floats]:
    """Of two diets in percent, along the last axis. With p and q their shares:

    schoener = 1 − ½ Σ |p − q|          Schoener (1970)
    pianka   = Σ p q / √(Σ p² Σ q²)     Pianka (1973)
    """
    return {
        "schoener": 1 - np.abs(first - second).sum(axis=-1) / 200,
        "pianka": (first * second).sum(axis=-1) / np.sqrt((first**2).sum(axis=-1) * (second**2).sum(axis=-1)),
    }


def effective_fish(amounts: Floats) -> float:
    """How many equal meals would fix the pooled shares as well as these do: (Σ meal)² / Σ meal², after Kish (1965)."""
    meals = amounts.sum(axis=1)
    return float(meals.sum() ** 2 / (meals**2).sum())


def overlap_limits(first: Floats, second: Floats, fish: tuple[float, float]) -> dict[str, tuple[float, float]]:
    """The 95% limits of each overlap. A diet is (1 + resample, prey), its estimate first, from `fish` effective fish.

    Each index falls with a distance between the diets: Schoener's is 1 − ½ Σ |p − q|, and Pianka's 1 − ½ Σ (u − v)²
    for diets u and v scaled to a length of 1. Sampling error adds to a distance, and resampling adds as much again, so
    percentiles would never reach an overlap of 1. The project's own limits are in `_distance_limits`.
    """
    kept = np.isfinite(first + second).all(axis=1)
    first, second = first[kept], second[kept]
    if len(first) < 3 or min(fish) <= 1:
        return dict.fromkeys(("schoener", "pianka"), (np.nan, np.nan))
    diets, ends = np.array([first, second]) / 100, {}
    # Resampling cannot find a prey that the sample missed. So, for the upper limit, each group gets half a meal more
    # of the other's diet, as Jeffreys's interval gives a proportion half a success.
    closer = diets + (diets[::-1, :1] - diets) / (2 * np.array(fish) + 1)[:, None, None]
    for name, order in (("schoener", 1), ("pianka", 2)):
        scaled, nearer = (own / np.linalg.norm(own, order, axis=2, keepdims=True) for own in (diets, closer))
        near, far = _distance_limits(scaled, nearer[0] - nearer[1], fish, order)
        ends[name] = max(1 - far**order / 2, 0), 1 - near**order / 2
    return ends


def _distance_limits(diets: Floats, closer: Floats, fish: tuple[float, float], order: int) -> tuple[float, float]:
    """The lower limit takes off what error could have added, were each prey's gap the least that it might be.

    Where diets are far apart, the percentile of the resampled gaps in `closer` is lower, and is used. The upper limit
    adds what error could have taken off, along the gaps as they were seen. Errors are widened from the normal's to
    t's, as few meals show their own scatter poorly.
    """
    gaps, (one, other) = diets[0, 0] - diets[1, 0], diets[:, 1:] - diets[:, :1]
    variances = np.array([own.var(axis=0).sum() for own in (one, other)]) + 1e-30
    t = t95(variances.sum() ** 2 / (variances**2 / (np.array(fish) - 1)).sum())
    errors, last = (one - other) * t / Z95, len(one) - 1
    least = np.sign(gaps) * np.maximum(np.abs(gaps) + ndtri(_FALSE_GAP / 2 / len(gaps)) * errors.std(axis=0), 0)
    distance = float(np.linalg.norm(gaps, order))
    added = np.sort(np.linalg.norm(least + errors, order, axis=1)) - np.linalg.norm(least, order)
    resampled = np.sort(np.linalg.norm(closer[1:], order, axis=1))
    lower = min(distance, distance - added[round(0.975 * last)], resampled[round(ndtr(-t) * last)])
    along = errors @ (np.sign(gaps) if order == 1 else gaps / max(distance, 1e-300))
    return max(float(lower), 0), distance + Z95 * float(along.std())
