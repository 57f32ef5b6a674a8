"""An assessed stock, its prey and its fleets, stepped through the years. Arrays are by replicate first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from vitreus.biology.arrays import Array, Floats
from vitreus.biology.cohorts import next_year, spawners
from vitreus.biology.growth import crowded_length
from vitreus.biology.mortality import baranov
from vitreus.biology.predation import holling, surplus
from vitreus.biology.recruitment import ricker

_WANDER = np.log(2)
CROWDING_YEARS = 3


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


class Noise(NamedTuple):
    """Standard normal values by year and replicate. Every policy meets the same ones."""

    catchability: Floats
    wild: Floats
    stocked: Floats


class Year(NamedTuple):
    numbers: Floats
    catchability: Floats  # As a multiple of its starting value.
    level: Floats
    harvest: Floats  # (replicate, gear)
    ssb: Floats
    annual_mortality: Floats
    prey: Floats
    planted: Floats
    length: Floats
    capped: Array


class Manager(Protocol):
    def fish(self, year: int, stock: Stock, prey: Floats, last: Year | None, /) -> tuple[Floats, Array]:
        """Each gear's level this year, and the replicates in which the catch wanted could not be taken."""

    def plant(self, prey: Floats, /) -> Floats:
        """The fingerlings planted this year."""


def planted(stocking: Mapping[str, Any] | None, prey: Floats) -> Floats:
    """With no prey in the model its density is blank, and stocking goes on every year."""
    if stocking is None:
        return np.zeros_like(prey)
    return np.where(prey <= stocking["threshold"], 0.0, stocking["fingerlings"])


def project(world: World, manager: Manager, noise: Noise) -> Iterator[Year]:
    stock, traits, last = world.stock, world.traits, None
    count, lag = len(stock.numbers), traits.lag
    prey = np.full(count, world.prey["start"] if world.prey else np.nan)
    # What each year class met as eggs and fry, kept until it recruits.
    classes = [(eggs, prey, manager.plant(prey)) for eggs in world.past_eggs]
    crowding, drift, numbers = list(world.past_abundance), np.zeros_like(stock.level), stock.numbers.copy()
    for year, (shocks, wild_shock, stocked_shock) in enumerate(zip(*noise, strict=True)):
        fingerlings = manager.plant(prey)
        numbers[:, 0] = 0
        # Fish that recruit at age 0 come of this year's spawners, before this year's F is known.
        eggs, fry_prey, fry = (
            classes.pop(0)
            if lag
            else (traits.spawning(numbers, stock.last_fishing, stock.natural) @ traits.eggs, prey, fingerlings)
        )
        numbers[:, 0] = wild = world.recruits(eggs, np.nan_to_num(fry_prey), wild_shock)
        if own := world.stocking:
            numbers[:, 0] += ricker(
                fry, own["alpha"], own["beta"], own["sd"] * stocked_shock - own["wild_effect"] * wild
            )

        steps = world.catchability_sd * shocks
        drift = np.where(traits.walks, (drift + steps).clip(-_WANDER, _WANDER), steps)
        catchability = np.exp(drift)
        stock = stock._replace(numbers=numbers, level=world.stock.level * catchability)
        level, capped = manager.fish(year, stock, prey, last)
        rates = (level * traits.is_fleet)[..., None] * stock.selectivity
        fishing = rates.sum(axis=1)
        total, abundance = fishing + stock.natural, numbers.sum(axis=1)
        spawning, reported = (
            traits.spawning(numbers, fishing, stock.natural),
            numbers * traits.reported + 1e-300 * traits.reported,
        )
        crowding = [*crowding[1 - CROWDING_YEARS :], abundance]
        last = Year(
            numbers,
            catchability,
            level,
            np.einsum("rga,ra->rg", rates * traits.harvest_weight, numbers * baranov(1.0, total)),
            spawning @ traits.fecundity,
            -(reported * np.expm1(-total)).sum(axis=1) / reported.sum(axis=1),
            prey,
            fingerlings,
            _length(world.growth, np.mean(crowding, axis=0)),
            capped,
        )
        yield last
        classes += [(spawning @ traits.eggs, prey, fingerlings)] * bool(lag)
        prey = _prey_next_year(world.prey, prey, abundance) if world.prey else prey
        numbers, stock = next_year(numbers, total, np.zeros(count)), stock._replace(last_fishing=fishing)


def _length(growth: Mapping[str, Any] | None, abundance: Floats) -> Floats:
    if growth is None:
        return np.full_like(abundance, np.nan)
    length: Floats = crowded_length(abundance, growth["maximum"], growth["coefficient"], growth["power"])
    return length


def _prey_next_year(own: Mapping[str, Any], prey: Floats, predators: Floats) -> Floats:
    eaten = holling(prey, own["attack_rate"], own["handling"]) * predators * own["days"] / own["area"]
    left: Floats = np.maximum(prey + surplus(prey, own["growth"], own["capacity"]) - eaten, own["floor"])
    return left
