"""The multinomial model of a matrix of tag returns (Brownie et al. 1985), fitted by maximum likelihood.

A tag of year r comes back in year j with probability

    p[r,j] = f[j] · Π S[i]·θ over i = r..j−1            Fielder (2014), chapter 2, equation 6

where S is survival, f the recovery rate and θ tag retention (`biology.tag_returns.return_chances`). In the
instantaneous model, S = exp(−F − M) and f = reporting · F/(F + M) · (1 − S), by Baranov's catch equation.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import approx_fprime, minimize
from scipy.special import gammaln, xlogy

from vitreus.biology.arrays import Floats
from vitreus.biology.mortality import yearly_fates
from vitreus.biology.tag_returns import return_chances

ZERO = 1e-5  # A rate below this is on its boundary.


@dataclass(frozen=True)
class Model:
    """Parameters are logarithms: of survival and then recovery, or of M and then F.

    With a `reporting` rate the model is the instantaneous one.
    """

    years: int
    yearly_survival: bool
    yearly_recovery: bool
    retention: float
    reporting: float | None

    @property
    def sizes(self) -> tuple[int, int]:
        return max(self.years - 1, 1) if self.yearly_survival else 1, self.years if self.yearly_recovery else 1

    def rates(self, logs: Floats) -> dict[str, Floats]:
        """Each rate in each year. Survival through the last year plays no part in the yearly model."""
        split = self.sizes[0]
        first, second = (np.exp(part.clip(-40, 5)) for part in (logs[:split], logs[split:]))
        first, second = (np.pad(part, (0, self.years - len(part)), "edge") for part in (first, second))
        if self.reporting is None:
            return {"survival": first, "recovery_rate": second}
        survival, caught = yearly_fates(second, first, 0.0, "none")
        rates = {"survival": survival, "recovery_rate": self.reporting * caught}
        return rates | {"fishing_mortality": second, "natural_mortality": first}

    def chances(self, logs: Floats) -> Floats:
        rates = self.rates(logs)
        chances: Floats = return_chances(self.retention * rates["survival"], rates["recovery_rate"])
        return chances

    def slopes(self, logs: Floats) -> dict[str, Floats]:
        """The derivative of each rate's logarithm, as (year, parameter)."""
        rates, (split, rest) = self.rates(logs), self.sizes
        year, identity = np.arange(self.years), np.eye(split + rest)
        first, second = identity[np.minimum(year, split - 1)], identity[split + np.minimum(year, rest - 1)]
        if self.reporting is None:
            return {"survival": first, "recovery_rate": second}
        natural, fishing = rates["natural_mortality"][:, None], rates["fishing_mortality"][:, None]
        total, of_total = natural + fishing, natural * first + fishing * second
        recovery = second + (1 / np.expm1(total) - 1 / total) * of_total
        return {
            "survival": -of_total,
            "recovery_rate": recovery,
            "fishing_mortality": second,
            "natural_mortality": first,
        }

    def jacobian(self, logs: Floats) -> Floats:
        """The derivative of each chance's logarithm, as (release year, recovery year, parameter)."""
        slopes = self.slopes(logs)
        before = np.cumsum(slopes["survival"], axis=0) - slopes["survival"]
        jacobian: Floats = (before + slopes["recovery_rate"])[None] - before[:, None]
        return jacobian


class Fit(NamedTuple):
    """`rates` holds each rate and its SE by year: blank where the returns cannot identify it, and no SE at 0."""

    rates: dict[str, tuple[Floats, Floats]]
    expected: Floats
    log_likelihood: float
    parameters: int
    converged: bool


def fit(model: Model, released: Floats, returned: Floats) -> Fit:
    """Maximise Σ R[r,j]·ln p[r,j] + Σ never[r]·ln(1 − Σⱼ p[r,j]). `returned`, R, is (release year, recovery year)."""
    never = released - returned.sum(axis=1)

    def cost(logs: Any, /) -> tuple[float, Any]:
        chances = model.chances(logs) * (released > 0)[:, None]
        rest = 1 - chances.sum(axis=1)
        if (rest <= 0).any():
            return 1e30, np.zeros(len(logs))
        score = np.tensordot(returned - chances * (never / rest)[:, None], model.jacobian(logs))
        return -(xlogy(returned, chances).sum() + never @ np.log(rest)), -score

    def gradient(logs: Any, /) -> Any:
        return cost(logs)[1]

    def information(logs: Any, /) -> Any:
        chances, jacobian = np.minimum(model.chances(logs), 1), model.jacobian(logs)
        flat, totals = jacobian.reshape(-1, len(logs)), np.einsum("rj,rjp->rp", chances, jacobian)
        rest = np.maximum(1 - chances.sum(axis=1), 1e-9)
        matrix: Floats = (flat.T * (released[:, None] * chances).ravel()) @ flat + (totals.T * released / rest) @ totals
        # The small ridge keeps steps finite along directions that the returns say nothing about.
        return matrix + 1e-9 * np.eye(len(logs))

    start = np.log(np.repeat([0.4, min(0.3, 0.5 * returned.sum() / released.sum())], model.sizes))
    options: Any = {"gtol": 1e-7, "maxiter": 500, "max_trust_radius": 2.0}
    with np.errstate(over="ignore"):
        found: Any = minimize(cost, start, jac=True, hess=information, method="trust-exact", options=options)
    expected = released[:, None] * model.chances(found.x)
    constant = (gammaln(released + 1) - gammaln(never + 1)).sum() - gammaln(returned + 1).sum()

    observed = np.triu(np.ones_like(returned, bool)) & (released > 0)[:, None]
    free = found.x > np.log(ZERO)
    hessian = np.atleast_2d(approx_fprime(found.x, gradient, 1e-6))
    jacobian = model.jacobian(found.x)
    # Cells that are expected to be empty say nothing about the rates that are not at zero.
    rates = _with_errors(
        model, found.x, free, jacobian[observed & (expected > ZERO**0.5)][:, free], hessian[free][:, free]
    )
    parameters = int(np.linalg.matrix_rank(model.jacobian(start + np.linspace(0, 0.5, len(start)))[observed], 1e-9))
    return Fit(rates, expected, float(constant - found.fun), parameters, bool(np.abs(found.jac).max() < 1e-3))


def _with_errors(
    model: Model, logs: Floats, free: NDArray[np.bool_], jacobian: Floats, hessian: Floats
) -> dict[str, tuple[Floats, Floats]]:
    """Delta-method errors. A rate is identified if it depends only on what the cells' chances do."""
    sizes, directions = np.linalg.eigh(jacobian.T @ jacobian)
    known = directions[:, sizes > 1e-11 * sizes.max()]
    covariance = known @ np.linalg.pinv(known.T @ (hessian + hessian.T) / 2 @ known, hermitian=True) @ known.T
    rates = {}
    for (name, values), slopes in zip(model.rates(logs).items(), model.slopes(logs).values(), strict=True):
        slopes = slopes[:, free]
        identified = np.abs(slopes - slopes @ known @ known.T).max(axis=1) < 1e-6
        variance = ((slopes @ covariance) * slopes).sum(axis=1)
        se = values * np.sqrt(np.where(identified & (variance > 0), variance, np.nan))
        zero = values < ZERO
        rates[name] = np.where(zero, 0, np.where(identified, values, np.nan)), np.where(zero, np.nan, se)
    return rates


def lack_of_fit(released: Floats, returned: Floats, fitted: Fit) -> tuple[float, int]:
    """Pearson's χ² and its degrees of freedom, with each cohort's sparse late years pooled."""
    chisq, cells = 0.0, 0
    for year in np.flatnonzero(released):
        seen, expected = returned[year, year:], fitted.expected[year, year:]
        from_then_on = np.cumsum(expected[::-1])
        last = max(int((from_then_on >= 2).sum()) - 1, 0)  # The last year from which two or more are still expected.
        seen, expected = (np.r_[x[:last], x[last:].sum(), released[year] - x.sum()] for x in (seen, expected))
        used = expected > 1e-3
        chisq += float(((seen - expected)[used] ** 2 / expected[used]).sum())
        cells += int(used.sum()) - 1
    return chisq, cells - fitted.parameters
