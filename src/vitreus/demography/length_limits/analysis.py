"""The declaration of `length_limits`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Check, Links, Many, Rate, Seed, many, number
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.demography import traits

WATERS = traits.waters_layout(*traits.SHARED, "natural_mortality")
Length = Annotated[float, Interval(ge=0, le=1e5)]


def _check_slots(value: Any) -> list[list[float]]:
    slots = value if isinstance(value, list) and all(isinstance(slot, list) for slot in value) else [value]
    if not all(isinstance(slot, list) and len(slot) == 2 for slot in slots):
        raise ValueError("Give a slot's two ends in mm, as [450, 600], or several slots as [[450, 600], [500, 650]].")
    ends = [[number("slot", end, zero=True) for end in slot] for slot in slots]
    for low, high in ends:
        if low >= high:
            raise ValueError(f"The slot from {low:g} to {high:g} holds no fish. Give its shorter end first.")
    return [slot for index, slot in enumerate(ends) if slot not in ends[:index]]


def _check_mortality(value: object) -> float:
    if problem := traits.out_of_range("natural_mortality", found := number("natural_mortality", value)):
        raise ValueError(problem)
    return found


Slots = Annotated[Sequence[float] | Sequence[Sequence[float]] | None, Check(_check_slots)]


@analysis
@traits.with_trait_help
def length_limits(
    waters: Annotated[Table | None, WATERS] = None,
    *,
    growth: traits.Growth = None,
    condition: traits.Condition = None,
    catch_curve: traits.CatchCurve = None,
    linf: traits.Linf | None = None,
    k: traits.K | None = None,
    t0: traits.T0 | None = None,
    weight_a: traits.WeightA | None = None,
    weight_b: traits.WeightB | None = None,
    natural_mortality: Annotated[float | Result | None, Links("natural_mortality"), Check(_check_mortality)] = None,
    maturity_age: traits.Age | None = None,
    max_age: traits.Age | None = None,
    eggs_per_gram: traits.EggsPerGram | None = None,
    eggs_intercept: traits.EggsIntercept | None = None,
    fishing_mortality: Many[Rate] | None = None,
    min_length: Many[Length] | None = None,
    protected_slot: Slots = None,
    harvest_slot: Slots = None,
    release_mortality: Annotated[float, Interval(ge=0, le=1)] = 0.0,
    catchable_length: Length | None = None,
    recruits: Annotated[float, Interval(gt=0, le=1e15)] = 1000,
    by: By = None,
    seed: Seed = 1,
) -> Plan:
    """Find the yield and egg production that each size regulation would give.

    Parameters
    ----------
    catch_curve
        A catch_curve result. Its Z less natural mortality is added to the fishing mortalities, as today's.
    natural_mortality
        The instantaneous yearly rate, or a natural_mortality result, with its prediction error.
    max_age
        The age at which the last fish die. Without it, ⌊−ln 0.01 / (1 − e^−M)⌋ + 1.
    fishing_mortality
        Instantaneous yearly rates on legal fish. Without it or a catch curve, 0.1, 0.2, 0.4 and 0.8.
    min_length
        Minimum length limits, in mm. 0 is no limit.
    protected_slot
        Lengths between which fish must be released, as [450, 600] or a list of such. Each is tried with each minimum.
    harvest_slot
        Lengths between which alone fish may be kept, likewise. Each is its own minimum.
    release_mortality
        The share of released fish that die.
    catchable_length
        The length at which fish begin to be caught. Without it, they are released from 250 mm, and kept from the limit.
    recruits
        The fish of age 0 that the results are for.
    """
    options = dict(locals())
    from vitreus.demography.length_limits import estimate
    from vitreus.demography.length_limits.per_recruit import Regulation
    from vitreus.demography.waters import lives_of, plan_waters

    if min_length is None and not (harvest_slot or protected_slot):
        raise InputError("Give the regulations to compare: `min_length`, such as [330, 381, 457], or a slot.")
    minimums = sorted(many(min_length)) if min_length is not None else [0] * bool(protected_slot)
    protected, kept = many(protected_slot or []), many(harvest_slot or [])
    rules = [Regulation(least) for least in minimums]
    rules += [Regulation(least, low, high) for low, high in protected for least in minimums]
    rules += [Regulation(low, high, float("inf")) for low, high in kept]
    rates = (
        sorted(many(fishing_mortality))
        if fishing_mortality is not None
        else []
        if catch_curve
        else [0.1, 0.2, 0.4, 0.8]
    )
    limits.within(
        "regulations times fishing mortalities", len(rules) * len(rates), 10 * limits.COMBINATIONS, "Shorten the lists."
    )
    notes, settings = Notes(), estimate.Settings(rules, rates, release_mortality, catchable_length, recruits)
    lives = lives_of(options, WATERS, (*traits.BODY, "natural_mortality", *["survival"] * bool(catch_curve)), notes)
    check = partial(estimate.check_limits, settings)
    return plan_waters(
        lives, partial(estimate.estimate, settings), estimate.form(settings), notes, males=True, check=check
    )
