"""The observation model that `movement` and `brownie` share: from the rates of capture to what a programme records.

Each analysis says how many tags are at large. This says how many of them come back, and what else is then recorded.
The likelihood is taken in steps: the returns of each release, whatever their fate; then the fishery that sent each one;
then its fate, where that is known. So a return of unknown fate counts as a capture, and says nothing of the split.

It serves NumPy and JAX, and complex numbers, by which `brownie` takes its derivatives. Leading axes broadcast. An axis
that a study does not use has length one:

    kind     standard tags, high-reward tags
    stage    the release year, later years
    fate     kept, released
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from vitreus.biology.arrays import Array, namespace
from vitreus.biology.mortality import ProcessError
from vitreus.biology.tag_returns import both_tags_kept, tag_fates

SHARES, RATES = ("reporting_rate", "initial_retention"), ("natural_mortality", "tag_loss")
TINY = 1e-300


class Quantity(NamedTuple):
    """Values that are all known, or all estimated.

    If they are estimated, `centre` is a first guess, and `prior` is (2, value): a beta's shapes for a share, or a
    gamma's shape and rate. Zeros are no prior. If they are known, `prior` has no columns.
    """

    centre: Array
    prior: Array

    @property
    def estimated(self) -> bool:
        return bool(self.prior.shape[1])


class Records(NamedTuple):
    """What is known of a programme besides the count of each release's returns."""

    quantities: dict[str, Quantity]  # By the names in SHARES and RATES. Reporting's centre is (year, site, fishery).
    blocks: Array  # (block of natural mortality, year), one where the year is in the block.
    high_reward: Array  # (kind,), one for tags that are all reported.
    by_fishery: Array  # Returns, as (kind, stage, year, site, fishery).
    by_fate: Array  # Returns of known fate, as (stage, year, site, fishery, fate).
    double_years: Array  # (row,) years at liberty.
    double_tags: Array  # (row, 2) fish that came back with both tags, and with one.
    release_mortality: Array


class Tally(NamedTuple):
    """Multinomial counts, whose classes are on the last axis, and the logarithms of their chances."""

    counts: Array
    log_chances: Array


class Observed(NamedTuple):
    survival: Array  # Of tags, (..., stage, year, site).
    returned: Array  # The chance that a tag at large comes back, (..., kind, stage, year, site).
    tallies: list[Tally]


def first_guesses(records: Records) -> dict[str, Array]:
    """The estimated quantities on a scale with no bounds: logits of shares, and logarithms of rates."""
    guesses = {}
    for name, own in records.quantities.items():
        centre = own.centre.ravel()[: own.prior.shape[1]]
        guesses[name] = namespace(centre).log(centre / (1 - centre) if name in SHARES else centre)
    return guesses


def quantities(free: Mapping[str, Array], records: Records) -> dict[str, Array]:
    """Each quantity as (..., value)."""
    values = {}
    for name, own in records.quantities.items():
        xp = namespace(free[name])
        if not own.estimated:
            values[name] = xp.zeros((*free[name].shape[:-1], 1)) + own.centre.ravel()
        else:
            values[name] = 1 / (1 + xp.exp(-free[name])) if name in SHARES else xp.exp(free[name])
    return values


def log_priors(free: Mapping[str, Array], records: Records) -> dict[str, Array]:
    """The log density of each estimated value on its unbounded scale, up to a constant."""
    densities = {}
    for name, own in records.quantities.items():
        xp, x, (first, second) = namespace(free[name]), free[name], own.prior
        densities[name] = first * x - (
            (first + second) * xp.log(1 + xp.exp(x)) if name in SHARES else second * xp.exp(x)
        )
    return densities


def observe(
    capture: Array, natural: Array, values: Mapping[str, Array], deviation: Array, form: ProcessError, records: Records
) -> Observed:
    """What becomes of the tags at large in each year and site.

    Parameters
    ----------
    capture : (..., stage, year, site, fishery, fate)
        Instantaneous rates.
    natural : (..., stage, year, site)
    values
        As `quantities` gives them.
    deviation : (..., stage, year, site)
        Process error, which acts as `form` says.
    """
    xp, tallies = namespace(capture), []
    reporting, shape = values["reporting_rate"], records.quantities["reporting_rate"].centre.shape
    full = records.high_reward.reshape(-1, 1, 1, 1, 1)
    reporting = full + (1 - full) * reporting.reshape(*reporting.shape[:-1], 1, 1, *shape)
    initial, loss = values["initial_retention"], values["tag_loss"]
    caught = capture.sum(axis=-1)
    other = (natural + loss[..., None, None])[..., None, :, :, :]
    survival, sent = tag_fates(caught[..., None, :, :, :, :], other, reporting, deviation[..., None, :, :, :], form)
    returned = sent.sum(axis=-1)
    if sent.shape[-1] > 1:
        tallies.append(Tally(records.by_fishery, xp.log(sent + TINY) - xp.log(returned + TINY)[..., None]))
    if capture.shape[-1] > 1:
        tallies.append(Tally(records.by_fate, xp.log(capture) - xp.log(caught)[..., None]))
    if len(records.double_years):
        both = both_tags_kept(initial, loss, records.double_years)
        tallies.append(Tally(records.double_tags, xp.log(xp.stack([both, 1 - both], axis=-1) + TINY)))
    return Observed(survival[..., 0, :, :, :], initial[..., None, None, None] * returned, tallies)
