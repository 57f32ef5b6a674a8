"""When a tag comes back."""

from __future__ import annotations

from vitreus.biology.arrays import Array, namespace
from vitreus.biology.cohorts import lasting
from vitreus.biology.mortality import ProcessError, yearly_fates


def return_chances(survival: Array, recovery: Array) -> Array:
    """The chance, as (..., release year, recovery year), that a tag is returned.

    p[r,j] = f[j] · Π S[i]·θ over i = r..j−1: Fielder (2014), chapter 2, equation 6.

    `survival` is each year's chance that a fish lives and keeps its tag, and `recovery` that a fish
    alive at the year's start is caught and reported. Both are (..., year).
    """
    return lasting(-namespace(survival).log(survival)) * recovery[..., None, :]


def tag_fates(
    capture: Array, other: Array, reporting: Array, deviation: Array, form: ProcessError
) -> tuple[Array, Array]:
    """The chance that a tag lasts the year, and that it is reported by each fishery: Jiang et al. (2007).

    A tag ends with its fish's capture whether the fish is kept (F) or released (F′), so it lasts at
    exp(−F − F′ − other), and is taken in Baranov's share of that.

    `capture` is F + F′ and `reporting` the share reported, both (..., fishery). `other` is natural mortality plus tag
    loss. `deviation` and `form` are those of `yearly_fates`.
    """
    total = capture.sum(axis=-1)
    survival, caught = yearly_fates(total, other, deviation, form)
    return survival, (caught / total)[..., None] * capture * reporting


def fishing_deaths(kept: Array, released: Array, release_mortality: float) -> Array:
    """The instantaneous rate at which a fishery kills fish: F + δ·F′, where δ of those released die."""
    return kept + release_mortality * released


def both_tags_kept(initial: Array, loss: Array, years: Array) -> Array:
    """The chance that a double-tagged fish which still has a tag has both.

    Each stays with chance r = ρ·exp(−Ω·t), independently, so this is r² / (r² + 2r(1 − r)) = r / (2 − r).
    """
    retained = initial * namespace(initial, loss).exp(-loss * years)
    return retained / (2 - retained)
