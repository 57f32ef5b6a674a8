"""A stock's records, in one form whichever files they came from. A value that is missing is NaN."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats


@dataclass(frozen=True)
class Curve:
    """One block of selectivity as a file sets it: its form's parameters, which are fixed, and their penalties."""

    form: str
    values: Floats
    fixed: Any
    precision: Floats | float = 0.0
    scaled: bool = False
    tied: Any = None
    """For each parameter, the one whose value it takes."""


@dataclass
class Series:
    """One fleet or survey, by year and then age.

    Attributes
    ----------
    listed
        The first and last age of its age compositions, if it has any.
    weight, age_weight
        Its own weights at age, for a total or a composition that is in weight.
    counted
        The cells that its total and composition cover, where that varies by year.
    summed
        Whether its totals are the sums of its numbers at age, so that an age which is left out leaves them too.
    headings
        The sheet's name and the header that its totals stood under, which may say that they are weights.
    even_steps
        Whether its random walk takes one step from record to record, however many years lie between.
    curves
        Its selectivity in each year, as a file sets it. Years that have the same object share its parameters.
    prior
        The mean and precision of its first log catchability or log F. Infinite precision fixes it.
    settings
        What its file says in place of the defaults of `fleets`.
    """

    name: str
    survey: bool
    totals: Floats
    effort: Floats
    log_sd: Floats
    month: Floats
    proportions: Floats
    sample_size: Floats
    listed: tuple[int, int] | None = None
    weight: Floats | None = None
    age_weight: Floats | None = None
    counted: Any = True
    summed: bool = False
    headings: tuple[str, ...] = ()
    even_steps: bool = False
    curves: list[Curve] | None = None
    prior: tuple[float, float] = (0.0, 0.0)
    settings: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def blank(cls, name: str, survey: bool, years: int, ages: int) -> Series:
        totals, effort, log_sd, month = np.full((4, years), np.nan)
        return cls(name, survey, totals, effort, log_sd, month, np.zeros((years, ages)), np.zeros(years))

    def within(self, cells: Any) -> Series:
        """The series with only these cells (year, age) in its compositions, and in any totals that are their sums."""
        kept = self.proportions * cells
        share = kept.sum(axis=1)
        totals = self.totals
        if self.summed:
            totals = np.where(self.proportions.any(axis=1), np.where(share > 0, totals * share, np.nan), totals)
        return replace(self, totals=totals, proportions=kept / np.where(share > 0, share, 1)[:, None])


class Level(NamedTuple):
    """What a file says of mean log recruitment: see `Penalties`."""

    mean: float = 0.0
    precision: float = 0.0
    weight: float = 0.0


@dataclass
class Records:
    """The biology is (year, age).

    Attributes
    ----------
    natural
        M by the name of its column, with the usual one under `natural_mortality`.
    before_spawning
        The shares of F and of M that come before spawning, where a file gives them.
    first_year
        The mean and precision of the first year's log numbers. With no mean, they are drawn to a steady decline.
    decline_weight
        The weight on the logarithms of that decline.
    catch_weight
        The weights at age of all fleets' catch together, where a file gives them.
    defaults
        What a file says in place of the analysis's defaults.
    """

    years: range
    ages: range
    series: list[Series]
    weight: Floats
    spawning_weight: Floats
    maturity: Floats
    natural: dict[str, Floats]
    length: Floats | None = None
    before_spawning: tuple[Any, Any] = (0.0, 0.0)
    first_year: tuple[Floats | None, float] = (None, 0.0)
    decline_weight: float = 0.0
    level: Level = field(default_factory=Level)
    catch_weight: Floats | None = None
    defaults: dict[str, Any] = field(default_factory=dict)
