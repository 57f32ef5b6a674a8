"""The arrays that the catch-at-age equations take and give. A gear is a fleet or a survey.

Everything that sets one fit apart from another is in `Data`, so peels, reweightings and simulated data all reuse
one compiled function. `Data` and its parts are saved by their fields' names: see `results/saved_model.py`.
"""

from __future__ import annotations

from typing import NamedTuple

from vitreus.biology.arrays import Array

FORMS = ("free", "bounded", "logistic", "dome", "double_logistic")
"""Selectivity's forms. A `bounded` one is free within 0 and 1."""
BOUNDED, DOME, DOUBLE_LOGISTIC = map(FORMS.index, ("bounded", "dome", "double_logistic"))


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
