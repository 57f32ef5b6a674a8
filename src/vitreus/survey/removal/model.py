"""Abundance from catches that fall as fish are removed.

With k passes and catches c[i], T = Σc and X = Σ(k − i)·c[i]. For a population of N, the best chance of capture is
p = T/(kN − X), and q = 1 − p. None of the project's source documents prints these equations.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import betaln, chdtrc, gammaln, xlog1py, xlogy

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Z95, t95
from vitreus.inference.regression import Line, least_squares, standard_errors, with_intercept

Values = dict[str, Any]
# Beyond this many times the catch, the likelihood cannot tell one population from another.
_BOUNDLESS = 1e5
_ANGLES = np.linspace(0, 2 * np.pi, 4096)


@dataclass(frozen=True)
class Passes:
    catch: Floats
    effort: Floats

    @property
    def k(self) -> int:
        return len(self.catch)

    @cached_property
    def total(self) -> float:
        return float(self.catch.sum())

    @cached_property
    def x(self) -> float:
        return float(np.arange(self.k)[::-1] @ self.catch)

    def chance(self, n: float) -> float:
        return self.total / (self.k * n - self.x)

    def log_likelihood(self, n: float) -> float:
        """ln[N!/(N − T)!] + T ln p + (kN − X − T) ln q. Moran (1951)."""
        total, p = self.total, self.chance(n)
        orders = gammaln(total) - betaln(n - total + 1, total)  # Two log factorials would lose digits at a large N.
        return float(orders + xlogy(total, p) + xlog1py(self.k * n - self.x - total, -p))

    @cached_property
    def likeliest(self) -> float:
        """Moran's estimate: the real N ≥ T of the greatest likelihood. It is infinite if that never stops rising."""
        total, most = self.total, math.log(_BOUNDLESS * self.total)
        found = minimize_scalar(
            lambda left: -self.log_likelihood(total + math.expm1(left)),
            bounds=(0, most),
            method="bounded",
            options={"xatol": 1e-8},
        )
        if self.log_likelihood(total) >= -found.fun:
            return total
        return math.inf if self.log_likelihood(_BOUNDLESS * total) >= -found.fun - 1e-6 else total + math.expm1(found.x)

    @cached_property
    def limits(self) -> tuple[float, float]:
        """The N whose log likelihood is within 1.92 of the greatest."""
        most = _BOUNDLESS * self.total
        best = min(self.likeliest, most)
        floor = self.log_likelihood(best) - Z95**2 / 2

        def above(n: float) -> float:
            return self.log_likelihood(n) - floor

        lower = self.total if above(self.total) >= 0 else brentq(above, self.total, best)
        return lower, math.inf if above(most) >= 0 else brentq(above, best, most)


def carle_strub(passes: Passes) -> float:
    """The least whole N ≥ T with (N + 1)/(N − T + 1) × Π(kN − X − T + 1 + k − i)/(kN − X + 2 + k − i) < 1.

    Carle and Strub (1978), with a uniform prior on p.
    """
    k, total, x = passes.k, round(passes.total), round(passes.x)
    return _least(
        total,
        lambda n: (n + 1) * math.perm(k * n - x - total + k, k) < (n - total + 1) * math.perm(k * n - x + 1 + k, k),
    )


def zippin(passes: Passes) -> float:
    """The least whole N ≥ T with (N + ½)(kN − X − T)^k < (N − T + ½)(kN − X)^k, as in Carle and Strub (1978)."""
    k, total, x = passes.k, round(passes.total), round(passes.x)
    return _least(total, lambda n: (2 * n + 1) * (k * n - x - total) ** k < (2 * (n - total) + 1) * (k * n - x) ** k)


def _least(total: int, holds: Callable[[int], bool]) -> float:
    """By doubling and then halving, in whole numbers, since the two sides differ only in their last digits."""
    below, above = total - 1, total
    while not holds(above):
        if above > _BOUNDLESS * total**2:
            return math.inf
        below, above = above, 2 * above - total + 1
    while above - below > 1:
        middle = (below + above) // 2
        below, above = (below, middle) if holds(middle) else (middle, above)
    return float(above)


def equal_effort(passes: Passes, n: float, *, whole: bool) -> tuple[Values, Values]:
    """Abundance and the chance of capture, at an estimate N.

    With D = (1 − q^k)² − (kp)²·q^(k−1), var N = N(1 − q^k)q^k/D and var p = (qp)²(1 − q^k)/(N·q·D). Zippin (1956).
    N ± 1.96 SE is far too short above, so the limits are those of the profile likelihood.
    """
    k, p = passes.k, passes.chance(n)
    q, (lower, upper) = 1 - p, passes.limits
    if whole:
        lower, upper = np.floor(lower), np.ceil(upper)
    spread = (1 - q**k) / max((1 - q**k) ** 2 - (k * p) ** 2 * q ** (k - 1), 1e-300)
    return (
        {"estimate": n, "se": math.sqrt(n * q**k * spread), "lower": min(lower, n), "upper": max(upper, n)},
        {"estimate": p, "se": math.sqrt(q * p**2 * spread / n), **_chance_limits(passes, p)},
    )


def _chance_limits(passes: Passes, estimate: float) -> Values:
    """The profile limits of p, from how the T fish fell among the passes: pass i has p·q^(i−1)/(1 − q^k) of them."""
    p = np.linspace(0, 1, 2001)[1:]
    missed = passes.total * (passes.k - 1) - passes.x
    log_likelihood = passes.total * np.log(p / (1 - (1 - p) ** passes.k)) + xlog1py(missed, -p)
    inside = p[log_likelihood >= log_likelihood.max() - Z95**2 / 2]
    return {"lower": min(inside[0] - p[0], estimate), "upper": min(max(inside[-1] + p[0], estimate), 1)}


def expected_catches(passes: Passes, n: float) -> Floats:
    """N·p·q^(i−1)."""
    p = passes.chance(n)
    expected: Floats = n * p * (1 - p) ** np.arange(passes.k)
    return expected


def lack_of_fit(passes: Passes) -> float:
    """The p-value of Pearson's χ² for a steady chance of capture, on k − 2 degrees of freedom. Seber (1982).

    Late passes are pooled until two fish are expected of them. It is blank if there is nothing left to test.
    """
    n = min(passes.likeliest, _BOUNDLESS * passes.total)
    expected = expected_catches(passes, n)
    expected *= passes.total / expected.sum()
    cells = np.arange(int((expected[::-1].cumsum() >= 2).sum()))
    if len(cells) < 3:
        return math.nan
    seen, expected = (np.add.reduceat(each, cells) for each in (passes.catch, expected))
    return float(chdtrc(len(cells) - 2, ((seen - expected) ** 2 / expected).sum()))


class Depletion(NamedTuple):
    """A regression of the catch rate, or of its logarithm, on the catch or the effort so far."""

    so_far: Floats
    rates: Floats
    line: Line
    logged: bool

    @property
    def catchability(self) -> float:
        return float(-self.line.coefficients[1])

    @property
    def falls(self) -> bool:
        return bool(self.catchability * np.ptp(self.so_far) > 1e-9 * np.abs(self.rates).max())

    @property
    def is_exact(self) -> bool:
        return bool(self.line.rss <= 1e-18 * (self.rates**2).sum())

    def abundance(self) -> Values:
        """N = intercept/catchability, or exp(intercept)/catchability, with its SE by the delta method.

        The limits are the extremes of N over the coefficients that a t test would accept. For Leslie's ratio those
        are Fieller's limits. There is no upper one if the slope may be 0.
        """
        line = self.line
        top = np.exp if self.logged else np.asarray
        n = float(top(line.coefficients[0])) / self.catchability
        if self.is_exact:
            return {"estimate": n, "se": np.nan, "lower": np.nan, "upper": np.nan}
        covariance = line.variance * line.unscaled
        gradient = np.array([n if self.logged else 1 / self.catchability, n / self.catchability])
        circle = t95(line.df) * np.array([np.cos(_ANGLES), np.sin(_ANGLES)])
        intercepts, slopes = line.coefficients[:, None] + np.linalg.cholesky(covariance) @ circle
        ends = top(intercepts[slopes < 0]) / -slopes[slopes < 0]
        upper = ends.max() if (slopes < 0).all() else np.inf
        return {"estimate": n, "se": standard_errors(gradient, covariance), "lower": ends.min(), "upper": upper}


def depletion(passes: Passes, *, logged: bool, midpoint: bool) -> Depletion:
    """Leslie: catch/effort on the earlier catch. DeLury, `logged`: ln(catch/effort) on the earlier effort.

    `midpoint` adds half of the current period. Ricker (1975), chapter 6.
    """
    rates, steps = passes.catch / passes.effort, passes.effort if logged else passes.catch
    rates = np.log(rates) if logged else rates
    so_far = steps.cumsum() - steps * (0.5 if midpoint else 1)
    return Depletion(so_far, rates, least_squares(with_intercept(so_far), rates), logged)
