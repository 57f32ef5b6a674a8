"""The declaration of `decision`, and its steps in order."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import Check, Links, Seed
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.policy.decision.inputs.layouts import PAYOFFS
from vitreus.policy.decision.inputs.options import (
    ACCURACY,
    COST,
    MEASURE,
    PROBABILITIES,
    ByUncertainty,
    by_uncertainty,
    for_each,
)
from vitreus.policy.probabilities import check_probabilities

if TYPE_CHECKING:
    from vitreus.policy.decision.inputs.terms import Terms
    from vitreus.policy.decision.model import Payoffs, Studies


@analysis
def decision(
    payoffs: Annotated[Table | Result, PAYOFFS, Links("strategies")],
    *,
    probabilities: Annotated[
        Mapping[str, Mapping[str, float]] | None, Check(check_probabilities, PROBABILITIES)
    ] = None,
    measure: Annotated[str, MEASURE] = "sustainable_harvest",
    accuracy: Annotated[ByUncertainty, Check(by_uncertainty("accuracy", 1), ACCURACY)] = 0.95,
    fishery_value: Annotated[float, Interval(gt=0)] | None = None,
    study_cost: Annotated[ByUncertainty | None, Check(by_uncertainty("study_cost"), COST)] = None,
    years: Annotated[int, Interval(ge=1, le=1000)] = 50,
    action_unit: str | None = None,
    payoff_name: str | None = None,
    payoff_unit: str | None = None,
    currency: str | None = None,
    seed: Seed = 1,
) -> Plan:
    """Choose the action with the best expected payoff, and say what further study is worth.

    Parameters
    ----------
    payoffs
        A strategies result. Or a table in which more is better, with a column of states for each uncertainty; with
        only one, it may have a column for each state.
    probabilities
        By uncertainty and state, as { bykill = { low = 0.5, high = 0.5 } }. Without them, a strategies result's.
    measure
        The payoff of a strategies result: sustainable_harvest, harvest, abundance or ssb.
    accuracy
        The probability that a study names the true state: one value, or one for each uncertainty to be studied.
    fishery_value
        The fishery's yearly worth in money under the best action.
    study_cost
        A study's whole cost: one value, or one for each uncertainty to be studied.
    years
        How long what a study finds will be of use. Money is not discounted.
    action_unit
        The words that follow a table's actions, if they are numbers, such as "times recent effort".
    payoff_name
        What a table's payoffs are of, such as "sustainable harvest". Without it, their header.
    payoff_unit
        Their unit, such as "fish a year". Without it, any in brackets in their header.
    currency
        The name of the money, such as "dollars". It changes no number.
    seed
        The same seed gives the same intervals for a strategies result.
    """
    options = dict(locals())
    from vitreus.policy.decision.inputs.payoffs import read_payoffs, simulated_payoffs, simulated_probabilities
    from vitreus.policy.decision.inputs.terms import terms_of_simulation, terms_of_table
    from vitreus.policy.decision.model import Studies

    notes = Notes()
    if isinstance(payoffs, Result):
        if given := [name for name in ("action_unit", "payoff_name", "payoff_unit") if options[name]]:
            raise InputError(f"`{given[0]}` is for a table. A strategies result has its own words, so take it out.")
        chances = simulated_probabilities(payoffs, probabilities or {}, measure)
        source: Any = payoffs
    elif measure != "sustainable_harvest":
        raise InputError(
            f'`measure` is for a strategies result. In a table, name the column: columns = {{ payoff = "{measure}" }}'
        )
    elif probabilities:
        chances, source = probabilities, read_payoffs(payoffs, probabilities, notes)
    else:
        raise InputError("A payoff table needs `probabilities`, such as { bykill = { low = 0.5, high = 0.5 } }.")
    if study_cost is not None and fishery_value is None:
        raise InputError("`study_cost` can only be set against a `fishery_value`. Give that too.")
    studies = Studies(
        for_each("accuracy", accuracy, chances), for_each("study_cost", study_cost, chances), fishery_value, years
    )
    for name, own in studies.accuracy.items():
        if own * len(chances[name]) < 1 < len(chances[name]):
            raise InputError(f"accuracy = {own:g} is worse than a guess among the states of {name}. Raise it.")
    if lacking := [name for name in studies.cost if name not in studies.accuracy]:
        raise InputError(f"The study of {lacking[0]} has a cost but no accuracy. Give one; 1 is a perfect study.")

    def run() -> Result:
        if not isinstance(source, Result):
            return _decide(source, terms_of_table(source.actions, options, notes), studies, seed, notes)
        table = simulated_payoffs(source, chances, measure, notes)
        return _decide(table, terms_of_simulation(source, measure, currency), studies, seed, notes)

    return Plan(run, notes)


def _decide(payoffs: Payoffs, terms: Terms, studies: Studies, seed: int, notes: Notes) -> Result:
    from vitreus.policy.decision import checks, figures, results
    from vitreus.policy.decision.findings import conclusions, topics

    if studies.fishery_value and not checks.check_money_values(payoffs, notes):
        studies = studies._replace(fishery_value=None)
    estimates = results.estimates_of(payoffs, studies, seed)
    tables = results.tables_of(estimates, payoffs, studies)
    checks.check_replicates(payoffs, estimates, [terms.labels[name] for name in payoffs.actions], terms.unit, notes)
    return Result(
        estimates,
        tables,
        figures.of_decision(payoffs, terms),
        findings=conclusions.findings(payoffs, tables, terms, studies.years),
        method=conclusions.method(payoffs),
        captions=topics.CAPTIONS,
        presentation=topics.presentation(payoffs, tables["summary"], terms, studies.years),
    )
