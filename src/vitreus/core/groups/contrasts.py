"""Whether groups' estimates differ by more than chance, from their 95% intervals alone. Groups are independent."""

from __future__ import annotations

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vitreus.core.results.estimates import Z95

Floats: TypeAlias = NDArray[np.float64]
LEVEL = 0.05
_FEWEST_FOR_TREND = 5
_MOST_CANDIDATES = 200
_TAIL_DF, _TAIL_T95 = 20, 2.085963447265864


class Evened(NamedTuple):
    """Estimates with the standard error that each side of the interval implies, which is blank if there is none."""

    middle: Floats
    below: Floats
    above: Floats

    @classmethod
    def of(cls, ends: Floats) -> Evened:
        """From rows of (estimate, lower, upper), on whichever of three scales makes the intervals most even."""
        with np.errstate(divide="ignore", invalid="ignore"):
            ends = np.where((ends[:, 2] - ends[:, 1] > 1e-9 * np.abs(ends[:, 0]))[:, None], ends, np.nan)
            least = np.nanmin(ends, initial=np.inf)
            scales = [ends, *[np.sqrt(ends)] * bool(least >= 0), *[np.log(ends)] * bool(least > 0)]
            each = [cls(own[:, 0], (own[:, 0] - own[:, 1]) / Z95, (own[:, 2] - own[:, 0]) / Z95) for own in scales]
            skews = np.abs(np.log([own.above / own.below for own in each]))
        return each[int(skews[:, np.isfinite(skews).all(axis=0)].sum(axis=1).argmin())]

    @property
    def known(self) -> NDArray[np.intp]:
        return np.flatnonzero(~np.isnan(self.middle))

    def z(self, high: Any, low: Any) -> Any:
        """A difference over its error, each taken from the side of its interval that faces the other's."""
        error = np.hypot(self.below[high], self.above[low])
        return np.nan_to_num((self.middle[high] - self.middle[low]) / np.where(error > 0, error, np.nan))

    def p(self, one: int, other: int) -> float:
        return _two_sided(max(self.z(one, other), self.z(other, one)))

    @property
    def pairs(self) -> int:
        return max(math.comb(len(self.known), 2), 1)

    def clearest_pair(self) -> tuple[int, int]:
        """The higher and the lower. Of very many, only those with the most telling limits can be in it."""
        highs = np.argsort(Z95 * self.below - self.middle)[:_MOST_CANDIDATES]
        lows = np.argsort(self.middle + Z95 * self.above)[:_MOST_CANDIDATES]
        high, low = np.unravel_index(self.z(highs[:, None], lows).argmax(), (len(highs), len(lows)))
        return int(highs[high]), int(lows[low])

    def trend(self, years: Floats) -> tuple[float, float]:
        """A line's slope and its p. It must stand out from both the intervals and the scatter among years."""
        from scipy.special import stdtr

        errors = (self.below + self.above) / 2
        if (used := np.isfinite(errors)).sum() < _FEWEST_FOR_TREND:
            return 0.0, 1.0
        x, y, df = years[used] - years[used].mean(), self.middle[used] - self.middle[used].mean(), used.sum() - 2
        slope = float(x @ y / (x @ x))
        from_intervals = np.linalg.norm(x * errors[used]) / (x @ x)
        from_scatter = max(np.linalg.norm(y - slope * x) / np.sqrt(df * (x @ x)), 1e-9 * from_intervals)
        return slope, max(_two_sided(slope / from_intervals), float(2 * stdtr(df, -abs(slope) / from_scatter)))


def _two_sided(z: float) -> float:
    """5% at 1.96, but with the tails of t: intervals from small samples say little of how far out an error can be."""
    from scipy.special import stdtr

    return float(2 * stdtr(_TAIL_DF, -abs(z) * _TAIL_T95 / Z95))


class Verdict(NamedTuple):
    """What may be claimed. `pair` is the higher and the lower of two that clearly differ, and `p` the least.

    `trend` is 1 or −1 for years that rise or fall as a whole, though their ends alone could be alike.
    """

    p: float = 1.0
    pair: tuple[int, int] | None = None
    trend: int = 0

    @property
    def clear(self) -> bool:
        return bool(self.pair or self.trend)


def among(estimates: Evened, highest: int, lowest: int, level: float) -> Verdict:
    """Any pair might have been the one to stand out, so all share the level (Bonferroni)."""
    for pair in ((highest, lowest), estimates.clearest_pair()):
        if (p := estimates.p(*pair) * estimates.pairs) < level:
            return Verdict(p, pair)
    return Verdict()


def over_years(estimates: Evened, years: Floats, level: float) -> Verdict:
    """The last year against the first, then a trend, then any two years. Those that are tried share the level."""
    count, last = len(years), len(years) - 1
    level /= 1 + (count > 2) + (count >= _FEWEST_FOR_TREND)
    change = estimates.middle[last] - estimates.middle[0]
    if (p := estimates.p(0, last)) < level:
        return Verdict(p, (last, 0) if change > 0 else (0, last))
    slope, p = estimates.trend(years)
    if p < level and slope * change > 0:
        return Verdict(p, trend=1 if slope > 0 else -1)
    return among(estimates, *estimates.clearest_pair(), level)
