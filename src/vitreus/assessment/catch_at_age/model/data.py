"""The arrays that the catch-at-age equations take and give. A gear is a fleet or a survey.

Everything that sets one fit apart from another is in `Data`, so peels, reweightings and simulated data all reuse
one compiled function. `Data` and its parts are saved by their fields' names: see `results/saved_model.py`.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from vitreus.biology.arrays import Array

FORMS = ("free", "bounded", "logistic", "dome", "double_logistic")
"""Selectivity's forms. A `bounded` one is free within 0 and 1."""
BOUNDED, DOME, DOUBLE_LOGISTIC = map(FORMS.index, ("bounded", "dome", "double_logistic"))
RANDOM = ("recruitment", "survival", "fishing", "catchability")
WALK_AT_AGE = "walk_at_age"
"""The process of a fleet whose F at each age is a random walk."""


class Layout(NamedTuple):
    """How the estimated parameters fill the model's own, which are in the order of `Parameters`."""

    index: Array  # Of each one's estimated parameter, or -1 where it is fixed.
    fixed: Array
    centre: Array  # A very weak penalty toward here holds whatever the data say nothing about.
    pull: Array  # That penalty's precision.
    prior_mean: Array
    prior_precision: Array


class Gears(NamedTuple):
    """By gear, then year, then age, as far as each goes."""

    is_fleet: Array
    effort: Array  # 0 when closed; 1 for a survey, or a fleet with a free F.
    block: Array  # Which block of selectivity each year has.
    reach: Array  # (gear, age): 0 at ages that it never takes.
    time: Array  # When in the year a survey is, or -1 for the year's average.
    total_weight: Array  # What each fish adds to the total: 1, its weight, or 0 if not counted.
    age_weight: Array  # The same for the age composition.
    pooling: Array  # (gear, true age, age as recorded): ageing error, then the pooling of old ages.
    residence: Array  # The share of its F that immigrants meet.
    at_mean: Array  # Years whose catchability is the mean of the gear's white noise.


class Blocks(NamedTuple):
    """By block of selectivity, then by its parameter."""

    form: Array
    size: Array  # (block, year, age): what a curve follows. There is one year if none varies, and none with no curve.
    scaled: Array  # Whether its highest value is made 1.
    is_given: Array
    given: Array


class Observed(NamedTuple):
    """By gear, then year, then age."""

    has_total: Array
    log_total: Array
    total_sd: Array  # Where the SD is estimated, this is 1.
    counts: Array  # Proportions at age × the effective sample size.


class Penalties(NamedTuple):
    estimated_sd: Array  # (gear,)
    white: Array  # (gear, year): which deviations are white noise.
    walk: Array  # (gear, year): years since the random walk's last step, or 0.
    deviation_sd: Array  # (gear,), times the gear's own SD where that is estimated.
    recruit_weight: Array  # (year,): 1 where recruitment is drawn toward its mean.
    recruit_sd: Array
    decline_precision: Array  # Draws first-year numbers toward a steady decline.
    decline_weight: Array  # On the sum of that decline's logarithms, which ASAP3 adds.
    level_mean: Array  # A prior on mean log recruitment.
    level_precision: Array
    level_weight: Array  # On mean log recruitment, for each year: ASAP3's "likelihood constants".


class Bykill(NamedTuple):
    """By fleet that has one observed catch. One that is not `solved` has its log catchability `held`."""

    cell: Array  # (by-kill fleet, gear, year): marks that catch.
    log_catch: Array
    solved: Array
    held: Array


class Tags(NamedTuple):
    """With no tags, `released` is empty."""

    released: Array
    returned: Array  # (release year, recovery year), expanded for those not reported.
    open: Array  # (year,): 1 while returns were collected.
    fleet: Array  # (gear,): marks the fleet that returns them.
    ages: Array
    retention: Array


class Effects(NamedTuple):
    """What a state-space model adds to `Parameters`. One that the model does not have is empty.

    SDs and correlations are on their own scale, and the rest are logarithms.
    """

    numbers: Array  # (year, age), past the first of each.
    fishing: Array  # (walking fleet, year, age): F for each unit of effort.
    mean_recruits: Array
    mean_catchability: Array  # (varying gear,)
    unreported: Array  # (gear, year): the true catch over that recorded.
    bykill: Array  # Each by-kill's catchability.
    recruitment_sd: Array
    survival_sd: Array
    fishing_sd: Array  # (walking fleet, age)
    correlation: Array  # (walking fleet,)
    catchability_sd: Array  # (varying gear,)
    age_sd: Array  # (gear, age), for lognormal ages.


class StateSpace(NamedTuple):
    """A model with random effects, lognormal ages or unreported catch. `index` and `fixed` are as in `Layout`."""

    index: Effects  # type: ignore[assignment]
    fixed: Effects
    states: Array  # (year, state): the estimated parameters that are random effects. They come last, in this order.
    recruitment_walks: Array
    walking: Array  # (walking fleet, gear): marks each fleet whose F walks at each age.
    own_walk: Array  # (walking fleet, age): 0 where an age shares a younger one's walk, or is not taken.
    equal_correlation: Array
    varying: Array  # (varying gear, gear): marks each gear whose catchability is random.
    catchability_walks: Array
    tied: Array  # (varying gear,): whether its SD is a multiple of that of its totals.
    has_penalties: Array  # Empty with no priors and no penalised deviations, which spares compiling them.

    @property
    def random(self) -> list[str]:
        """The processes that are random."""
        return [name for name in RANDOM if getattr(self.fixed, f"{name}_sd").size]

    @property
    def lognormal(self) -> bool:
        return bool(self.fixed.age_sd.size)


class Data(NamedTuple):
    layout: Layout
    gears: Gears
    blocks: Blocks
    observed: Observed
    penalties: Penalties
    bykill: Bykill
    tags: Tags
    natural: Array  # M, as (year, age).
    immigrants: Array  # (year, age), or empty.
    residence: Array  # The share of M that immigrants meet.
    weights: Array  # Of each gear's total, deviations and ages; then recruitment, tags, priors and the weak penalty.
    state_space: StateSpace | None = None  # It adds the weights of survival and fishing, before the last.


class Parameters(NamedTuple):
    """All are logarithms, but for bounded selectivity, which is a logit."""

    recruits: Array  # (year,)
    first_year: Array  # Initial numbers, at the ages past recruitment.
    catchability: Array  # (gear, year)
    selectivity: Array  # (block, parameter)
    sd: Array
    natural: Array  # A factor on M.


class State(NamedTuple):
    """The stock and what each gear takes. `taken` includes immigrants, and for a survey is its index at age."""

    parameters: Parameters
    log_catchability: Array
    selectivity: Array
    natural: Array  # M, as (year, age).
    fishing: Array  # F, as (gear, year, age).
    total: Array  # Z, as (year, age).
    numbers: Array  # N, as (year, age).
    own_catch: Array  # Of the stock's own fish, as (gear, year, age).
    taken: Array
    effects: Any = None  # The `Effects` of a state-space model.
