"""Trophic position and littoral share, measured from a site's baselines."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats

DRAWS = 10_000
_STEP = 0.05  # ‰


class Baselines(NamedTuple):
    """Each is (draw, isotope), and the first draw is the mean. One that the site lacks is blank."""

    pelagic: Floats
    littoral: Floats


def positions(
    values: Floats, baselines: Baselines, *, enrichment: float, baseline_level: float, two_baselines: bool
) -> dict[str, Floats]:
    """For (fish, isotope) values, as (draw, fish). `unclipped` is the littoral share before it is held to 0 to 1.

        littoral share   = (δ¹³C − pelagic δ¹³C) / (littoral δ¹³C − pelagic δ¹³C)
        trophic position = (δ¹⁵N − baseline δ¹⁵N) / enrichment + baseline_level

    Herbst (2015), chapter 3, "Stable Isotope analyses", which misprints the level of 2 inside the denominator. Its
    baseline δ¹⁵N is the pelagic one. With `two_baselines`, both are weighted by the littoral share (Post 2002).
    """
    carbon, nitrogen = values.T
    (pelagic_c, pelagic_n), (littoral_c, littoral_n) = (each.T[..., None] for each in baselines)
    gap = littoral_c - pelagic_c
    unclipped = (carbon - pelagic_c) / np.where(gap == 0, np.nan, gap)
    share = unclipped.clip(0, 1)
    baseline_n = share * littoral_n + (1 - share) * pelagic_n if two_baselines else pelagic_n
    return {
        "trophic_position": (nitrogen - baseline_n) / enrichment + baseline_level,
        "littoral_percent": 100 * share,
        "unclipped": unclipped,
    }


def baseline_slopes(values: Floats, means: Floats, **rule: Any) -> dict[str, Floats]:
    """How the mean of each of the fish's `positions` moves with the baselines' `means`. All are (baseline, isotope)."""
    steps = _STEP * np.eye(4).reshape(4, 2, 2)
    up, down = (positions(values, Baselines(*(means + own).swapaxes(0, 1)), **rule) for own in (steps, -steps))
    return {name: (up[name] - down[name]).mean(axis=1).reshape(2, 2) / (2 * _STEP) for name in up}


def draws_of_mean(values: Floats, rng: np.random.Generator) -> Floats:
    """From the t distribution of a sample's mean. One sample gives no idea of its error."""
    if (count := len(values)) < 2:
        return np.tile(values[0] if count else [np.nan] * 2, (DRAWS, 1))
    errors = rng.multivariate_normal(np.zeros(2), np.cov(values.T) / count, DRAWS, method="eigh", check_valid="ignore")
    errors *= np.sqrt((count - 1) / rng.chisquare(count - 1, (DRAWS, 1)))
    errors[0] = 0  # The first draw is the mean itself.
    means: Floats = values.mean(axis=0) + errors
    return means


def mean_with_errors(mean: float, sd: float, count: int, baseline_shifts: Floats, rng: np.random.Generator) -> Floats:
    """Draws of a taxon's mean: mean + what the baselines' error shifts it by + t × sd / √n. The project's own."""
    draws: Floats = mean + baseline_shifts + rng.standard_t(count - 1, DRAWS) * sd / np.sqrt(count)
    return draws


def robust_sd(draws: Floats) -> float:
    """An SD from the middle of the draws, since t on few samples has no variance."""
    return float(np.diff(np.quantile(draws, [0.1587, 0.8413]))[0] / 2)
