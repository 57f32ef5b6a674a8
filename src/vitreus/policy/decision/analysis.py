"""The declaration of `decision`."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Annotated, Any

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import Check, Links, Seed, number
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.policy.chances import check_probabilities
from vitreus.policy.decision.layouts import PAYOFFS

ByUncertainty = float | Mapping[str, float]


def _by_uncertainty(name: str, most: float = float("inf")) -> Callable[[Any], ByUncertainty]:
    def one(value: object) -> float:
        if (found := number(name, value, zero=True)) > most:
            raise ValueError("It is a probability, such as 0.95.")
        return found

    return lambda value: (
        {str(key): one(item) for key, item in value.items()} if isinstance(value, Mapping) else one(value)
    )


def _for_each(option: str, value: ByUncertainty | None, names: Collection[str]) -> dict[str, float]:
    if not isinstance(value, Mapping):
        return {} if value is None else dict.fromkeys(names, value)
    for name in value:
        if name not in names:
            raise InputError(f"{option}: there is no uncertainty '{name}'. {suggest(name, names)}")
    return dict(value)


@analysis
def decision(
    payoffs: Annotated[Table | Result, PAYOFFS, Links("strategies")],
    *,
    probabilities: Annotated[Mapping[str, Mapping[str, float]] | None, Check(check_probabilities)] = None,
    measure: str = "sustainable_harvest",
    accuracy: Annotated[ByUncertainty, Check(_by_uncertainty("accuracy", 1))] = 0.95,
    fishery_value: Annotated[float, Interval(gt=0)] | None = None,
    study_cost: Annotated[ByUncertainty | None, Check(_by_uncertainty("study_cost"))] = None,
    years: Annotated[int, Interval(ge=1, le=1000)] = 50,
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
    seed
        The same seed gives the same intervals for a strategies result.
    """
    from vitreus.policy.decision import outcome
    from vitreus.policy.decision.payoffs import read_payoffs, simulated_payoffs, simulated_probabilities

    notes = Notes()
    if isinstance(payoffs, Result):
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
    studies = outcome.Studies(
        _for_each("accuracy", accuracy, chances), _for_each("study_cost", study_cost, chances), fishery_value, years
    )
    for name, own in studies.accuracy.items():
        if own * len(chances[name]) < 1 < len(chances[name]):
            raise InputError(f"accuracy = {own:g} is worse than a guess among the states of {name}. Raise it.")
    if lacking := [name for name in studies.cost if name not in studies.accuracy]:
        raise InputError(f"The study of {lacking[0]} has a cost but no accuracy. Give one; 1 is a perfect study.")

    def run() -> Result:
        table = simulated_payoffs(source, chances, measure, notes) if isinstance(source, Result) else source
        return outcome.decide(table, studies, seed, notes)

    return Plan(run, notes)
