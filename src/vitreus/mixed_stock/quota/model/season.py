"""A season's draws of abundance and movement, and the quotas that follow from them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core.streams import BLOCK, blocks, stream
from vitreus.mixed_stock.lakes import Lakes, shuffled_draws
from vitreus.mixed_stock.movement_draws import Movement
from vitreus.mixed_stock.quota.model.equations import (
    Exposure,
    accounts,
    allowed_overs,
    exposure,
    independent_draws,
    safe_quotas,
)
from vitreus.mixed_stock.quota.model.rules import Rules
from vitreus.mixed_stock.quota.model.spawners import Spawners
from vitreus.mixed_stock.spearing import Spearing


class Draws(NamedTuple):
    """Standard normal errors of abundance and the share outside, as (replicate, site), and movement to go with them."""

    z: Floats
    movement: Floats
    outside: Floats

    def first(self, count: int) -> Draws:
        """In the memory order that `Exposure` works fastest on."""
        return Draws(*(np.asfortranarray(values[:count]) for values in self))


class Safe(NamedTuple):
    quotas: Floats
    overfished: NDArray[np.bool_]
    """The populations that are at risk with no angling in the listed lakes."""
    share_over: float
    """The share of the tuning draws that could pass the limit: the accepted risk, less its margin."""


@dataclass(frozen=True)
class Season:
    """Half of a fit's draws are for tuning the quotas, and the other half for testing them."""

    lakes: Lakes
    spawners: Spawners
    spearing: Spearing
    rules: Rules
    outside_exploitation: float
    replicates: int
    seed: int

    @cached_property
    def movement(self) -> Movement:
        return self.lakes.movement_draws()

    @cached_property
    def _halves(self) -> list[NDArray[np.int64]]:
        order = shuffled_draws(len(self.movement), self.seed)
        return np.array_split(order, 2) if len(order) > 1 else [order, order]

    @cached_property
    def tuning(self) -> Draws:
        return self._draws("tuning", self._halves[0])

    @cached_property
    def testing(self) -> Draws:
        return self._draws("testing", self._halves[1])

    def _draws(self, purpose: str, half: NDArray[np.int64]) -> Draws:
        order, errors, moves = np.resize(half, self.replicates), [], []
        for block, size in blocks(self.replicates):
            abundance, year, shift = (
                stream(self.seed, f"{purpose} {name}", block) for name in ("abundance", "year", "movement")
            )
            errors.append(abundance.standard_normal((BLOCK, len(self.lakes.names)))[:size])
            like = year.integers(self.movement.years, size=BLOCK)[:size]
            moves.append(self.movement.in_a_year(order[block * BLOCK :][:size], like, shift))
        return Draws(np.concatenate(errors), np.concatenate(moves), self.movement.outside[order]).first(len(order))

    def speared(self, rules: Rules) -> Floats:
        return self.spearing.at(rules.spearing) * self.spawners.estimate

    def exposure(self, draws: Draws, rules: Rules, spawners: Spawners | None = None) -> Exposure:
        """What the season's spearing and any angling would take, if the truth is as `spawners` has it."""
        true = (spawners or self.spawners).true(draws.z)
        return exposure(true, draws.movement, self.speared(rules), draws.outside * self.outside_exploitation)

    def accounts(self, rules: Rules) -> dict[str, Floats]:
        return accounts(self.spawners.estimate, self.movement.mean, self.spearing.at(rules.spearing), rules.angling)

    def safe_quotas(self, rules: Rules) -> Safe:
        """A fit's draws are used many times over, so a first answer shows what margin they need."""
        tuning, summer = self.exposure(self.tuning, rules), self.accounts(rules)["summer_abundance"]
        allowed = allowed_overs(self.replicates, rules.risk)
        if len(self.movement) > 1:
            first, _ = safe_quotas(tuning, summer, rules.limit, allowed, rules.min_share, roughly=True)
            worth = independent_draws(tuning.over(first, rules.limit), len(self._halves[0]))
            allowed = allowed_overs(self.replicates, rules.risk, worth)
        return Safe(*safe_quotas(tuning, summer, rules.limit, allowed, rules.min_share), allowed / self.replicates)
