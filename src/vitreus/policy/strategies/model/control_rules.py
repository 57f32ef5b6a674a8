"""Harvest control rules: what each policy asks of the fleets, given the stock that it sees.

Multipliers of recent F are from Fielder (2014), chapter 3, "Candidate recreational harvest policies and decision
analysis". The other rules are additions.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Array, Floats
from vitreus.core.errors import InputError
from vitreus.core.wording import spaced
from vitreus.policy.strategies.model.catch_targets import catches, scales_for
from vitreus.policy.strategies.model.data import Stock, Traits, Year
from vitreus.policy.strategies.model.equations import fingerlings_stocked

_REOPENING = 1e-12


class Status(NamedTuple):
    """What a user's function is told as a year opens. In a closed loop the stock's values are estimates.

    `numbers` is by age, `prey` is NaN where there is none, and `last_harvest` is NaN in the first year.
    """

    year: int
    ssb: float
    unfished_ssb: float
    abundance: float
    numbers: Floats
    prey: float
    last_harvest: float


@dataclass(frozen=True)
class Policy:
    """`amount` is in the terms of `kind`: a multiplier, a catch or an exploitation rate. `shares` is by group."""

    name: str
    kind: str
    amount: float | Callable[[Status], Any]
    groups: Sequence[Sequence[str]]
    shares: Sequence[float]
    settings: Mapping[str, Any]

    @property
    def is_plain_multiplier(self) -> bool:
        return list(self.settings) == ["multiplier"]

    @property
    def is_named_for_its_multiplier(self) -> bool:
        return self.is_plain_multiplier and self.name == f"{self.amount:g}"

    @property
    def label(self) -> str:
        return f"{self.name} × recent effort" if self.is_named_for_its_multiplier else spaced(self.name)

    @property
    def needs_assessment(self) -> bool:
        return self.kind == "exploitation" or callable(self.amount) or "ramp" in self.settings


@dataclass(frozen=True)
class Rule:
    """A policy at work in one state, with the true stock in view. `members` is (group, gear)."""

    policy: Policy
    members: Floats
    traits: Traits
    stocking: Mapping[str, Any] | None
    unfished: float
    max_fishing: float

    @property
    def _prey_threshold(self) -> float:
        return float(self.policy.settings.get("prey_threshold", (self.stocking or {}).get("threshold", 20)))

    def fingerlings(self, prey: Floats) -> Floats:
        if "fingerlings" in self.policy.settings:
            return fingerlings_stocked(
                {"fingerlings": self.policy.settings["fingerlings"], "threshold": self._prey_threshold}, prey
            )
        return fingerlings_stocked(self.stocking, prey)

    def fish(self, year: int, stock: Stock, prey: Floats, last: Year | None) -> tuple[Floats, Array]:
        return self.carry_out(self.policy.kind, self.wanted(year, stock, prey, last), stock)

    def wanted(self, year: int, stock: Stock, prey: Floats, last: Year | None) -> Floats:
        """As (replicate, group), in the policy's own terms."""
        policy, settings, traits = self.policy, self.policy.settings, self.traits
        amounts: Floats = np.full(len(prey), np.nan if callable(policy.amount) else policy.amount)
        if policy.needs_assessment:
            ssb = traits.spawning(stock.numbers, stock.last_fishing, stock.natural) @ traits.fecundity
        if callable(policy.amount):
            harvest = last.harvest @ self.members.sum(axis=0) if last else prey * np.nan
            for index, own in enumerate(stock.numbers):
                values = (
                    float(ssb[index]),
                    self.unfished,
                    float(own.sum()),
                    own.copy(),
                    float(prey[index]),
                    float(harvest[index]),
                )
                amounts[index] = _ask(policy, Status(traits.first_year + year, *values))
        if "ramp" in settings:
            closed, full = settings["ramp"]
            amounts = amounts * ((ssb / self.unfished - closed) / max(full - closed, 1e-12)).clip(0, 1)
        if "prey_cut" in settings:
            amounts = amounts * np.where(prey > self._prey_threshold, settings["prey_cut"], 1)
        return amounts[:, None] * policy.shares

    def carry_out(self, kind: str, amounts: Floats, stock: Stock) -> tuple[Floats, Array]:
        """Each gear's level, and where the catch had to be capped."""
        others = stock.level * (1 - self.members.sum(axis=0))
        if kind == "multiplier":
            return others + stock.level * (amounts @ self.members), np.zeros(len(amounts), bool)
        counted = self.traits.harvest_weight if kind == "catch" else self.traits.reported
        targets = amounts if kind == "catch" else amounts * (stock.numbers @ self.traits.reported)[:, None]
        scales, capped = scales_for(targets, *self._fishery(stock, counted), self.max_fishing)
        return others + (stock.level + _REOPENING) * (scales @ self.members), capped

    def harvest(self, level: Floats, stock: Stock) -> Floats:
        """Each group's, at these levels."""
        scales = (level / (stock.level + _REOPENING)) @ self.members.T / self.members.sum(axis=1)
        return catches(scales, *self._fishery(stock, self.traits.harvest_weight))

    def _fishery(self, stock: Stock, counted: Floats) -> tuple[Floats, Floats, Floats]:
        """A fleet that has been closed gets a trace of effort, so that a quota can open it."""
        rates = (stock.level + _REOPENING)[..., None] * stock.selectivity
        unmanaged = stock.level * self.traits.is_fleet * (1 - self.members.sum(axis=0))
        other = stock.natural + np.einsum("rg,rga->ra", unmanaged, stock.selectivity)
        return self.members @ rates, self.members @ (rates * counted) * stock.numbers[:, None], other


def _ask(policy: Policy, status: Status) -> float:
    where = f"The function of policy '{policy.name}', in {status.year} with an SSB of {status.ssb:,.0f},"
    try:
        answer: Any = policy.amount(status)  # type: ignore[operator]
    except Exception as error:
        raise InputError(f"{where} raised {type(error).__name__}: {error}. Correct the function.") from error
    most = {"exploitation": 1.0, "multiplier": 1000.0}.get(policy.kind, math.inf)
    answer = answer.item() if isinstance(answer, np.ndarray) and answer.size == 1 else answer
    if not isinstance(answer, numbers.Real) or not (math.isfinite(answer) and 0 <= float(answer) <= most):
        span = "0 or more" if math.isinf(most) else f"from 0 to {most:g}"
        raise InputError(
            f"{where} returned {answer!r}. It must give the {policy.kind} as one number, {span}; `returns` says what "
            f"it gives."
        )
    return float(answer)
