"""Running every policy in every state, a block of replicates at a time."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vitreus.assessment.catch_at_age.model.extension import extend
from vitreus.biology.arrays import Array, Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.streams import BLOCK, stream
from vitreus.core.workers import each
from vitreus.policy.strategies.model.assessed import Assessed
from vitreus.policy.strategies.model.control_rules import Policy, Rule
from vitreus.policy.strategies.model.data import Manager, Noise, State, Stock, World, Year
from vitreus.policy.strategies.model.equations import Curve, fingerlings_stocked, project
from vitreus.policy.strategies.model.measures import Tally, tally

SETTLING_YEARS, UNFISHED_YEARS = 50, 100
_REFITTED_TOGETHER = 50
"""Replicates of a closed loop that share one Hessian. It is fixed, so the numbers never depend on the workers."""


@dataclass(frozen=True)
class Future:
    """A state, ready to simulate. `attack_rates` is by draw."""

    state: State
    assessed: Assessed
    curve: Curve
    attack_rates: Floats

    def world(self, draws: Array) -> World:
        assessed, parts = self.assessed, self.state.parts
        past_eggs, past_abundance = assessed.past(draws)
        return World(
            Stock(*(values[draws] for values in assessed.stock)),
            assessed.traits,
            assessed.catchability_sd[draws],
            past_eggs,
            past_abundance,
            self.curve.at(draws).recruits,
            parts["prey"] and parts["prey"] | {"attack_rate": self.attack_rates[draws]},
            parts["stocking"],
            parts["growth"],
            assessed.survival_sd[draws],
        )


@dataclass
class Runs:
    """`tallies` and `refits` are by the places of the policy and the state, and `unfished` is (state, replicate).

    `reference` is the unfished SSB that policies go by. All states share it, since no one knows which holds.
    `simulated` is each state's own, even where another was given.
    """

    unfished: Floats
    reference: float = np.nan
    simulated: list[float] = field(default_factory=list)
    tallies: dict[tuple[int, int], Tally] = field(default_factory=dict)
    refits: dict[tuple[int, int], list[tuple[int, bool, float]]] = field(default_factory=dict)


@dataclass(frozen=True)
class _NoFishing:
    world: World

    def fish(self, _year: int, stock: Stock, _prey: Floats, _last: Year | None) -> tuple[Floats, Array]:
        return 0 * stock.level, False

    def fingerlings(self, prey: Floats) -> Floats:
        return fingerlings_stocked(self.world.stocking, prey)


class _Task(NamedTuple):
    """Some replicates of one state, under the policies at these places."""

    state: int
    places: Sequence[int]
    replicates: range
    unfished: Floats


def simulate(
    futures: Sequence[Future], policies: Sequence[Policy], managed: Sequence[str], options: Mapping[str, Any]
) -> Runs:
    runs, count = Runs(np.zeros((len(futures), options["replicates"]))), options["replicates"]
    cases = list(itertools.product(range(len(futures)), _runs_of(BLOCK, count)))
    levels = each("Simulating no fishing", lambda case: _unfished(futures[case[0]], case[1], options), cases)
    for (state, replicates), level in zip(cases, levels, strict=True):
        runs.unfished[state, replicates] = level
    runs.simulated = np.median(runs.unfished[:, :BLOCK], axis=1).tolist()
    runs.unfished[:] = options["unfished_ssb"] or runs.unfished
    runs.reference = float(np.median(runs.unfished[:, :BLOCK], axis=1) @ [own.state.probability for own in futures])

    refitted = [place for place, policy in enumerate(policies) if options["closed_loop"] and policy.needs_assessment]
    others = [place for place in range(len(policies)) if place not in refitted]
    batches = [([place], _REFITTED_TOGETHER) for place in refitted]
    if others:
        batches.append((others, BLOCK))
    tasks = [
        _Task(state, places, replicates, runs.unfished[state, replicates])
        for places, size in batches
        for state in range(len(futures))
        for replicates in _runs_of(size, count)
    ]
    work = partial(_run, futures, policies, managed, options, runs.reference)
    portable = not any(callable(policy.amount) for policy in policies)
    for task, outcomes in zip(tasks, each("Simulating policies", work, tasks, portable=portable), strict=True):
        for place, (found, refits) in zip(task.places, outcomes, strict=True):
            key = place, task.state
            runs.tallies[key] = runs.tallies[key].joined(found) if key in runs.tallies else found
            runs.refits.setdefault(key, []).extend(refits)
    order = [(place, state) for state in range(len(futures)) for place in range(len(policies))]
    runs.tallies, runs.refits = {key: runs.tallies[key] for key in order}, {key: runs.refits[key] for key in order}
    return runs


def _runs_of(size: int, count: int) -> list[range]:
    return [range(start, min(start + size, count)) for start in range(0, count, size)]


@np.errstate(over="ignore", invalid="ignore")
def _run(
    futures: Sequence[Future],
    policies: Sequence[Policy],
    managed: Sequence[str],
    options: Mapping[str, Any],
    reference: float,
    task: _Task,
) -> list[tuple[Tally, list[tuple[int, bool, float]]]]:
    future, replicates, found = futures[task.state], task.replicates, []
    world, noise = (
        future.world(_draws(future, replicates, options)),
        _noise(future, replicates, options["years"], options["seed"]),
    )
    marks, limit = future.assessed.marks(managed), (world.growth or {}).get("limit", np.inf)
    for place in task.places:
        members = np.array([future.assessed.marks(group) for group in policies[place].groups])
        rule = Rule(policies[place], members, world.traits, world.stocking, reference, options["max_fishing"])
        manager, refits = _closed(rule, future, replicates, options) if options["closed_loop"] else (rule, [])
        found.append((tally(project(world, manager, noise), marks, task.unfished, options["ssb_limit"], limit), refits))
    return found


def _draws(future: Future, replicates: range, options: Mapping[str, Any]) -> Array:
    if not options["parameter_uncertainty"]:
        return np.zeros(len(replicates), int)
    order = 1 + stream(options["seed"], "draws").permutation(len(future.attack_rates) - 1)
    return order[np.array(replicates) % len(order)]


def _normal(process: str, replicates: range, years: int, seed: int) -> Floats:
    block, first = divmod(replicates.start, BLOCK)
    return stream(seed, process, block).standard_normal((years, BLOCK))[:, first : first + len(replicates)].copy()


def _noise(future: Future, replicates: range, years: int, seed: int) -> Noise:
    gears = [_normal(f"catchability of {gear.casefold()}", replicates, years, seed) for gear in future.assessed.gears]
    noise = Noise(np.stack(gears, axis=2), *(_normal(name, replicates, years, seed) for name in ("wild", "stocked")))
    if not future.assessed.survival_sd.any():
        return noise
    ages = [_normal(f"survival to age {age}", replicates, years, seed) for age in future.assessed.saved.design.ages[1:]]
    return noise._replace(survival=np.stack(ages, axis=2))


@np.errstate(over="ignore", invalid="ignore")
def _unfished(future: Future, replicates: range, options: Mapping[str, Any]) -> Floats:
    """Each replicate's long-run mean SSB with every fleet closed."""
    world, years = future.world(_draws(future, replicates, options)), SETTLING_YEARS + UNFISHED_YEARS
    noise = _noise(future, replicates, years, options["seed"])
    ssb = np.array([year.ssb for year in project(world, _NoFishing(world), noise)])
    level: Floats = ssb[SETTLING_YEARS:].mean(axis=0)
    if not (ssb < 1e9 * ssb[0]).all() or np.median(ssb[-25:].mean(axis=0) / (ssb[-100:-75].mean(axis=0) + 1e-100)) > 5:
        raise AnalysisError(
            str(
                future.state.error(
                    "with no fishing the stock grows without limit. Raise recruitment's beta, or check its units."
                )
            )
        )
    return np.maximum(level, 1e-100)


def _closed(
    rule: Rule, future: Future, replicates: range, options: Mapping[str, Any]
) -> tuple[Manager, list[tuple[int, bool, float]]]:
    from vitreus.policy.strategies.model import closed_loop

    loop, assessed, seed, years = options["closed_loop"], future.assessed, options["seed"], options["years"]
    sd, assessor = loop["implementation_sd"], None
    errors = np.exp(sd * _normal("implementation", replicates, years, seed) - sd**2 / 2)
    if rule.policy.needs_assessment:
        extended = extend(assessed.saved.design, years, assessed.recent)
        assessor = closed_loop.Assessor(assessed, extended, replicates, _draws(future, replicates, options), seed)
    return closed_loop.Manager(rule, errors, loop["every"], assessor), assessor.outcomes if assessor else []
