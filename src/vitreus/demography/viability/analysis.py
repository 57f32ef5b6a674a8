"""The declaration of `viability`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Literal

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Check, Many, OpenShare, Replicates, Seed, combinations, keyed, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.demography import traits
from vitreus.demography.viability.layouts import CATCH_RATES, WATERS

BASELINE = "baseline"


def _check_scenarios(value: object) -> dict[str, dict[str, float]]:
    example = "{ warming = { linf = 605.2, k = 0.7282, t0 = -0.6848, survival = 0.24 } }"
    if not isinstance(value, Mapping) or BASELINE in value:
        raise ValueError(f"Write it like {example}. The name '{BASELINE}' is taken, for no change.")
    scenarios = {
        str(name): keyed(own, (*traits.SHARED, "survival", "strong_max"), example) for name, own in value.items()
    }
    for name, own in scenarios.items():
        for key, item in own.items():
            if isinstance(item, bool) or not isinstance(item, int | float):
                raise ValueError(f"for {name}, give {key} as a number.")
            if problem := traits.out_of_range(key, item):
                raise ValueError(f"for {name}, {problem}")
    return scenarios


@analysis
@traits.with_trait_help
def viability(
    waters: Annotated[Table | None, WATERS] = None,
    *,
    catch_rates: Annotated[Table | None, CATCH_RATES] = None,
    growth: traits.Growth = None,
    condition: traits.Condition = None,
    catch_curve: traits.CatchCurve = None,
    linf: traits.Linf | None = None,
    k: traits.K | None = None,
    t0: traits.T0 | None = None,
    weight_a: traits.WeightA | None = None,
    weight_b: traits.WeightB | None = None,
    survival: traits.Survival | None = None,
    maturity_age: traits.Age | None = None,
    max_age: traits.Age | None = None,
    eggs_per_gram: traits.EggsPerGram | None = None,
    eggs_intercept: traits.EggsIntercept | None = None,
    strong_max: traits.StrongMax | None = None,
    strong_every: Many[Annotated[float, Interval(ge=1, le=1000)]] = (3, 4, 5, 6, 7, 8, 9, 10),
    stock_after: Many[Annotated[int, Interval(ge=1, le=100)]] | None = None,
    scenarios: Annotated[Mapping[str, Mapping[str, Any]] | None, Check(_check_scenarios)] = None,
    measure: Literal["ever", "in_year"] = "ever",
    threshold: OpenShare = 0.1,
    years: Annotated[int, Interval(ge=1, le=limits.PROJECTION_YEARS)] = 100,
    replicates: Replicates = 1000,
    by: By = None,
    seed: Seed = 1,
) -> Plan:
    """Simulate the risk of collapse, and find how often a strong year class is needed.

    Parameters
    ----------
    catch_rates
        Yearly catch rates of one young age, whose highest over its lowest gives strong_max.
    strong_max
        In a strong year, age-0 survival is from 1 to this many times its equilibrium value.
    strong_every
        The mean years from one strong year class to the next.
    stock_after
        Rules to try beside no stocking: force a strong year after this many weak ones in a row.
    scenarios
        Named changes of life history, each run beside the baseline, as { warming = { survival = 0.24 } }.
    measure
        Whether a replicate counts from its first collapse on, or only in the years that it is below the line.
    threshold
        The population has collapsed when fish of age 1 and up are at most this share of the start.
    years
        The year whose risk is given. Status always looks at least 100 years ahead.
    replicates
        How many futures to simulate.
    """
    options = dict(locals())
    from vitreus.demography.viability import estimate
    from vitreus.demography.viability.year_classes import strong_max_from
    from vitreus.demography.waters import lives_of, plan_waters

    notes, every, rules = Notes(), sorted(many(strong_every)), [None, *sorted(many(stock_after or []))]
    cases = combinations(strong_every=every, stock_after=rules, scenarios=[BASELINE, *(scenarios or {})])
    limits.within(
        "rows of risk curves", len(cases) * max(years, 100), limits.ROWS // 10, "Shorten the lists, or lower `years`."
    )
    observed = [] if catch_rates is None else [strong_max_from(catch_rates, by, notes)]
    lives = lives_of(options, WATERS, (*traits.BODY, "survival", "strong_max"), notes, *observed)
    settings = estimate.Settings(every, rules, measure, threshold, years, replicates, seed)
    changes = {BASELINE: {}, **scenarios} if scenarios else None
    return plan_waters(lives, partial(estimate.estimate, settings), estimate.form(settings), notes, scenarios=changes)
