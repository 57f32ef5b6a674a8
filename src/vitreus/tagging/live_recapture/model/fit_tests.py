"""Whether every tagged fish has the same prospects, whatever its past: Pradel, Gimenez and Lebreton (2005).

Each test is a table of two rows at each occasion, and needs no fitted model.

    3.SR  newly tagged fish against the rest, by whether they were seen again
    3.SM  the same, by when they were seen again
    2.CT  fish caught now against those missed, by whether they were caught at the next occasion or later
    2.CL  the same, by when they were caught after that
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, chdtri, gammaln

from vitreus.biology.arrays import Floats
from vitreus.tagging.live_recapture.model.m_array import MArray

TOTAL = "total"
_LEAST_EXPECTED = 2


class Outcome(NamedTuple):
    """`z` is above 0 where new fish are seen again more often (3.SR), or where fish just caught are next (2.CT)."""

    chi_square: float
    df: int
    z: float = np.nan

    def p(self, c_hat: float = 1) -> float:
        return float(chdtrc(self.df, self.chi_square / c_hat)) if self.df else np.nan

    @property
    def c_hat(self) -> float:
        return self.chi_square / self.df if self.df else np.nan


def fit_tests(data: MArray) -> dict[str, Outcome]:
    occasions = range(1, len(data.unmarked) - 1)
    by_past = [np.stack([data.new[t, t + 1 :], data.old[t, t + 1 :]]) for t in occasions]
    later = data.next_caught[:, :-1]
    by_catch = [np.stack([later[t, t + 1 :], later[:t, t + 1 :].sum(axis=0)]) for t in occasions]
    seen_again = [np.column_stack([own[:, :-1].sum(axis=1), own[:, -1]]) for own in by_past]
    caught_next = [np.column_stack([own[:, 0], own[:, 1:].sum(axis=1)]) for own in by_catch]
    tests = {
        "3.SR": _summed(seen_again)._replace(z=_direction(seen_again)),
        "3.SM": _summed([own[:, :-1] for own in by_past]),
        "2.CT": _summed(caught_next)._replace(z=_direction(caught_next)),
        "2.CL": _summed([own[:, 1:] for own in by_catch]),
    }
    parts = tests.values()
    return tests | {TOTAL: Outcome(sum(own.chi_square for own in parts), sum(own.df for own in parts))}


def _summed(tables: Sequence[Floats]) -> Outcome:
    """Pearson's χ², with late occasions pooled until each cell expects two fish, or failing that Fisher's test."""
    total, df = 0.0, 0
    for whole in tables:
        table = whole[:, whole.any(axis=0)]
        if table.shape[1] < 2 or not table.any(axis=1).all():
            continue
        while (expected := np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()).min() < _LEAST_EXPECTED:
            if table.shape[1] == 2:
                total += chdtri(1, _fisher(table))
                break
            table = np.column_stack([table[:, :-2], table[:, -2:].sum(axis=1)])
        else:
            total += ((table - expected) ** 2 / expected).sum()
        df += table.shape[1] - 1
    return Outcome(float(total), df)


def _fisher(table: Floats) -> float:
    """The two-sided p of a 2 × 2 table. SciPy's is in `stats`, which takes longer to load than the models to fit."""
    shifts = np.arange(-min(table[0, 0], table[1, 1]), min(table[0, 1], table[1, 0]) + 1)
    logs = -gammaln(table.ravel() + shifts[:, None] * [1, -1, -1, 1] + 1).sum(axis=1)
    chances = np.exp(logs - logs.max())
    return float(np.clip(chances[logs <= logs[shifts == 0] + 1e-7].sum() / chances.sum(), 1e-300, 1))


def _direction(tables: Sequence[Floats]) -> float:
    """Mantel and Haenszel's z, with their half-fish correction. A fault in one direction shows sooner than in χ²."""
    cells = np.array([table for table in tables if table.sum() > 1]).reshape(-1, 2, 2)
    rows, columns, fish = cells.sum(axis=2), cells.sum(axis=1), cells.sum(axis=(1, 2))
    excess = (cells[:, 0, 0] - rows[:, 0] * columns[:, 0] / fish).sum()
    variance = (rows.prod(axis=1) * columns.prod(axis=1) / (fish**2 * (fish - 1))).sum()
    return float(np.sign(excess) * max(abs(excess) - 0.5, 0) / np.sqrt(variance)) if variance else np.nan
