"""Capture histories, reduced to when each released fish was next caught."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats


@dataclass(frozen=True)
class MArray:
    """The m-array of Burnham et al. (1987), with newly tagged fish apart from the rest.

    Attributes
    ----------
    new, old
        Fish let go at an occasion, by the occasion of their next capture. A last column has those never seen again.
    unmarked
        Fish caught for the first time at each occasion, whether or not they were let go.
    """

    new: Floats
    old: Floats
    unmarked: Floats

    @classmethod
    def of(cls, seen: NDArray[np.bool_], fish: Floats, lost: NDArray[np.bool_]) -> MArray:
        """`seen` is (history, occasion). Fish that were `lost` died, or were removed, at their last capture."""
        count = seen.shape[1]
        history, occasion = np.nonzero(seen)
        first, last = np.diff(history, prepend=-1) != 0, np.diff(history, append=-1) != 0
        cell = occasion * (count + 1) + np.where(last, count, np.roll(occasion, -1))
        released = fish[history] * ~(last & lost[history])
        new, old = (
            np.bincount(cell, released * which, count * (count + 1)).reshape(count, count + 1).astype(float)
            for which in (first, ~first)
        )
        return cls(new, old, np.bincount(occasion, fish[history] * first, count).astype(float))

    @cached_property
    def next_caught(self) -> Floats:
        return self.new + self.old

    @cached_property
    def released(self) -> Floats:
        return np.asarray(self.next_caught.sum(axis=1))

    @cached_property
    def recaptured(self) -> Floats:
        return np.asarray(self.next_caught[:, :-1].sum(axis=0))

    @property
    def caught(self) -> Floats:
        return self.unmarked + self.recaptured

    @property
    def never_again(self) -> Floats:
        return self.next_caught[:, -1]

    @cached_property
    def known_alive(self) -> Floats:
        """Through each interval: fish let go before it and caught after it."""
        return np.cumsum(self.released - self.never_again - self.recaptured)[:-1]

    @cached_property
    def missed(self) -> Floats:
        """At each occasion: fish caught before it and after it, but not in it."""
        return np.append(0, self.known_alive) - self.recaptured
