"""How many fish in the water each netted fish stands for, and how sure that is."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.biology.selectivity import NetCurve, gang_retention

_NODES = 240


@dataclass(frozen=True)
class Retention:
    """A gang's fitted curve. `draws` is (draw, parameter), and the curve is 1 at its highest among `tabled` lengths."""

    curve: NetCurve
    parameters: Floats
    draws: Floats
    ratios: Floats
    efforts: Floats
    tabled: Floats
    floor: float

    def _of(self, parameters: Floats, lengths: Floats) -> Floats:
        found: Floats = gang_retention(self.curve, parameters, self.ratios, self.efforts, lengths, self.tabled)
        return found

    def at(self, lengths: Floats) -> Floats:
        return self._of(self.parameters, lengths)

    def weights(self, lengths: Floats) -> Floats:
        """w = 1 / max(retention, floor)."""
        return 1 / np.maximum(self.at(lengths), self.floor)

    @cached_property
    def _grid(self) -> Floats:
        return np.geomspace(0.3 * self.parameters[0] * self.ratios[0], 3 * self.parameters[0] * self.ratios[-1], _NODES)

    @cached_property
    def span(self) -> tuple[float, float]:
        """The least and greatest lengths whose retention reaches the floor."""
        lengths = np.geomspace(self._grid[0], self._grid[-1], 10 * _NODES)
        kept = lengths[(retained := self.at(lengths)) >= min(self.floor, retained.max())]
        return kept[0], kept[-1]

    @cached_property
    def factors(self) -> Floats:
        """(draw, node): a weight under each drawn curve, over that under the fitted one."""
        return 1 / np.maximum(self._of(self.draws, self._grid), self.floor) / self.weights(self._grid)

    def nodes(self, lengths: Floats) -> NDArray[np.intp]:
        """Each length's column of `factors`."""
        return np.searchsorted(np.sqrt(self._grid[1:] * self._grid[:-1]), lengths)

    def errors(self, lengths: Floats, weights: Floats, influence: Floats) -> Floats:
        """(draw, estimate): how far each drawn curve would move some weighted means, or functions of them.

        `influence` is (fish, estimate). For a mean it is w·(y − ȳ)/Σw, and the error is then exact.
        """
        totals = np.zeros((_NODES, influence.shape[1] + 1))
        np.add.at(totals, self.nodes(lengths), np.c_[weights / weights.sum(), influence])
        moved = self.factors @ totals
        errors: Floats = moved[:, 1:] / moved[:, :1]
        return errors
