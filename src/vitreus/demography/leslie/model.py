"""The Leslie matrix, and the long-run behaviour of any projection matrix: n[t + 1] = A n[t].

The matrix is that of Kill (2013), equation 1-1. Its entries come from `vitreus.biology.life_table`:

    max_age_of      last age = ⌊−ln 0.01 / (1 − s)⌋ + 1                     equation 1-2
    weight_at_age   L = L∞ (1 − e^(−k (age − t₀))), and W = a L^b           equations 1-3 and 1-4
    schedule_of     female eggs m = max(slope × W + intercept, 0) / 2       equation 2-2

What is worked out from a matrix follows Caswell (2001), Matrix population models.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import eig
from scipy.sparse.csgraph import connected_components

from vitreus.biology.arrays import Floats
from vitreus.biology.life_table import LifeHistory, Schedule, growth_rate, schedule_of

_SAME = 1e-7


def leslie_matrix(schedule: Schedule, age0_survival: float) -> Floats:
    """Fertilities F[a] = s[a] × m[a + 1] in the first row, and survivals s[a] below the diagonal.

    Kill (2013), equation 1-1. The census is just after spawning, of ages 0 to one below the last spawning, so a fish
    must survive the year before it spawns. The thesis's program leaves that s[a] out of F[a].
    """
    ages = len(schedule.ages)
    adult_survival = schedule.alive[min(1, ages - 1)]
    survivals = np.r_[age0_survival, np.full(ages - 1, adult_survival)]
    matrix = np.diag(survivals[:-1], -1)
    matrix[0] = survivals * schedule.daughters
    return matrix


class Eigen(NamedTuple):
    """The vectors are blank if several parts of the population, each on its own, grow at the top rate.

    `period` is how many roots are as large as the dominant one.
    """

    growth: float
    damping: float
    stable: Floats
    value: Floats
    period: int
    reducible: bool

    @property
    def sensitivities(self) -> Floats:
        """∂λ/∂a[i, j] = v[i] w[j] / (v · w): Caswell (2001)."""
        return np.outer(self.value, self.stable) / (self.value @ self.stable)

    def elasticities(self, entries: Floats) -> Floats:
        """(a[i, j] / λ) × ∂λ/∂a[i, j], for the matrix or for a part of it such as its births: Caswell (2001)."""
        return entries * self.sensitivities / self.growth


def dominant_root(matrix: Floats) -> float:
    """λ: Caswell (2001), section 4.4. Roots of the same size may be negative or complex, and this is the real one."""
    return float(np.linalg.eigvals(matrix).real.max())


def eigen_of(matrix: Floats) -> Eigen:
    """λ, the stable distribution (A w = λ w), reproductive values (vᵀ A = λ vᵀ) and the damping ratio λ / |λ₂|.

    Caswell (2001), sections 4.4 to 4.7.
    """
    parts, part_of = connected_components(matrix > 0, connection="strong")
    # A part's own roots are exact where those of the whole are not, as along a chain of stages that never breed.
    blocks = [np.linalg.eigvals(matrix[np.ix_(part_of == part, part_of == part)]) for part in range(parts)]
    growth = float(max(block.real.max() for block in blocks))
    sizes = np.sort(np.abs(np.concatenate(blocks)))[::-1]
    leading = sum(block.real.max() >= growth * (1 - _SAME) for block in blocks)
    found: Any = eig(matrix, left=True)
    roots, left, right = found
    stable, value = (np.abs(vectors[:, np.abs(roots - growth).argmin()]) for vectors in (right, left))
    if leading > 1:
        stable = value = np.full(len(matrix), np.nan)
    else:
        first = value[0] if value[0] > 1e-14 * value.max() else value[value > 1e-14 * value.max()][0]
        stable, value = stable / stable.sum(), value / first
    damping = growth / sizes[1] if len(sizes) > 1 and sizes[1] > 1e-12 * growth else np.inf
    period = int((sizes >= growth * (1 - _SAME)).sum()) // leading
    return Eigen(growth, damping, stable, value, period, parts > 1)


def net_reproductive_rate(matrix: Floats, births: Floats) -> float:
    """R₀, the dominant root of F (I − T)⁻¹, where A = T + F and F is births: Caswell (2001), section 5.3.4.

    It is blank if T lets fish live for ever.
    """
    if dominant_root(transitions := matrix - births) >= 1 - 1e-12:
        return np.nan
    return dominant_root(np.linalg.solve((np.eye(len(matrix)) - transitions).T, births.T))


def generation_time(eigen: Eigen, births: Floats, r0: float) -> float:
    """ln R₀ / ln λ: Caswell (2001), section 5.3.5. Where both are 0, its limit is the mean age of parents."""
    if not r0 > 0:
        return np.nan
    if abs(np.log(eigen.growth)) > 1e-6:
        return float(np.log(r0) / np.log(eigen.growth))
    return float(eigen.growth / (eigen.sensitivities * births).sum())


def life_table_statistics(life: LifeHistory) -> dict[str, Any]:
    """The same quantities from the life table, which is quicker for many draws than from their matrices.

    With l the survivorship from age 1, R₀ = s₀ Σ l m, and λ solves Σ s₀ l m λ^(−age) = 1. If s₀ is not given it is
    1 / Σ l m, which makes λ = 1 (Vaughan and Saila 1976). The peak spawning age has the largest term of that sum, and
    is the generation time of Kill (2013), chapter 2, "Stochasticity in age-0 survival".
    """
    schedule, given = schedule_of(life), "age0_survival" in life
    with np.errstate(divide="ignore", invalid="ignore"):
        age0 = np.asarray(life["age0_survival"] if given else 1 / schedule.lifetime.sum(axis=-1))
        offspring = np.nan_to_num(age0[..., None] * schedule.lifetime)
        growth, r0 = (growth_rate(offspring), offspring.sum(axis=-1)) if given else (np.ones(()), np.ones(()))
        share_of_eggs = np.exp(np.log(offspring) - np.log(growth)[..., None] * schedule.ages)
        mean_age_of_parents = share_of_eggs @ schedule.ages
        generation = np.where(np.abs(np.log(growth)) > 1e-6, np.log(r0) / np.log(growth), mean_age_of_parents)
    return {
        "lambda": growth,
        "net_reproductive_rate": r0,
        "generation_time": generation,
        "age0_survival": age0,
        "peak_spawning_age": 1.0 + share_of_eggs.argmax(axis=-1),
    }
