"""The multinomial model of `plain`, for a programme that records more than counts: see `tagging.observation`.

    p[r,r] = returned[release year, r]
    p[r,j] = S[release year, r] · Π S[later, i] over i = r+1..j−1 · returned[later, j]

S is the survival of tags. Priors join the likelihood as the data that they stand for. It is maximised by Fisher's
scoring, and errors are from the expected information.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import gammaln, xlogy

from vitreus.biology.arrays import Array, Floats
from vitreus.biology.mortality import baranov, yearly_fates
from vitreus.biology.tag_returns import fishing_deaths, return_chances
from vitreus.inference.posterior import Layout
from vitreus.tagging import observation
from vitreus.tagging.brownie.model.plain import ZERO, Fit, lack_of_fit
from vitreus.tagging.observation import TINY, Observed, Records, Tally

_STEP = 1e-30  # A step along the imaginary axis gives derivatives with no rounding error, however small it is.
_IMPOSSIBLE = 1e30


@dataclass(frozen=True, eq=False)
class ProgrammeModel:
    """The `capture` parameters are logarithms: of instantaneous rates, or in Brownie's form of the shares caught.

    Without `scaled`, nothing tells the reporting rate, so those are only the shares reported, and cannot bear on
    survival.
    """

    instantaneous: bool
    yearly_survival: bool
    yearly_recovery: bool
    retention: float
    scaled: bool
    records: Records

    @property
    def years(self) -> int:
        return int(self.records.blocks.shape[1])

    def start(self, share_returned: float) -> dict[str, Floats]:
        counts, reporting = self.records.by_fate.sum(axis=(1, 2)), self.records.quantities["reporting_rate"].centre
        fisheries = self.records.by_fishery.sum(axis=(0, 2, 3))[..., None] + 1e-3
        shares = fisheries * (counts + 1e-3) / (counts + 1e-3).sum(axis=-1, keepdims=True)
        level = min(0.3, 0.5 * share_returned / reporting.mean())
        capture = np.log(level * shares / shares.sum(axis=(1, 2), keepdims=True))[:, None]
        start = {"capture": capture.repeat(self.years if self.yearly_recovery else 1, axis=1)}
        if not self.instantaneous:
            start["survival"] = np.full(self.years - 1 if self.yearly_survival else 1, np.log(0.4))
        return start | observation.first_guesses(self.records)

    def follow(self, free: Mapping[str, Array]) -> tuple[Observed, dict[str, Array]]:
        """What is observed, and the rates of the fish themselves. Each of `free` has one leading axis."""
        records, year = self.records, np.arange(self.years)
        values = observation.quantities(free, records)
        capture = np.exp(free["capture"])[:, :, np.minimum(year, free["capture"].shape[2] - 1)]
        if self.instantaneous:
            natural = (values["natural_mortality"] @ records.blocks)[:, None]
        else:
            deaths = -free["survival"][:, np.minimum(year, free["survival"].shape[1] - 1)]
            capture, natural = self._as_rates(capture, deaths, values["tag_loss"])
        seen = observation.observe(
            capture[:, :, :, None], natural[..., None], values, np.zeros((1, 1, 1)), "none", records
        )

        kept, released = capture[..., 0].sum(axis=-1), capture[..., 1:].sum(axis=(-2, -1))
        others = fishing_deaths(0, released[:, -1], float(records.release_mortality)) + natural[:, -1]
        survival, exploitation = yearly_fates(kept[:, -1], others, 0.0, "none")
        recovery = seen.returned[:, 0, :, :, 0] / values["initial_retention"][:, None]
        rates = {"survival": survival, "recovery_rate": recovery[:, -1]}
        rates |= {"exploitation": exploitation} if self.scaled else {}
        rates |= {"fishing_mortality": kept[:, -1]} if self.instantaneous else {}
        rates |= {"release_rate": released[:, -1]} if capture.shape[-1] > 1 else {}
        if capture.shape[1] > 1:
            first = {"first_year_fishing_mortality": kept[:, 0]}
            rates |= first if self.instantaneous else {"first_year_recovery_rate": recovery[:, 0]}
        return seen, rates | {name: own for name, own in values.items() if records.quantities[name].estimated}

    def _as_rates(self, caught: Array, deaths: Array, loss: Array) -> tuple[Array, Array]:
        """The rates of capture and natural death that give these shares of tags caught, and fish dying at `deaths`."""
        shares, surviving = caught.sum(axis=(-2, -1)), 1 - float(self.records.release_mortality)
        total = _total_rate(deaths + loss, surviving * caught[:, -1, ..., 1:].sum(axis=(-2, -1)))[:, None]
        if caught.shape[1] > 1 and self.scaled:
            others = total[:, 0] - shares[:, -1] / baranov(1, total[:, 0])
            total = np.stack([_total_rate(others, shares[:, 0]), total[:, 0]], axis=1)
        capture = caught / baranov(1, total)[..., None, None]
        return capture, total - capture.sum(axis=(-2, -1)) - loss[:, None]


def _total_rate(others: Array, share: Array) -> Array:
    """The Z at which a fishery takes this share while other causes act at `others`, by Newton's method."""
    total, share = others, np.where(share.real < 0.98, share, 0.98)
    for _ in range(8 * bool(share.any())):
        dying = -np.expm1(-total)
        slope = 1 - share * (dying - total * (1 - dying)) / dying**2
        total = total - (total - others - share * total / dying) / slope
    return total


class _Point:
    """The likelihood and its derivatives at one value of the parameters. Derivatives are along the last axis."""

    def __init__(self, model: ProgrammeModel, layout: Layout, at: Floats, released: Floats, returned: Floats) -> None:
        self.released, self.returned = released, returned
        free = layout.named(at.clip(-40, 30) + 1j * _STEP * np.eye(len(at)))
        seen, self.rates = model.follow(free)
        survival, of_survival = _parts(np.log(model.retention * seen.survival[..., 0]))
        recovery, of_recovery = _parts(np.log(seen.returned[..., 0] + TINY))
        same = np.eye(model.years, dtype=bool)
        later = (
            return_chances(np.exp(survival[-1]), np.exp(recovery[:, -1])) * np.exp(survival[0] - survival[-1])[:, None]
        )
        self.chances = np.where(same, np.exp(recovery[:, 0, :, None]), later) * (released > 0)[..., None]
        self.rest = 1 - self.chances.sum(axis=-1)
        before = np.cumsum(of_survival[-1], axis=0) - of_survival[-1]
        jacobian = (before + of_recovery[:, -1])[:, None] - (before - of_survival[0] + of_survival[-1])[:, None]
        self.jacobian = np.where(same[..., None], of_recovery[:, 0, :, None], jacobian)
        self.tallies = [
            (Tally(counts, logs), slopes)
            for counts, log_chances in seen.tallies
            for logs, slopes in [_parts(log_chances)]
        ]
        priors = observation.log_priors(free, model.records)
        self.prior, self.prior_slope = _parts(np.concatenate(list(priors.values()), axis=-1).sum(axis=-1))
        self.prior_information = layout.flat(
            {name: _prior_information(name, own[0].real, model.records) for name, own in free.items()}
        )

    @cached_property
    def log_likelihood(self) -> float:
        never = self.released - self.returned.sum(axis=-1)
        total = xlogy(self.returned, self.chances).sum() + (never * np.log(self.rest)).sum()
        return float(total + sum((tally.counts * tally.log_chances).sum() for tally, _ in self.tallies))

    @cached_property
    def score(self) -> Floats:
        never = self.released - self.returned.sum(axis=-1)
        score: Floats = np.tensordot(self.returned - self.chances * (never / self.rest)[..., None], self.jacobian, 3)
        for tally, slopes in self.tallies:
            score += np.tensordot(tally.counts, slopes, tally.counts.ndim)
        score += self.prior_slope
        return score

    @cached_property
    def of_returns(self) -> Floats:
        totals = np.einsum("krj,krjp->krp", self.chances, self.jacobian)
        return _weighted(self.released[..., None] * self.chances, self.jacobian) + _weighted(
            self.released / self.rest, totals
        )

    @cached_property
    def information(self) -> Floats:
        of_tallies = sum(_weighted(_expected(tally), slopes) for tally, slopes in self.tallies)
        information: Floats = self.of_returns + of_tallies + np.diag(self.prior_information)
        return information

    @cached_property
    def possible(self) -> bool:
        return bool(np.isfinite(self.log_likelihood + self.prior) and np.isfinite(self.information).all())


def _parts(stepped: Array) -> tuple[Array, Array]:
    """Values and their derivatives, from values at a step in each parameter."""
    return stepped[0].real, np.moveaxis(stepped.imag, 0, -1) / _STEP


def _weighted(weights: Floats, slopes: Floats) -> Floats:
    used = weights > 0
    product: Floats = (slopes[used].T * weights[used]) @ slopes[used]
    return product


def _expected(tally: Tally) -> Floats:
    expected: Floats = tally.counts.sum(axis=-1, keepdims=True) * np.exp(tally.log_chances)
    return expected


def _prior_information(name: str, free: Floats, records: Records) -> Array:
    if name not in records.quantities:
        return np.zeros_like(free)
    first, second = records.quantities[name].prior
    return (first + second) / (2 + 2 * np.cosh(free)) if name in observation.SHARES else second * np.exp(free)


class Goodness(NamedTuple):
    chi_square: float
    df: float


def fit(model: ProgrammeModel, released: Floats, returned: Floats) -> tuple[Fit, Goodness]:
    """`released` is (kind, year), and `returned` and the fit's `expected` are (kind, release year, recovery year)."""
    start = model.start(returned.sum() / released.sum())
    layout, latest = Layout.of(start), dict[bytes, _Point]()

    def at(free: Any) -> _Point:
        if free.tobytes() not in latest:
            latest.clear()
            latest[free.tobytes()] = _Point(model, layout, free, released, returned)
        return latest[free.tobytes()]

    def cost(free: Any, /) -> tuple[float, Any]:
        point = at(free)
        return (-point.log_likelihood - point.prior, -point.score) if point.possible else (_IMPOSSIBLE, 0 * free)

    def information(free: Any, /) -> Any:
        # A ridge that shrinks with the slope keeps steps from wandering where the returns say nothing.
        point, same = at(free), np.eye(len(free))
        return point.information + (1e-9 + 0.1 * np.abs(point.score).max()) * same if point.possible else same

    options: Any = {"gtol": 1e-6, "maxiter": 300, "max_trust_radius": 2.0}
    with np.errstate(all="ignore"):
        found: Any = minimize(
            cost, layout.flat(start), jac=True, hess=information, method="trust-exact", options=options
        )
        point = at(found.x)
        is_capture = layout.flat({name: np.full(own.shape, name == "capture") for name, own in start.items()}) > 0
        at_zero = is_capture & (found.x < np.log(ZERO))
        rates, covariance, rank = _with_errors(point, ~at_zero)
    never = released - returned.sum(axis=-1)
    constant = (gammaln(released + 1) - gammaln(never + 1)).sum() - gammaln(returned + 1).sum()
    for (counts, _), _ in point.tallies:
        constant += gammaln(counts.sum(axis=-1) + 1).sum() - gammaln(counts + 1).sum()
    # What one more step could gain, which does not grow with the number of fish as the slope does.
    gain = point.score @ np.linalg.solve(point.information + 1e-3 * np.eye(len(found.x)), point.score)
    expected = released[..., None] * point.chances
    fitted = Fit(rates, expected, point.log_likelihood + constant, rank + int(at_zero.sum()), bool(gain < 1e-3))
    return fitted, _goodness(point, fitted, covariance)


def _with_errors(point: _Point, free: NDArray[np.bool_]) -> tuple[dict[str, tuple[Floats, Floats]], Floats, int]:
    """Each rate and its delta-method error, the parameters' covariance, and how many of them can be estimated."""
    sizes = np.sqrt(point.information.diagonal())
    scale = free / np.where(sizes > 1e-12, sizes, 1)
    amounts, directions = np.linalg.eigh(point.information * scale * scale[:, None])
    known = directions[:, (enough := amounts > 1e-10)]
    covariance = (known / amounts[enough]) @ known.T * scale * scale[:, None]
    rates = {}
    for name, stepped in point.rates.items():
        values, slopes = _parts(stepped)
        scaled = slopes * scale
        identified = np.abs(scaled - scaled @ known @ known.T).max(axis=1) <= 1e-5 * np.abs(scaled).max(axis=1)
        se, zero = np.sqrt(((slopes @ covariance) * slopes).sum(axis=1)), values < ZERO
        rates[name] = np.where(zero, 0, np.where(identified, values, np.nan)), np.where(identified & ~zero, se, np.nan)
    return rates, covariance, int(enough.sum())


def _goodness(point: _Point, fitted: Fit, covariance: Floats) -> Goodness:
    """Pearson's χ² of the returns, and of the other tallies where they are not sparse.

    The parameters use up degrees of freedom only so far as these counts, and not the rest or the priors, settle them.
    """
    by_kind = (
        lack_of_fit(released, returned, fitted._replace(expected=expected, parameters=0))
        for released, returned, expected in zip(point.released, point.returned, fitted.expected, strict=True)
    )
    chi_square, cells = map(sum, zip(*by_kind, strict=True))
    information = point.of_returns
    for tally, slopes in point.tallies:
        expected = _expected(tally)
        ample = ((expected >= 2) | (expected < 1e-3)).all(axis=-1, keepdims=True) & (expected >= 2)
        chi_square += ((tally.counts - expected)[ample] ** 2 / expected[ample]).sum()
        cells += ample.sum() - ample.any(axis=-1).sum()
        information = information + _weighted(expected * ample, slopes)
    df = cells - (information * covariance).sum()
    return Goodness(float(chi_square), float(df) if df > 0.99 else 0.0)
