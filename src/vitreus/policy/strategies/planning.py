"""Checking a simulation's states and policies before any is run, and then making them ready."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vitreus.assessment.kept import kept_in
from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan
from vitreus.core.declarations.options import many
from vitreus.core.errors import AnalysisError, InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single, times_divide
from vitreus.core.results.result import Result
from vitreus.core.streams import stream
from vitreus.core.wording import listed
from vitreus.policy.strategies.assessed import Assessed, assessed_of
from vitreus.policy.strategies.recruits import check_sources, curve_of
from vitreus.policy.strategies.rules import Policy, policy_of
from vitreus.policy.strategies.settings import PARTS
from vitreus.policy.strategies.simulation import Future, simulate
from vitreus.policy.strategies.states import State, states_of
from vitreus.policy.strategies.stomachs import Attack, fit_attack, read_stomachs

_SOURCE_MULTIPLIERS = (0.1, 0.5, 1, 1.5, 2, 2.5, 3, 4)


def plan_strategies(options: Mapping[str, Any]) -> Plan:
    notes = Notes()
    states = states_of(options["states"] or {}, {name: options[name] for name in ("assessment", *PARTS)})
    managed = many(options["fleet"] or _fleets(states[0]))
    if options["fleet"] is None and len(managed) > 1:
        raise InputError(f"Say which `fleet` is managed, or list several. The fleets are {listed(managed, 20)}.")
    policies = _policies(options, managed)
    stomachs = None if options["stomachs"] is None else read_stomachs(options["stomachs"], notes)
    attacks = []
    for state in states:
        try:
            _check_state(state, policies, managed)
            check_sources(state.parts["recruitment"], state.parts["prey"], options["eggs"])
            attacks.append(_attack(state.parts["prey"], stomachs))
        except InputError as error:
            raise state.error(str(error)) from None
    if stomachs and not any(each.df for each in attacks):
        raise InputError("`stomachs` would go unused. Take it out, or give a `prey` with no attack_rate.")
    runs, mend = len(states) * len(policies), "Ask for fewer policies, states, replicates or years."
    limits.within(
        "values to keep", runs * options["replicates"] * (13 + len(_fleets(states[0]))), limits.ARRAY_VALUES, mend
    )
    limits.within("rows of trajectories", 6 * runs * options["years"], limits.ROWS, mend)
    if options["closed_loop"] and any(policy.needs_assessment for policy in policies):
        limits.within("years in a closed loop", options["years"], limits.YEARS // 2, "Lower `years`.")
        if options["closed_loop"]["every"] >= options["years"]:
            raise InputError(
                f"In {options['years']} years the closed loop would never refit. Raise `years`, or lower its `every`."
            )

    def run() -> Result:
        from vitreus.policy.strategies.outcome import result_of

        futures = _futures(states, attacks, managed, options, notes)
        fitted: list[Row] = [
            single("attack_rate", times_divide(each.rate, each.rate * each.log_se, each.df)) | dict(state.keys)
            for state, each in zip(states, attacks, strict=True)
            if each.df
        ]
        return result_of(
            simulate(futures, policies, managed, options), futures, policies, managed, fitted, options, notes
        )

    return Plan(run, notes, divided=True)


def _fleets(state: State) -> list[str]:
    estimates = state.parts["assessment"].estimates
    return list(estimates["fleet"][estimates["parameter"] == "exploitation"].unique())


def _policies(options: Mapping[str, Any], managed: Sequence[str]) -> list[Policy]:
    given = options["policies"] or {}
    multipliers = {
        f"{value:g}": {"multiplier": value}
        for value in options["multipliers"] or (() if given else _SOURCE_MULTIPLIERS)
    }
    if shared := multipliers.keys() & given.keys():
        raise InputError(f"policies: '{min(shared)}' is also the name of one of the multipliers. Rename it.")
    limits.within("policies", len(multipliers) + len(given), limits.COMBINATIONS, "Keep fewer.")
    return [policy_of(name, settings, managed) for name, settings in (multipliers | given).items()]


def _check_state(state: State, policies: Sequence[Policy], managed: Sequence[str]) -> None:
    fleets, parts = _fleets(state), state.parts
    wanted = [
        ("fleet", managed),
        *((f"policy '{each.name}'", [name for group in each.groups for name in group]) for each in policies),
    ]
    for where, names in wanted:
        for name in names:
            if name.casefold() not in map(str.casefold, fleets):
                raise InputError(f"{where}: the assessment has no fleet '{name}'. {suggest(name, fleets)}")
        if len({name.casefold() for name in names}) < len(names):
            raise InputError(f"{where} names a fleet twice. Name it once.")
    for policy in policies:
        for key, part in (("prey_cut", "prey"), ("prey_threshold", "prey"), ("fingerlings", "stocking")):
            if key in policy.settings and parts[part] is None:
                raise InputError(f"policy '{policy.name}' sets {key}, but the model has no `{part}`. Add that part.")


def _attack(prey: Mapping[str, Any] | None, stomachs: Any) -> Attack:
    if prey is None or prey["attack_rate"] is not None:
        return Attack(prey["attack_rate"] if prey else 0.0, 0.0, 0)
    if stomachs is None:
        raise InputError(
            "prey needs an 'attack_rate', or a `stomachs` table to fit one to. An attack rate of 0 leaves predation "
            "out."
        )
    return fit_attack(*stomachs, handling=prey["handling"])  # type: ignore[misc]


def _futures(
    states: Sequence[State], attacks: Sequence[Attack], managed: Sequence[str], options: Mapping[str, Any], notes: Notes
) -> list[Future]:
    ready: dict[int, Assessed] = {}
    futures = []
    for state, attack in zip(states, attacks, strict=True):
        fit: Result = state.parts["assessment"]
        if id(fit) not in ready:
            if fit.draws is None:
                raise AnalysisError(
                    str(state.error("the assessment found no minimum, so it cannot be projected. See its warning."))
                )
            notes.inherit(fit.warnings, "the assessment")
            ready[id(fit)] = assessed_of(kept_in(fit.draws), options, managed, notes)
        assessed = ready[id(fit)]
        curve = curve_of(state.parts["recruitment"], state.parts["prey"], assessed, options["seed"], notes)
        shocks = np.r_[0, stream(options["seed"], "attack rate").standard_normal(len(assessed.eggs) - 1)]
        futures.append(Future(state, assessed, curve, attack.rate * np.exp(attack.log_se * shocks)))
    if len({(each.in_weight, each.traits.first_year) for each in ready.values()}) > 1:
        raise InputError(
            "The assessments differ in their last year, or in whether catch is in weight. Make them agree, or set "
            "`harvest_in`."
        )
    return futures
