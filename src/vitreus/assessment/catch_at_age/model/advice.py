"""Next season's catch, and the spawning biomass after it. It works on draws of the stock, whatever model made them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vitreus.assessment.catch_at_age.model.design import Biology
from vitreus.assessment.catch_at_age.model.reference_points import HIGHEST_F, recent
from vitreus.biology.arrays import Floats
from vitreus.biology.cohorts import next_year, spawners
from vitreus.biology.mortality import baranov

RECRUIT_YEARS = 10
DrawRecruits = Callable[[Floats, np.random.Generator], Floats]
"""From recent recruits (draw, year) to those of the next two years (draw, 2)."""


class LastYear(NamedTuple):
    """Draws of the stock in the assessment's last year, as (draw, age).

    `pattern` is the F at age to come, with a mean of 1 over the reported ages. `recruits` is (draw, recent year).
    """

    numbers: Floats
    fishing: Floats
    natural: Floats
    pattern: Floats
    recruits: Floats


class Outcome(NamedTuple):
    """By draw. `ssb_before` is in the season itself, and `ssb` a year later."""

    fishing_mortality: Floats
    numbers_caught: Floats
    weight_caught: Floats
    ssb_before: Floats
    ssb: Floats


@dataclass(frozen=True)
class Season:
    """The stock as next season opens. Every choice of catch meets the same `recruits` and `luck` a year on."""

    numbers: Floats
    natural: Floats
    pattern: Floats
    recruits: Floats
    luck: Floats
    biology: Biology

    def _caught(self, level: Floats) -> Floats:
        fishing = level[:, None] * self.pattern
        caught: Floats = self.numbers * baranov(fishing, fishing + self.natural)
        return caught

    def at(self, level: Floats | float) -> Outcome:
        """With this mean F. Any fishing before the next year's spawning is at the same rate."""
        levels = np.zeros(len(self.numbers)) + level
        fishing, caught = levels[:, None] * self.pattern, self._caught(levels)
        weight, fecundity, *before = map(recent, self.biology[1:5])
        after = next_year(self.numbers, fishing + self.natural, self.recruits) * self.luck
        now, then = (spawners(each, fishing, self.natural, *before) @ fecundity for each in (self.numbers, after))
        return Outcome(levels, caught.sum(axis=1), caught @ weight, now, then)

    def level_for(self, catch: float, *, in_numbers: bool) -> Floats:
        """The mean F that takes this catch in each draw, or `HIGHEST_F` where the stock cannot yield it."""
        each = np.ones(self.numbers.shape[1]) if in_numbers else recent(self.biology.catch_weight)
        low, high = np.zeros(len(self.numbers)), np.full(len(self.numbers), HIGHEST_F)
        for _ in range(45):
            short = self._caught(middle := (low + high) / 2) @ each < catch
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return high


def resampled(recruits: Floats, rng: np.random.Generator) -> Floats:
    """Each year to come has the recruits of one of the recent years, picked at random."""
    return np.take_along_axis(recruits, rng.integers(recruits.shape[1], size=(len(recruits), 2)), axis=1)


def next_season(
    last: LastYear,
    biology: Biology,
    rng: np.random.Generator,
    *,
    survival_sd: Floats | float = 0.0,
    draw_recruits: DrawRecruits = resampled,
) -> Season:
    """`survival_sd`, one value or one for each draw, is that of the yearly noise in ln N at ages past recruitment."""
    recruits, ages = draw_recruits(last.recruits, rng), last.numbers.shape[1]
    noise = rng.standard_normal((2, *last.numbers.shape)) * np.reshape(survival_sd, (-1, 1)) * (np.arange(ages) > 0)
    numbers = next_year(last.numbers, last.fishing + last.natural, recruits[:, 0]) * np.exp(noise[0])
    return Season(numbers, last.natural, last.pattern, recruits[:, 1], np.exp(noise[1]), biology)
