"""Effort, catch rates and harvest in a survey whose sampling unit is the day.

The estimators are those of Pollock, Jones and Brown (1994), and the rate for unfinished trips that of Hoenig et al.
(1997). None of the project's source documents prints them. Arrays of fish have a column for each species and fate.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv, ndtr

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Z95, times_divide

Values = dict[str, Any]
# An upper limit beyond this many times the estimate comes of too few days, and says nothing.
_BOUNDLESS = 30


class Parties(NamedTuple):
    """`hours` are angler-hours."""

    date: Floats
    hours: Floats
    complete: NDArray[np.bool_]
    fish: Floats

    def some(self, rows: Any) -> Parties:
        return Parties(self.date[rows], self.hours[rows], self.complete[rows], self.fish[rows])


class Stratum(NamedTuple):
    """Of its `days`, those sampled have a `date`, an `effort`, and that effort's variance `within` the day."""

    days: int
    date: Floats
    effort: Floats
    within: Floats
    parties: Parties


class Estimate(NamedTuple):
    """`wider` is the variance that the interval is from, on `df` degrees of freedom. `most` bounds an estimate of 0."""

    value: Any
    variance: Any
    wider: Any
    df: Any
    most: Any = np.nan

    def values(self) -> Values:
        """The t interval is on the log scale, since a few good days make these estimates skewed."""
        with np.errstate(invalid="ignore", divide="ignore"):
            found = times_divide(np.asarray(self.value), np.sqrt(self.wider), self.df)
        found["upper"] = np.where(found["upper"] > _BOUNDLESS * found["estimate"], np.inf, found["upper"])
        some = np.asarray(self.value) > 0
        lower, upper = np.where(some, found["lower"], 0), np.where(some, found["upper"], self.most)
        return {"estimate": self.value, "se": np.sqrt(self.variance), "lower": lower, "upper": upper}


def can_be_finite(stratum: Stratum) -> bool:
    return bool(np.isfinite(stratum.within).all())


def spread_among_days(strata: Sequence[Stratum]) -> float:
    """The squared CV of daily effort, pooled over the strata that can show it."""
    able = [each.effort for each in strata if len(each.effort) > 1 and each.effort.any()]
    df = sum(len(effort) - 1 for effort in able)
    return sum(((effort / effort.mean() - 1) ** 2).sum() for effort in able) / df if df else np.nan


def effort(stratum: Stratum, spread: float, *, finite: bool) -> Estimate:
    """E = N × the mean of n days, with V = N²s²/n; or if `finite`, N²(1 − n/N)s²/n + (N/n)·Σ variance within days.

    A lone day takes its s² from `spread`.
    """
    days, n, mean = stratum.days, len(stratum.effort), stratum.effort.mean()
    variance = days**2 * (stratum.effort.var(ddof=1) if n > 1 else spread * mean**2) / n
    if finite and can_be_finite(stratum):
        variance = (1 - n / days) * variance + days / n * stratum.within.sum()
    return Estimate(days * mean, variance, variance, max(n - 1, 1))


class Rate(NamedTuple):
    """`by_date` is what each of the `dates` adds to the error of the estimate."""

    estimate: Estimate
    dates: Floats
    by_date: Floats


def catch_rate(parties: Parties) -> Rate:
    """Σcatch/Σhours for finished trips and the mean of catch/hours for unfinished ones, weighted by their parties.

    The variance is n/(n − 1) × Σu² over each kind's n parties, where u is (catch − R·hours)/Σhours or (catch/hours −
    R)/n. The parties of one day share its weather, so the interval is from the days' sums of u where that is wider.
    """
    count, kinds = len(parties.hours), [own for own in (parties.complete, ~parties.complete) if own.any()]
    weights, ratios = np.full(count, 1 / count), parties.fish / parties.hours[:, None]
    if (finished := parties.complete).any():
        weights[finished] = finished.mean() * parties.hours[finished] / parties.hours[finished].sum()
    rate = weights @ ratios
    errors, variance = np.zeros_like(ratios), np.zeros_like(rate)
    for own in kinds:
        n = own.sum()
        centre = weights[own] @ ratios[own] / weights[own].sum() if n > 1 else rate
        errors[own] = weights[own, None] * (ratios[own] - centre)
        variance += n / max(n - 1, 1) * (errors[own] ** 2).sum(axis=0)
    dates, which = np.unique(parties.date, return_inverse=True)
    by_date = np.zeros((len(dates), len(rate)))
    np.add.at(by_date, which, errors)
    # A busy day pulls the rate towards its own, and so understates its error.
    leverage = np.bincount(which, weights)[:, None] * (len(dates) > 1)
    among_days = (by_date**2 / (1 - leverage)).sum(axis=0)
    # Parties that happen to catch alike do not make the rate exact.
    poisson = weights**2 @ (ratios / parties.hours[:, None])
    wider = np.maximum(np.maximum(variance, among_days), poisson * (count < 10))
    most = gammaincinv(1, 0.975) / parties.hours.sum()
    variance = variance if count > 1 else np.full_like(rate, np.nan)
    return Rate(Estimate(rate, variance, wider, max(len(dates) - 1, 1), most), dates, by_date)


def with_variance_of(own: Rate, pooled: Rate, parties: int) -> Rate:
    """A lone party's rate, with the variance of one party among all of the season's."""
    variance = pooled.estimate.variance * parties
    return own._replace(estimate=own.estimate._replace(variance=variance, wider=np.fmax(variance, own.estimate.wider)))


def harvest(stratum: Stratum, fished: Estimate, rate: Rate) -> Estimate:
    """E·R, with variance E²V(R) + R²V(E) − V(E)V(R). Goodman (1960).

    Anglers come when fish bite, so the interval also has any positive covariance of E and R over the days.
    """
    e, r, n = fished, rate.estimate, len(stratum.date)
    variance = np.maximum(e.value**2 - e.variance, 0) * r.variance + r.value**2 * e.variance
    _, counted, asked = np.intersect1d(stratum.date, rate.dates, return_indices=True)
    covariance = stratum.days / max(n - 1, 1) * (stratum.effort - stratum.effort.mean())[counted] @ rate.by_date[asked]
    wider = e.value**2 * r.wider + r.value**2 * e.variance + 2 * e.value * r.value * np.maximum(covariance, 0)
    return Estimate(e.value * r.value, variance, wider, min(e.df, r.df), e.value * r.most)


def total(own: Sequence[Estimate], borrowed: Sequence[Estimate] = ()) -> Estimate:
    """The sum over strata, with Satterthwaite's degrees of freedom.

    Those that `borrowed` the others' rate err together with them, so their SEs are added and not their variances.
    """
    every = [*own, *borrowed]

    def added(name: str) -> Any:
        apart = np.sqrt(sum(getattr(each, name) for each in own))
        return (apart + sum(np.sqrt(getattr(each, name)) for each in borrowed)) ** 2

    squares = sum(each.wider**2 / each.df for each in every)
    df = np.maximum(sum(each.wider for each in every) ** 2 / np.maximum(squares, 1e-300), 1)
    most = np.max([each.most for each in every], axis=0)
    return Estimate(sum(each.value for each in every), added("variance"), added("wider"), df, most)


def mean_rate(efforts: Sequence[Estimate], rates: Sequence[Estimate]) -> Estimate:
    """R = ΣE·R/ΣE, with the variance Σ[E²V(R) + (R − mean)²V(E)]/(ΣE)² of the delta method."""
    whole = max(sum(each.value for each in efforts), 1e-100)
    mean = sum(e.value * r.value for e, r in zip(efforts, rates, strict=True)) / whole
    parts = []
    for e, r in zip(efforts, rates, strict=True):
        share, mixing = e.value / whole, (r.value - mean) ** 2 * e.variance / whole**2
        variances = share**2 * r.variance + mixing, share**2 * r.wider + mixing
        parts.append(Estimate(share * r.value, *variances, r.df, share * r.most))
    return total(parts)


def exploitation(kept: Values, abundance: Values, share: float, limit: float) -> tuple[Values, float]:
    """u = share × harvest/N, and the chance that it is over the limit.

    On the log scale, each side of its interval joins the matching sides of the two others by Pythagoras (Zou and
    Donner 2008), so that a skewed interval of N keeps its skew.
    """
    n, u = abundance["estimate"], share * kept["estimate"] / abundance["estimate"]
    if u == 0:
        return {"estimate": 0, "lower": 0, "upper": share * kept["upper"] / abundance["lower"]}, np.nan
    with np.errstate(divide="ignore", invalid="ignore"):
        below = np.hypot(np.log(np.divide(kept["estimate"], kept["lower"])), np.log(abundance["upper"] / n))
        above = np.hypot(np.log(kept["upper"] / kept["estimate"]), np.log(np.divide(n, abundance["lower"])))
        side = below if u > limit else above
        chance = ndtr(Z95 * np.log(u / limit) / side) if np.isfinite(side) else np.nan
    se = u * (below + above) / (2 * Z95)
    return {"estimate": u, "se": se, "lower": u * np.exp(-below), "upper": u * np.exp(above)}, float(chance)
