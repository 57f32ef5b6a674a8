"""Quotas for populations that mix: the sources' adjustment for movement, and the largest safe quotas.

With spearing quotas H and angling quotas Q, population i loses the share

    u[i] = H[i]/N[i] + (1 − H[i]/N[i]) · (outside[i] · u_outside + Σⱼ φ[i,j] · Q[j] / summer[j])

This is equation 8 of Herbst et al. (manuscript) over N, with catches that are fixed numbers of fish. The safe quotas
maximise ΣQ, subject to P(u[i] > limit) ≤ risk for every i. That search, and the waters outside, are ours.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.stats import binom

from vitreus.biology.arrays import Floats

TOLERANCE = 1e-9
"""A rate this close to the limit is at it, not over it."""

# Quotas are tuned to their own draws, so without a margin they would miss on fresh ones half the time.
_CONFIDENCE = 0.9999


def accounts(abundance: Floats, movement: Floats, spearing: Floats, angling: float) -> dict[str, Floats]:
    """Quotas adjusted for movement, for one abundance and movement or for draws of them.

    summer[j] = Σᵢ (1 − spearing[i]) · N[i] · φ[i,j], and the angling quota is a share of it: Herbst et al.
    (manuscript), equations 1 and 2, and table 3; Herbst (2015), chapter 2, table 2.3.
    """
    closed = (1 - spearing) * abundance
    summer = np.einsum("...s,...sl->...l", closed, movement)
    change = angling * (summer - closed)
    spawners = np.where(abundance > 0, abundance, np.nan)
    return {
        "spearing_quota": spearing * abundance,
        "summer_abundance": summer,
        "summer_change_percent": 100 * (summer - closed) / np.where(closed > 0, closed, np.nan),
        "usual_quota": angling * closed,
        "angling_quota": angling * summer,
        "quota_change": change,
        "area_exploitation_change": change / spawners,
    }


@dataclass(frozen=True)
class Exposure:
    """Each population's exploitation in each draw is `fixed + per_fish @ quotas`.

    The work runs along the draws, so it is several times faster with arrays in Fortran order.

    Attributes
    ----------
    fixed : (draw, population)
        The share that it loses whatever the angling quotas: to spearing, and in waters outside.
    per_fish : (draw, population, lake)
        The share that it loses for each fish that anglers take from a lake.
    """

    fixed: Floats
    per_fish: Floats

    def rates(self, quotas: Floats) -> Floats:
        return self.fixed + self.angled(quotas)

    def angled(self, quotas: Floats) -> Floats:
        return (self.per_fish.reshape(-1, len(quotas), order="F") @ quotas).reshape(self.fixed.shape, order="F")

    def over(self, quotas: Floats, limit: float) -> NDArray[np.bool_]:
        return self.rates(quotas) > limit + TOLERANCE


def exposure(abundance: Floats, movement: Floats, spearing_quotas: Floats, caught_outside: Floats) -> Exposure:
    """From draws of the true abundance (draw, site) and movement (draw, site, to_site).

    The spearing quotas are numbers of fish: they take a larger share of a population that is
    smaller than its estimate. `caught_outside` (draw, site) is the share of the rest that is caught outside the sites.
    """
    present = abundance > 0
    speared = np.minimum(_ratio(spearing_quotas, abundance), 1)
    leaving = (1 - speared) * present
    spread = leaving[:, :, None] * movement
    summer = np.einsum("ds,dsl->dl", abundance, spread)
    return Exposure(speared + leaving * caught_outside, _ratio(spread, summer[:, None, :]))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return top / np.where(bottom > 0, bottom, np.inf)


def allowed_overs(draws: int, risk: float, independent: float | None = None) -> int:
    """How many draws may pass the limit while the true risk is almost surely within `risk`.

    `independent` is how many independent draws they are worth, if that is fewer.
    """
    worth = int(independent or draws)
    return max(int(draws * binom.ppf(1 - _CONFIDENCE, worth, risk) / worth) - 1, 0)


def independent_draws(over: NDArray[np.bool_], period: int) -> float:
    """What (draw, population) outcomes are worth when every `period`-th draw shares its movement."""
    repeats = len(over) // period
    if period < 2 or repeats < 2:
        return len(over)
    shares = over[: repeats * period].reshape(repeats, period, -1).mean(axis=0)
    risk, variance = shares.mean(axis=0), shares.var(axis=0, ddof=1) / period
    varies = variance > 0
    return float(np.min((risk * (1 - risk))[varies] / variance[varies], initial=len(over)))


def safe_quotas(
    draws: Exposure, summer: Floats, limit: float, allowed: int, min_share: float, *, roughly: bool = False
) -> tuple[Floats, NDArray[np.bool_]]:
    """The quotas of largest total under which no population passes the limit in over `allowed` draws.

    The largest total alone would close lakes to gain a few fish. So the search starts from the
    highest angling rate that is safe when applied to every lake's `summer` abundance, and each
    lake keeps `min_share` of that. Also returns the populations that are at risk with no angling;
    every lake that holds their fish is closed. `roughly` stops when a step gains under a thousandth.
    """
    overfished = (draws.fixed > limit + TOLERANCE).sum(axis=0) > allowed
    closed = (draws.per_fish[:, overfished] > 0).any(axis=(0, 1)) | (summer <= 0)
    if closed.all():
        return np.zeros_like(summer), overfished
    if overfished.any():
        draws = Exposure(*(np.asfortranarray(values[:, ~overfished]) for values in (draws.fixed, draws.per_fish)))
    scale = np.where(closed, 0.0, summer)
    best = _furthest(limit - draws.fixed, draws.angled(scale), allowed) * scale
    floor = min_share * best
    rates, room = draws.rates(best), limit - draws.rates(floor)

    # Sequential linear programs. Each replaces a population's critical quantile by its tangent,
    # and its answer is then drawn back until it truly holds, so `best` is always safe.
    reach, least_gain = 0.25, 1e-3 if roughly else 1e-6
    for _ in range(200):
        proposal = _step(draws, rates, best, floor, scale, reach, limit, allowed)
        if proposal.sum() <= best.sum() * (1 + least_gain / 10):
            break
        slope = draws.angled(proposal - floor)
        length = _furthest(room, slope, allowed)
        proposal = floor + length * (proposal - floor)
        if proposal.sum() > best.sum() * (1 + least_gain):
            best, rates = proposal, limit - room + length * slope
        elif (reach := reach / 2) < (0.01 if roughly else 1e-4):
            break
    return best, overfished


def _furthest(room: Floats, slope: Floats, allowed: int) -> float:
    """How far safe quotas can rise along a line, from each draw's room under the limit and its slope (≥ 0)."""
    never = np.where(room < -TOLERANCE, -np.inf, np.inf)
    crossing = np.divide(room, slope, out=never, where=slope > 1e-12)
    crossing.partition(allowed, axis=0)
    length = float(crossing[allowed].min())
    return max(length, 0) if np.isfinite(length) else 0


def _step(
    draws: Exposure,
    rates: Floats,
    quotas: Floats,
    floor: Floats,
    scale: Floats,
    reach: float,
    limit: float,
    allowed: int,
) -> Floats:
    """The best quotas within `reach` of these, measured in angling rates, if quantiles were linear."""
    # A quantile's slope is the mean slope of the draws that lie at it.
    near, populations = allowed // 3, np.arange(rates.shape[1])
    highest = np.argpartition(-rates.T, min(allowed + near, len(rates) - 1))[:, : allowed + near + 1]
    order = np.take_along_axis(highest, np.argsort(-np.take_along_axis(rates.T, highest, 1)), 1).T
    slopes = draws.per_fish[order[allowed - near :], populations].mean(axis=0) * scale
    room = np.maximum(limit - rates[order[allowed], populations], 0)
    down = np.minimum(_ratio(quotas - floor, scale), reach)
    bounds = [(-fall, reach if size else 0) for fall, size in zip(down, scale, strict=True)]
    solution = linprog(-scale / scale.sum(), slopes, room, bounds=bounds)
    return quotas if solution.x is None else np.maximum(quotas + solution.x * scale, floor)
