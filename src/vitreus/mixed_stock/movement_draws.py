"""Draws of where fish will summer in a year to come."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.biology.migration import yearly_movement
from vitreus.core.streams import BLOCK


@dataclass(frozen=True)
class Movement:
    """An axis has length one where a rate does not vary along it.

    Attributes
    ----------
    shares : (draw, year, site, to_site)
        Rows sum to one, less the share that summers outside. With `yearly_sd` they are those of a typical year.
    outside : (draw, site)
    mean : (site, to_site)
        The shares as they were reported.
    yearly_sd : (draw,)
        τ, where years differ at random.
    """

    shares: Floats
    outside: Floats
    mean: Floats
    yearly_sd: Floats | None = None

    def __len__(self) -> int:
        return len(self.shares)

    @property
    def years(self) -> int:
        return len(self.shares[0])

    @property
    def has_outside(self) -> bool:
        return bool(self.outside.any())

    def in_a_year(self, draws: NDArray[np.int64], like: NDArray[np.int64], rng: np.random.Generator) -> Floats:
        """(replicate, site, to_site) for a block of replicates: a new year, or the fitted year that each is `like`."""
        shares = self.shares[draws, like % self.years]
        if self.yearly_sd is not None:
            z = rng.standard_normal((BLOCK, *shares.shape[1:]))[: len(draws)]
            shares = yearly_movement(shares, self.yearly_sd[draws, None, None] * z)
        return shares
