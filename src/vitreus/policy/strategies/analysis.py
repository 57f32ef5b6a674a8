"""The declaration of `strategies`, and its steps in order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import HOLDS_LINKS, Check, Links, Many, Replicates, Seed, Share
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.policy.strategies.inputs import shapes
from vitreus.policy.strategies.inputs.layouts import STOMACHS
from vitreus.policy.strategies.inputs.options import (
    check_catchability_sd,
    check_closed_loop,
    check_eggs,
    check_part,
    check_policies,
    check_states,
)

if TYPE_CHECKING:
    from vitreus.policy.strategies.inputs.scenarios import Scenarios

Part = Mapping[str, Any] | bool | None
Positive = Annotated[float, Interval(gt=0)]
_LENGTHS, _AREA = Measured("length", ("maximum", "limit")), Measured("area", ("area",))


@analysis
def strategies(
    assessment: Annotated[Result | None, Links("catch_at_age")] = None,
    stomachs: Annotated[Table | None, STOMACHS] = None,
    *,
    fleet: Annotated[Many[str], shapes.FLEET_NAME] | None = None,
    multipliers: Many[Annotated[float, Interval(ge=0, le=1000)]] | None = None,
    policies: Annotated[Mapping[str, Any] | None, Check(check_policies, shapes.POLICIES)] = None,
    states: Annotated[
        Mapping[str, Mapping[str, Any]] | None, Check(check_states, shapes.STATES), HOLDS_LINKS, _LENGTHS, _AREA
    ] = None,
    recruitment: Annotated[
        Result | Mapping[str, Any] | str, Links("stock_recruit"), Check(check_part("recruitment"), shapes.RECRUITMENT)
    ] = "average",
    eggs: Annotated[float | Sequence[float] | None, Check(check_eggs, shapes.EGGS)] = None,
    prey: Annotated[Part, Check(check_part("prey"), shapes.PREY), _AREA] = None,
    stocking: Annotated[Part, Check(check_part("stocking"), shapes.STOCKING)] = None,
    growth: Annotated[Part, Check(check_part("growth"), shapes.GROWTH), _LENGTHS] = None,
    closed_loop: Annotated[bool | Mapping[str, float], Check(check_closed_loop, shapes.CLOSED_LOOP)] = False,
    catchability_sd: Annotated[
        Mapping[str, float | str] | None, Check(check_catchability_sd, shapes.CATCHABILITY_SD)
    ] = None,
    recent_years: Annotated[int, Interval(ge=1, le=limits.YEARS)] = 8,
    harvest_in: Literal["numbers", "weight"] | None = None,
    ssb_limit: Share = 0.2,
    unfished_ssb: Positive | None = None,
    max_fishing: Annotated[float, Interval(gt=0, le=10)] = 3.0,
    parameter_uncertainty: bool = True,
    years: Annotated[int, Interval(ge=2, le=limits.PROJECTION_YEARS)] = 50,
    replicates: Replicates = 250,
    seed: Seed = 1,
) -> Plan:
    """Simulate what each harvest policy would do to an assessed stock, in each state of nature.

    Every policy meets the same futures. The manual lists the keys of policies, states and the model's parts.

    Parameters
    ----------
    assessment
        A catch_at_age result. A state may have its own.
    stomachs
        Prey a hectare, and prey eaten by one fish in a day, to fit the attack rate to.
    fleet
        The managed fleet, whose harvest is the payoff. Without it, the only fleet.
    multipliers
        Policies that multiply its recent effort. With no other policies, 0.1, 0.5, 1, 1.5, 2, 2.5, 3 and 4.
    policies
        Named policies, as { quota = { catch = 200000 }, careful = { exploitation = 0.15, ramp = [0.1, 0.4] } }.
    states
        By uncertainty and state, its probability and what it changes, as
        { alewife = { scarce = { probability = 0.75, prey = { growth = 0 } }, recover = { probability = 0.25 } } }.
    recruitment
        A stock_recruit result, or { alpha, beta, sd }. "average" takes no account of the stock.
    eggs
        Makes the curve's stock eggs, not SSB: those for each unit of SSB, or for one fish of each age.
    prey
        A prey that harms recruits and is eaten, as { start = 2, recruit_effect = 0.003, attack_rate = 0.001 }.
    stocking
        Stocking while prey are many, as { fingerlings = 1e6, alpha = 0.2, sd = 0.5 }.
    growth
        Length that falls with abundance, and its limit. True takes the values of Saginaw Bay's age-3 walleye.
    closed_loop
        Let policies see only a refitted assessment, and be met with error: true, or
        { every = 5, implementation_sd = 0.1 }.
    catchability_sd
        By fleet, a log SD in place of the fitted one, or the fleet to borrow it from.
    recent_years
        The last years of the assessment, whose mean effort and biology hold from then on.
    harvest_in
        The unit of harvests and catch targets. Without it, that of the managed fleet's catch.
    ssb_limit
        The share of unfished SSB below which a year's harvest is not sustainable.
    unfished_ssb
        One level for all states. Without it, each state's and replicate's own, simulated with no fishing.
    max_fishing
        The highest F that may be spent on a catch target. A catch that needs more is capped, and counted.
    parameter_uncertainty
        Give each replicate its own draw of the assessment, the recruitment curve and the attack rate.
    years
        How many years to simulate. Measures are means over them all.
    replicates
        How many futures to simulate in each state.
    """
    options = dict(locals())
    from vitreus.policy.strategies.inputs.scenarios import scenarios_of

    notes = Notes()
    scenarios = scenarios_of(options, notes)
    return Plan(lambda: _evaluate(scenarios, options, notes), notes, divided=True)


def _evaluate(scenarios: Scenarios, options: Mapping[str, Any], notes: Notes) -> Result:
    from vitreus.policy.strategies import checks, figures, results
    from vitreus.policy.strategies.findings.conclusions import findings
    from vitreus.policy.strategies.findings.labels import captions
    from vitreus.policy.strategies.findings.method import method
    from vitreus.policy.strategies.findings.topics import presentation
    from vitreus.policy.strategies.inputs.scenarios import futures_of
    from vitreus.policy.strategies.inputs.units import MeasureUnits
    from vitreus.policy.strategies.model.simulation import simulate

    states, attacks, policies, managed, _ = scenarios
    futures, names = futures_of(scenarios, options, notes), [policy.name for policy in policies]
    assessed = futures[0].assessed
    units = MeasureUnits(scenarios.units, assessed.in_weight)
    own = units.harvest_heading.removesuffix(" a year")
    notes.inform(
        "harvest_unit",
        f"Harvests and catch targets are in {'weight' if assessed.in_weight else 'numbers'}, as the assessment has "
        f"them ({own}). `harvest_in` changes that.",
    )
    runs = simulate(futures, policies, managed, options)
    measures = results.measures_of(runs, futures)
    estimates = results.estimates_of(measures, runs, futures, names, attacks)
    tables = results.tables_of(estimates, measures, runs, futures, names)
    checks.check_simulation(runs, futures, policies, measures, tables, options, units.harvest, notes)
    years = range(assessed.traits.first_year, assessed.traits.first_year + options["years"])
    return Result(
        estimates,
        tables,
        figures.of_strategies(measures, runs, states, policies, years[0], options["ssb_limit"], units.harvest_heading),
        results.draws_of(measures, states, names).assign_attrs(units.as_attributes, recent_years=assessed.recent),
        findings(measures, scenarios, tables, years, options["ssb_limit"], units),
        method(futures, runs, options, units),
        captions(managed, options),
        presentation=presentation(estimates, policies, managed, options, units, assessed.recent),
    )
