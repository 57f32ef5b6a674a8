"""Checking a simulation's states and policies before any is run, and then making them ready."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from vitreus.assessment.catch_at_age.inputs.units import Units
from vitreus.assessment.catch_at_age.results.saved_model import saved_model_in
from vitreus.core import limits
from vitreus.core.declarations.options import many
from vitreus.core.errors import AnalysisError, InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.streams import stream
from vitreus.core.wording import listed
from vitreus.inference.availability import require_jax
from vitreus.policy.strategies.inputs.assessment import assessed_of
from vitreus.policy.strategies.inputs.options import PARTS
from vitreus.policy.strategies.inputs.policies import policies_of
from vitreus.policy.strategies.inputs.recruitment import check_sources, curve_of
from vitreus.policy.strategies.inputs.states import states_of
from vitreus.policy.strategies.inputs.stomachs import attack_of, read_stomachs
from vitreus.policy.strategies.inputs.units import shared_units
from vitreus.policy.strategies.model.assessed import Assessed
from vitreus.policy.strategies.model.attack_rate import Attack
from vitreus.policy.strategies.model.control_rules import Policy
from vitreus.policy.strategies.model.data import State
from vitreus.policy.strategies.model.simulation import Future


class Scenarios(NamedTuple):
    """What is to be simulated. `attacks` is by state, and `managed` names the fleets whose harvest is the payoff."""

    states: list[State]
    attacks: list[Attack]
    policies: list[Policy]
    managed: list[str]
    units: Units


def scenarios_of(options: Mapping[str, Any], notes: Notes) -> Scenarios:
    states = states_of(options["states"] or {}, {name: options[name] for name in ("assessment", *PARTS)})
    managed = many(options["fleet"] or _fleets(states[0]))
    if options["fleet"] is None and len(managed) > 1:
        raise InputError(f"Say which `fleet` is managed, or list several. The fleets are {listed(managed, 20)}.")
    policies = policies_of(options, managed)
    stomachs = None if options["stomachs"] is None else read_stomachs(options["stomachs"], notes)
    attacks = []
    for state in states:
        try:
            _check_state(state, policies, managed)
            check_sources(state.parts["recruitment"], state.parts["prey"], options["eggs"])
            attacks.append(attack_of(state.parts["prey"], stomachs))
        except InputError as error:
            raise state.error(str(error)) from None
    if stomachs and not any(each.df for each in attacks):
        raise InputError("`stomachs` would go unused. Take it out, or give a `prey` with no attack_rate.")
    runs, fix = len(states) * len(policies), "Ask for fewer policies, states, replicates or years."
    limits.within(
        "values to keep", runs * options["replicates"] * (13 + len(_fleets(states[0]))), limits.ARRAY_VALUES, fix
    )
    limits.within("rows of trajectories", 6 * runs * options["years"], limits.ROWS, fix)
    if options["closed_loop"] and any(policy.needs_assessment for policy in policies):
        limits.within("years in a closed loop", options["years"], limits.YEARS // 2, "Lower `years`.")
        if options["closed_loop"]["every"] >= options["years"]:
            raise InputError(
                f"In {options['years']} years the closed loop would never refit. Raise `years`, or lower its `every`."
            )
    if options["closed_loop"]:
        require_jax("A `closed_loop`")
    return Scenarios(states, attacks, policies, managed, shared_units(state.parts["assessment"] for state in states))


def _fleets(state: State) -> list[str]:
    estimates = state.parts["assessment"].estimates
    return list(estimates["fleet"][estimates["parameter"] == "exploitation"].unique())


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


def futures_of(scenarios: Scenarios, options: Mapping[str, Any], notes: Notes) -> list[Future]:
    states, attacks, _, managed, _ = scenarios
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
            ready[id(fit)] = assessed_of(saved_model_in(fit.draws), options, managed, notes)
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
