"""The Cormack-Jolly-Seber and POPAN models.

φ is survival in one unit of time, S = φ^Δ that over an interval of length Δ, and p the chance of capture. Each chance
is the squared sine of its parameter, as under MARK's default link, so that an estimate of 0 or 1 is an ordinary
maximum. Parameters may be complex and have leading axes, which is how second derivatives are taken.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import digamma, gammaln

from vitreus.biology.arrays import Array, Floats
from vitreus.tagging.live_recapture.model.m_array import MArray

_TINY = 1e-10
"""Keeps every logarithm finite."""


class Rates(NamedTuple):
    """POPAN adds the share of all fish that enter just before each occasion, and the number never caught."""

    survival: Array
    capture: Array
    entry: Array = None
    unseen: Array = None


@dataclass(frozen=True)
class Model:
    """`entry_weights` are the relative numbers that enter in each interval, where entry does not go by occasion."""

    data: MArray
    intervals: Floats
    survival_by_occasion: bool
    capture_by_occasion: bool
    popan: bool = False
    entry_weights: Floats | None = None

    @cached_property
    def designs(self) -> list[Floats]:
        """From the parameters of survival, capture and entry to their values at each interval or occasion."""
        count = len(self.intervals)
        survival = np.eye(count) if self.survival_by_occasion else np.ones((1, count))
        # Conditioned on first capture, the first occasion's chance plays no part.
        capture = np.eye(count + 1)[0 if self.popan else 1 :] if self.capture_by_occasion else np.ones((1, count + 1))
        entry = np.eye(count) if self.entry_weights is None else self.entry_weights[None]
        return [survival, capture, *[entry] * self.popan]

    @cached_property
    def chances(self) -> int:
        """How many of the parameters are survival and capture. They come first."""
        return len(self.designs[0]) + len(self.designs[1])

    @cached_property
    def tagged(self) -> float:
        return float(self.data.unmarked.sum())

    def parameters(self, survival: float, capture: float) -> Floats:
        """Those of a steady population with these rates."""
        values = [np.arcsin(np.sqrt(survival)), np.arcsin(np.sqrt(capture)), np.sqrt(1 - survival)]
        own = [np.full(len(design), value) for design, value in zip(self.designs, values, strict=False)]
        return np.concatenate([*own, [np.sqrt((1 - survival) * (1 - capture) / capture)] * self.popan])

    def rates(self, x: Array) -> Rates:
        first = len(self.designs[0])
        chance = np.sin(x[..., : self.chances]) ** 2
        survival = _TINY + (1 - 2 * _TINY) * chance[..., :first] @ self.designs[0]
        capture = _TINY + (1 - 2 * _TINY) * chance[..., first:] @ self.designs[1]
        if not self.popan:
            return Rates(survival, capture)
        later = x[..., self.chances : -1] ** 2 @ self.designs[2]
        entry = np.concatenate([np.ones_like(later[..., :1]), later], axis=-1)
        return Rates(survival, capture, entry / entry.sum(axis=-1, keepdims=True), self.tagged * x[..., -1] ** 2)

    def log_likelihood(self, x: Floats) -> float:
        """Lebreton et al. (1992), with no multinomial constants; and for POPAN, Schwarz and Arnason (1996).

        POPAN adds N!/(N − n)! × Π(ψp)^u × (1 − Σψp)^(N − n), for the u fish first caught at each occasion.
        """
        data, rates = self.data, self.rates(x)
        survival, p = rates.survival**self.intervals, rates.capture
        total = data.known_alive @ (self.intervals * np.log(rates.survival))
        total += data.recaptured @ np.log(p) + data.missed @ np.log(1 - p)
        total += data.never_again @ np.log(_never_again(survival, p))
        if self.popan:
            first = _running(rates.entry, survival * (1 - p[:-1])) * p
            total += gammaln(self.tagged + rates.unseen + 1) - gammaln(rates.unseen + 1)
            total += data.unmarked @ np.log(first) + rates.unseen * np.log(1 - first.sum())
        return float(total)

    def gradient(self, x: Array) -> Array:
        """Of the log likelihood, by running each recursion the other way."""
        data, rates = self.data, self.rates(x)
        survival, p = rates.survival**self.intervals, rates.capture
        chi = _never_again(survival, p)
        by_chi = _running(data.never_again / chi, survival * (1 - p[..., 1:]))[..., :-1]
        by_survival = by_chi * ((1 - p[..., 1:]) * chi[..., 1:] - 1)
        by_p = data.recaptured / p - data.missed / (1 - p)
        by_p[..., 1:] -= by_chi * survival * chi[..., 1:]
        rest = []
        if self.popan:
            staying = survival * (1 - p[..., :-1])
            psi = _running(rates.entry, staying)
            never = 1 - (psi * p).sum(axis=-1)
            by_first = data.unmarked / (psi * p) - (rates.unseen / never)[..., None]
            by_psi = _running((by_first * p)[..., ::-1], staying[..., ::-1])[..., ::-1]
            by_survival = by_survival + by_psi[..., 1:] * (psi * (1 - p))[..., :-1]
            by_p = by_p + by_first * psi
            by_p[..., :-1] -= by_psi[..., 1:] * psi[..., :-1] * survival
            by_entry = (by_psi - (by_psi * rates.entry).sum(axis=-1, keepdims=True))[..., 1:] * rates.entry[..., :1]
            by_unseen = digamma(self.tagged + rates.unseen + 1) - digamma(rates.unseen + 1) + np.log(never)
            rest = [by_entry @ self.designs[2].T, self.tagged * by_unseen[..., None]]
        by_rate = (data.known_alive + by_survival * survival) * self.intervals / rates.survival
        slopes = np.concatenate([np.sin(2 * x[..., : self.chances]), 2 * x[..., self.chances :]], axis=-1)
        return slopes * np.concatenate([by_rate @ self.designs[0].T, by_p @ self.designs[1].T, *rest], axis=-1)

    def reported(self, x: Array) -> dict[str, Array]:
        """N[1] = N·b[0] and N[t + 1] = (N[t] − lost[t])·S[t] + N·b[t], less the fish that were not let go."""
        rates = self.rates(x)
        found = {"survival": rates.survival, "capture_probability": rates.capture}
        if self.popan:
            survival, total = rates.survival**self.intervals, self.tagged + rates.unseen[..., None]
            change = total * rates.entry
            change[..., 1:] -= (self.data.caught - self.data.released)[:-1] * survival
            found |= {"abundance": _running(change, survival), "superpopulation": total}
        return found

    def observable(self, x: Array) -> Array:
        """The logarithms of what the captures measure directly. What these do not determine, no sample can."""
        rates, cohorts = self.rates(x), np.flatnonzero(self.data.released[:-1])
        survival, p = self.intervals * np.log(rates.survival), rates.capture
        unseen = np.cumsum(survival + np.log(1 - p[..., 1:]), axis=-1)
        unseen = np.concatenate([np.zeros_like(unseen[..., :1]), unseen], axis=-1)
        # Past the second release after its own, a cohort's recaptures repeat what later cohorts' say.
        ends = np.append(cohorts[2:], [len(self.intervals)] * 2)
        cells = [(i, j) for i, end in zip(cohorts, ends, strict=False) for j in range(i + 1, end + 1)]
        out, back = np.array(cells).T
        found = [unseen[..., back] - unseen[..., out] + np.log(p / (1 - p))[..., back]]
        if self.popan:
            psi = _running(rates.entry, np.exp(survival) * (1 - p[..., :-1]))
            found.append(np.log((self.tagged + rates.unseen[..., None]) * psi * p))
        return np.concatenate(found, axis=-1)


def _never_again(survival: Array, p: Array) -> Array:
    """χ[K] = 1, and χ[t] = 1 − S[t] + S[t](1 − p[t + 1])χ[t + 1]."""
    dying = np.concatenate([1 - survival, np.ones_like(survival[..., :1])], axis=-1)
    return _running(dying[..., ::-1], (survival * (1 - p[..., 1:]))[..., ::-1])[..., ::-1]


def _running(added: Array, kept: Array) -> Any:
    """y[0] = added[0], and y[t + 1] = y[t]·kept[t] + added[t + 1], along the last axis."""
    total, shares = np.array(added.T), kept.T
    for step, share in enumerate(shares):
        total[step + 1] += total[step] * share
    return total.T
