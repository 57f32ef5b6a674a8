"""The declaration of `length_limits`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import Many, Rate, Seed
from vitreus.core.notes import Notes
from vitreus.demography import traits
from vitreus.demography.length_limits.inputs.options import Length, Slots

WATERS = traits.waters_layout(*traits.SHARED, "natural_mortality")


@analysis
def length_limits(
    waters: Annotated[traits.Waters, WATERS] = None,
    *,
    growth: traits.Growth = None,
    condition: traits.Condition = None,
    catch_curve: traits.CatchCurve = None,
    linf: traits.Linf | None = None,
    k: traits.K | None = None,
    t0: traits.T0 | None = None,
    weight_a: traits.WeightA | None = None,
    weight_b: traits.WeightB | None = None,
    natural_mortality: traits.NaturalMortality = None,
    maturity_age: traits.MaturityAge | None = None,
    max_age: traits.MaxAge | None = None,
    eggs_per_gram: traits.EggsPerGram | None = None,
    eggs_intercept: traits.EggsIntercept | None = None,
    fishing_mortality: Many[Rate] | None = None,
    min_length: Many[Length] | None = None,
    protected_slot: Slots = None,
    harvest_slot: Slots = None,
    release_mortality: Annotated[float, Interval(ge=0, le=1)] = 0.0,
    catchable_length: Length | None = None,
    recruits: Annotated[float, Interval(gt=0, le=1e15)] = 1000,
    by: traits.By = None,
    seed: Seed = 1,
) -> Plan:
    """Find the yield and egg production that each size regulation would give.

    Parameters
    ----------
    catch_curve
        A catch_curve result. Its Z less natural mortality is added to the fishing mortalities, as today's.
    max_age
        The age at which the last fish die. Without it, ⌊−ln 0.01 / (1 − e^−M)⌋ + 1.
    fishing_mortality
        Instantaneous yearly rates on legal fish. Without it or a catch curve, 0.1, 0.2, 0.4 and 0.8.
    min_length
        Minimum length limits, in mm. 0 is no limit: every fish that is caught is kept.
    protected_slot
        Lengths between which fish must be released, as [450, 600] or a list of such. Each is tried with each minimum.
    harvest_slot
        Lengths between which alone fish may be kept, as [380, 500] or a list of such. Each is its own minimum.
    release_mortality
        The share of released fish that die.
    catchable_length
        The length at which fish begin to be caught. Without it 250 mm, or half of linf or the lowest minimum
        if that is less.
    recruits
        The fish of age 0 that the results are for.
    """
    options = dict(locals())
    from vitreus.demography.length_limits import checks, results
    from vitreus.demography.length_limits.findings import conclusions, presentation
    from vitreus.demography.length_limits.inputs.regulations import Settings, fishing_rates, regulations_of
    from vitreus.demography.waters import plan_waters, read_life_histories

    rules = regulations_of(min_length, protected_slot, harvest_slot)
    rates = fishing_rates(fishing_mortality, has_catch_curve=bool(catch_curve))
    limits.within(
        "regulations times fishing mortalities", len(rules) * len(rates), 10 * limits.COMBINATIONS, "Shorten the lists."
    )
    notes, settings = Notes(), Settings(rules, rates, release_mortality, catchable_length, recruits)
    needs = [*traits.BODY, "natural_mortality", *(["survival"] if catch_curve else [])]
    histories = read_life_histories(options, WATERS, needs, notes)
    return plan_waters(
        histories,
        partial(results.of_water, settings),
        presentation.form(settings),
        partial(conclusions.concluded, settings),
        notes,
        defaults=partial(checks.walleye_defaults, settings),
        males=True,
        check=partial(checks.check_limits, settings),
    )
