"""The operating model of Fielder (2014), chapter 3: an assessed stock, its prey and its fleets, year by year.

Equation numbers are those of his table 3.2. Arrays are by replicate first. `project` puts the steps in order.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Array, Floats
from vitreus.biology.cohorts import next_year
from vitreus.biology.growth import crowded_length
from vitreus.biology.mortality import baranov
from vitreus.biology.predation import holling, surplus
from vitreus.biology.recruitment import beverton_holt, ricker
from vitreus.policy.strategies.model.data import CROWDING_YEARS, Manager, Noise, Stock, Traits, World, Year

_WALK_LIMIT = np.log(2)


class Curve(NamedTuple):
    """Values are by draw, the point estimate first. `effect` is the fall in log recruits for each prey."""

    model: str
    log_alpha: Floats
    beta: Floats
    effect: Floats
    sd: Floats

    def at(self, draws: Array) -> Curve:
        return Curve(self.model, *(values[draws] for values in self[1:]))

    def recruits(self, eggs: Floats, prey: Array, shock: Array) -> Floats:
        """ln(R_W / S) = ln α − β_S S − β_A A + ln ε: Fielder (2014), equation T2.5; `biology.recruitment.ricker`.

        S is eggs or SSB, and A is prey. The Beverton-Holt and average forms are additions.
        """
        deviation = self.log_alpha - self.effect * prey + self.sd * shock
        if self.model == "average":
            return np.exp(deviation)  # type: ignore[no-any-return]
        recruits: Floats = (ricker if self.model == "ricker" else beverton_holt)(eggs, 1.0, self.beta, deviation)
        return recruits


def fingerlings_stocked(stocking: Mapping[str, Any] | None, prey: Floats) -> Floats:
    """The fingerlings P, stocked while prey are over a threshold.

    With no prey in the model its density is blank, and stocking goes on every year.
    """
    if stocking is None:
        return np.zeros_like(prey)
    return np.where(prey <= stocking["threshold"], 0.0, stocking["fingerlings"])


def hatchery_recruits(stocking: Mapping[str, Any], fingerlings: Floats, wild: Floats, shock: Floats) -> Floats:
    """ln(R_H / P) = ln α − β_P P − β_W R_W + ln ε: Fielder (2014), equation T2.6; `biology.recruitment.ricker`.

    The table prints S under R_H, where his text has the fingerlings P.
    """
    deviation = stocking["sd"] * shock - stocking["wild_effect"] * wild
    recruits: Floats = ricker(fingerlings, stocking["alpha"], stocking["beta"], deviation)
    return recruits


def catchability_deviations(world: World, last: Floats, shocks: Floats) -> Floats:
    """ln ε[y]: white noise, or the random walk ε[y] = ε[y−1] δ[y−1] of Fielder (2014), equation T2.3.

    As there, a walk is held between half and twice its start.
    """
    steps = world.catchability_sd * shocks
    return np.where(world.traits.walks, (last + steps).clip(-_WALK_LIMIT, _WALK_LIMIT), steps)


def fishing_by_fleet(level: Floats, stock: Stock, traits: Traits) -> Floats:
    """F(f) = s[a] q E ε, where `level` is q E ε as the policy has set it: Fielder (2014), equation T2.2."""
    rates: Floats = (level * traits.is_fleet)[..., None] * stock.selectivity
    return rates


def harvest_by_fleet(rates: Floats, numbers: Floats, total: Floats, traits: Traits) -> Floats:
    """C = F(f) / Z × N × (1 − exp(−Z)), summed over ages in numbers or weight: Fielder (2014), equation T2.9."""
    harvest: Floats = np.einsum("rga,ra->rg", rates * traits.harvest_weight, numbers * baranov(1.0, total))
    return harvest


def annual_mortality(numbers: Floats, total: Floats, traits: Traits) -> Floats:
    """A = Σ N (1 − exp(−Z)) / Σ N, over the reported ages."""
    reported = numbers * traits.reported + 1e-300 * traits.reported
    share: Floats = -(reported * np.expm1(-total)).sum(axis=1) / reported.sum(axis=1)
    return share


def prey_next_year(own: Mapping[str, Any], prey: Floats, predators: Floats) -> Floats:
    """A[y+1] = A + R A (1 − A / k) − Con, but never under a floor: Fielder (2014), equation T2.7.

    Con = a A / (1 + a h A) × N × days / area is his equation T2.8. Both are in `biology.predation`.
    """
    eaten = holling(prey, own["attack_rate"], own["handling"]) * predators * own["days"] / own["area"]
    left: Floats = np.maximum(prey + surplus(prey, own["growth"], own["capacity"]) - eaten, own["floor"])
    return left


def mean_length(growth: Mapping[str, Any] | None, abundance: Floats) -> Floats:
    """L = maximum − coefficient × N̄^power, N̄ being three years' mean abundance: Fielder (2014), equation T2.10.

    The table prints an exponential, but the log-log regression that he describes gives a power. It is
    `biology.growth.crowded_length`.
    """
    if growth is None:
        return np.full_like(abundance, np.nan)
    length: Floats = crowded_length(abundance, growth["maximum"], growth["coefficient"], growth["power"])
    return length


def project(world: World, manager: Manager, noise: Noise) -> Iterator[Year]:
    """Each year in turn: recruitment, catchability, the policy's F, the catch and spawning, and then survival.

    Equation numbers in the comments are those of Fielder (2014), table 3.2.
    """
    stock, traits, last = world.stock, world.traits, None
    count, lag = len(stock.numbers), traits.lag
    prey = np.full(count, world.prey["start"] if world.prey else np.nan)
    # What each year class met as eggs and fry, held until it recruits. No policy can stock those already born.
    planted = np.full(count, world.stocking["past_fingerlings"] if world.stocking else 0.0)
    classes = [(eggs, prey, planted) for eggs in world.past_eggs]
    crowding, deviations, numbers = list(world.past_abundance), np.zeros_like(stock.level), stock.numbers.copy()
    for year, (shocks, wild_shock, stocked_shock) in enumerate(zip(*noise[:3], strict=True)):
        if noise.survival is not None:  # As in a state-space assessment; Fielder (2014) has none.
            numbers[:, 1:] *= np.exp(world.survival_sd[:, None] * noise.survival[year])
        fingerlings = manager.fingerlings(prey)
        numbers[:, 0] = 0
        # Fish that recruit at age 0 come of this year's spawners, before this year's F is known.
        eggs, fry_prey, fry = (
            classes.pop(0)
            if lag
            else (traits.spawning(numbers, stock.last_fishing, stock.natural) @ traits.eggs, prey, fingerlings)
        )
        numbers[:, 0] = wild = world.recruits(eggs, np.nan_to_num(fry_prey), wild_shock)
        if world.stocking:
            numbers[:, 0] += hatchery_recruits(world.stocking, fry, wild, stocked_shock)

        deviations = catchability_deviations(world, deviations, shocks)
        catchability = np.exp(deviations)
        stock = stock._replace(numbers=numbers, level=world.stock.level * catchability)
        level, capped = manager.fish(year, stock, prey, last)
        rates = fishing_by_fleet(level, stock, traits)
        fishing = rates.sum(axis=1)  # T2.4: F = Σ F(f)
        total, abundance = fishing + stock.natural, numbers.sum(axis=1)
        spawning = traits.spawning(numbers, fishing, stock.natural)
        ssb = spawning @ traits.fecundity  # T2.11: SSB = Σ maturity × weight × N × the female share
        crowding = [*crowding[1 - CROWDING_YEARS :], abundance]
        last = Year(
            numbers,
            catchability,
            level,
            harvest_by_fleet(rates, numbers, total, traits),
            ssb,
            annual_mortality(numbers, total, traits),
            prey,
            fingerlings,
            mean_length(world.growth, np.mean(crowding, axis=0)),
            capped,
        )
        yield last

        if lag:
            classes.append((spawning @ traits.eggs, prey, fingerlings))
        if world.prey:
            prey = prey_next_year(world.prey, prey, abundance)
        numbers = next_year(numbers, total, np.zeros(count))  # T2.1: N[a+1,y+1] = N[a,y] exp(−Z[a,y])
        stock = stock._replace(last_fishing=fishing)
