"""The arrays that the operating model takes and gives. They are by replicate first."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from vitreus.biology.arrays import Array, Floats
from vitreus.biology.cohorts import spawners
from vitreus.core.errors import InputError

CROWDING_YEARS = 3


@dataclass(frozen=True)
class State:
    """A state of nature. `keys` has each uncertainty's state, and `parts` the assessment and each part, or None."""

    keys: Mapping[str, str]
    probability: float
    parts: Mapping[str, Any]

    @property
    def label(self) -> str:
        return ", ".join(f"{name} {state}" for name, state in self.keys.items())

    def error(self, text: str) -> InputError:
        return InputError(f"With {self.label}: {text}" if self.keys else text)


class Stock(NamedTuple):
    """The stock as a year opens. A gear's `level` is its catchability times its recent effort."""

    numbers: Floats  # (replicate, age). The recruits are a guess.
    natural: Floats
    selectivity: Floats  # (replicate, gear, age)
    level: Floats  # (replicate, gear)
    last_fishing: Floats  # (replicate, age)


class Traits(NamedTuple):
    """What all replicates share. By age, or by gear and age."""

    is_fleet: Array
    walks: Array  # (gear,): whether its catchability is a random walk.
    harvest_weight: Floats
    fecundity: Floats
    eggs: Floats
    before_spawning: tuple[Floats, Floats]
    reported: Floats
    lag: int
    first_year: int

    def spawning(self, numbers: Floats, fishing: Array, natural: Floats) -> Floats:
        left: Floats = spawners(numbers, fishing, natural, *self.before_spawning)
        return left


class World(NamedTuple):
    """One state of nature. The `past` series are (year, replicate), the latest last."""

    stock: Stock
    traits: Traits
    catchability_sd: Floats
    past_eggs: Floats
    past_abundance: Floats
    recruits: Callable[[Floats, Array, Array], Floats]  # From eggs, prey and a standard normal.
    prey: Mapping[str, Any] | None
    stocking: Mapping[str, Any] | None
    growth: Mapping[str, Any] | None
    survival_sd: Array = 0.0  # By replicate, where the assessment's survival is random.


class Noise(NamedTuple):
    """Standard normal values by year and replicate. Every policy meets the same ones."""

    catchability: Floats
    wild: Floats
    stocked: Floats
    survival: Floats | None = None  # Also by age, past the first.


class Year(NamedTuple):
    numbers: Floats
    catchability: Floats  # As a multiple of its starting value.
    level: Floats
    harvest: Floats  # (replicate, gear)
    ssb: Floats
    annual_mortality: Floats
    prey: Floats
    stocked: Floats
    length: Floats
    capped: Array


class Manager(Protocol):
    def fish(self, year: int, stock: Stock, prey: Floats, last: Year | None, /) -> tuple[Floats, Array]:
        """Each gear's level this year, and the replicates in which the catch wanted could not be taken."""

    def fingerlings(self, prey: Floats, /) -> Floats:
        """The fingerlings stocked this year."""
