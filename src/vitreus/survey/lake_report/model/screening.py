"""Finding the fish whose length, weight or age is most likely mistyped. The thresholds are this project's own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import weight_at_length
from vitreus.survey.condition.model import find_outliers, fit_weight_length, standard_weights

Mask = NDArray[np.bool_]
_FEWEST_FOR_A_LINE, _FEWEST_OF_AN_AGE = 8, 5
_FIELD_SCALE_G = 2
_OFF_WEIGHT, _OFF_LENGTH = 1.5, 1.5
"""However tight a line is, a fish within these factors of it is a real fish."""


class Screened(NamedTuple):
    """`weights` and `lengths` are those expected of each fish, from its length and from its age."""

    bad_length: Mask
    bad_weight: Mask
    bad_age: Mask
    weights: Floats
    lengths: Floats


def screen(lengths: Floats, weights: Floats, ages: Floats, longest: float, standard: Mapping[str, float]) -> Screened:
    """One species' fish. Any of their measurements may be blank. `longest` is the most that the species reaches."""
    gap = _gap_from_the_rest(lengths)
    ordinary = (gap < 1.5) & (gap > 0.4) & (lengths <= longest)
    expected_weights, bad_weight = _by_weight(lengths, weights, ordinary, standard)
    expected_lengths, bad_age = _by_age(lengths, ages, ordinary)
    heavier, longer = weights / expected_weights, lengths / expected_lengths
    vouched = (np.isfinite(heavier) & ~bad_weight) | (np.isfinite(longer) & ~bad_age & (gap > 0.4) & (gap < 2))
    others = lengths[ordinary & ~bad_weight]
    beyond = (lengths > 1.15 * others.max(initial=0)) & (heavier < 0.4) | (
        lengths < 0.85 * others.min(initial=np.inf)
    ) & (heavier > 2.5)
    # A slipped decimal point puts a weight out tenfold, and a length's weight a thousandfold.
    slipped = ((heavier > 50) | (heavier < 0.02)) & (bad_weight.sum() <= max(2, 0.05 * np.isfinite(weights).sum()))
    slipped &= lengths * np.cbrt(heavier) <= longest  # No fish of the species weighs so much, whatever its length.
    # A fish that is off a line may have either measurement wrong, so its length goes only if that is beyond belief.
    bad_length = (
        (~vouched & ((lengths > longest) | (gap < 1 / 3) | (gap > (4 if np.isfinite(longest) else 2.5))))
        | (bad_weight & (beyond | slipped))
        | (bad_age & ~vouched & ~ordinary)
    )
    return Screened(bad_length, bad_weight, bad_age, expected_weights, expected_lengths)


def coded_ages(lengths: Floats, ages: Floats) -> Mask:
    """Ages that stand for "not aged", or are mistyped: far above the rest, or 0 for fish longer than older ones."""
    distinct = np.unique(ages[np.isfinite(ages)])
    coded: Mask = ages >= distinct[1:][distinct[1:] > 2 * distinct[:-1] + 10].min(initial=np.inf)
    zeros, older = lengths[ages == 0], lengths[ages == distinct[distinct > 0].min(initial=np.inf)]
    if np.isfinite(zeros).sum() >= 3 and np.isfinite(older).any() and np.nanmedian(zeros) > np.nanmedian(older):
        coded |= ages == 0
    return coded


def _gap_from_the_rest(lengths: Floats) -> Floats:
    """For the few fish beyond the widest step at either end, that step as a ratio of lengths. For the others, 1."""
    ordered, gap = np.sort(lengths[np.isfinite(lengths)]), np.ones(len(lengths))
    if len(ordered) >= 5:
        few, steps = 1 + len(ordered) // 50, ordered[1:] / ordered[:-1]
        low, high = int(steps[:few].argmax()), len(steps) - few + int(steps[-few:].argmax())
        gap[lengths <= ordered[low]], gap[lengths > ordered[high]] = 1 / steps[low], steps[high]
    return gap


def _step(values: Floats) -> float:
    """How finely they were recorded."""
    steps = np.diff(np.unique(values.round(6)))
    return float(steps.min()) if len(steps) else 0.0


def _by_weight(lengths: Floats, weights: Floats, ordinary: Mask, standard: Mapping[str, float]) -> tuple[Floats, Mask]:
    """`condition`'s test of outliers, repeated until it finds no more, since one can hide another."""
    weighed = np.isfinite(weights) & np.isfinite(lengths)
    used = weighed & ordinary
    if used.sum() < _FEWEST_FOR_A_LINE or np.ptp(lengths[used]) < 0.2 * np.median(lengths[used]):
        expected = standard_weights(lengths, standard) if standard else np.full(len(lengths), np.nan)
        return expected, ((weights > 3 * expected) | (weights < expected / 3)) & (np.abs(weights - expected) > 5)
    # A fish of 3 in and 0.02 lb, to the nearest inch and hundredth, can be far from the line by rounding alone.
    half, grain = _step(lengths[weighed]) / 2, max(_step(weights[weighed]), _FIELD_SCALE_G)
    for _ in range(6):
        line = fit_weight_length(lengths[used], weights[used])
        least, expected, most = (
            weight_at_length(np.maximum(lengths + by, 1e-3), *line.coefficients) for by in (-half, 0, half)
        )
        far = (weights > _OFF_WEIGHT * most + grain) | (weights < least / _OFF_WEIGHT - grain)
        outlying = np.flatnonzero(used)[find_outliers(lengths[used], line) & far[used]]
        if not len(outlying) or used.sum() - len(outlying) < _FEWEST_FOR_A_LINE - 2:
            break
        used[outlying] = False
    # Beyond the other fish, the line itself is less sure.
    sure = ordinary | (weights > 3 * most + grain) | (weights < least / 3 - grain)
    return expected, weighed & ~used & far & sure


def _by_age(lengths: Floats, ages: Floats, ordinary: Mask) -> tuple[Floats, Mask]:
    """The line joins the median lengths of the well-sampled ages, so it needs no curve to fit."""
    used = np.isfinite(ages) & ordinary
    distinct, counts = np.unique(ages[used], return_counts=True)
    known = distinct[counts >= _FEWEST_OF_AN_AGE]
    if len(known) < 2:
        return np.full(len(ages), np.nan), np.zeros(len(ages), bool)
    expected = np.interp(ages, known, [np.median(lengths[used & (ages == age)]) for age in known])
    expected[np.isnan(ages)] = np.nan
    off = np.log(lengths / expected)
    bound = max(4.5 * 1.4826 * np.median(np.abs(off[used & np.isin(ages, known)])), np.log(_OFF_LENGTH))
    # Fish younger than the line may be any amount shorter, and older ones much longer. The youngest vary most.
    bounds = bound + np.log(1.3) * (ages <= 1)
    too_long = (off > bounds) & ((ages <= known[-1]) | (off > np.log(4)))
    return expected, too_long | ((off < -bounds) & ((ages >= known[0]) | (off < -np.log(5)) & (ages > 0)))
