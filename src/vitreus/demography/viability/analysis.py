"""The declaration of `viability`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Literal

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import Check, Many, OpenShare, Replicates, Seed, combinations, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.demography import traits
from vitreus.demography.viability.inputs.layouts import CATCH_RATES, WATERS
from vitreus.demography.viability.inputs.options import BASELINE, SCENARIOS, Settings, check_scenarios


@analysis
def viability(
    waters: Annotated[traits.Waters, WATERS] = None,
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
    maturity_age: traits.MaturityAge | None = None,
    max_age: traits.MaxAge | None = None,
    eggs_per_gram: traits.EggsPerGram | None = None,
    eggs_intercept: traits.EggsIntercept | None = None,
    strong_max: traits.StrongMax | None = None,
    strong_every: Many[Annotated[float, Interval(ge=1, le=1000)]] = (3, 4, 5, 6, 7, 8, 9, 10),
    stock_after: Many[Annotated[int, Interval(ge=1, le=100)]] | None = None,
    scenarios: Annotated[
        Mapping[str, Mapping[str, Any]] | None, Check(check_scenarios, SCENARIOS), Measured("length", ("linf",))
    ] = None,
    measure: Literal["ever", "in_year"] = "ever",
    threshold: OpenShare = 0.1,
    years: Annotated[int, Interval(ge=1, le=limits.PROJECTION_YEARS)] = 100,
    replicates: Replicates = 1000,
    by: traits.By = None,
    seed: Seed = 1,
) -> Plan:
    """Simulate the risk of collapse, and find how often a strong year class is needed.

    Parameters
    ----------
    catch_rates
        Yearly catch rates of one young age, whose highest over its lowest gives strong_max.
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
    from vitreus.demography.viability import results
    from vitreus.demography.viability.findings import conclusions, presentation
    from vitreus.demography.viability.inputs.catch_rates import strong_max_from
    from vitreus.demography.waters import Water, plan_waters, read_life_histories

    notes, every, rules = Notes(), sorted(many(strong_every)), [None, *sorted(many(stock_after or []))]
    cases = combinations(strong_every=every, stock_after=rules, scenarios=[BASELINE, *(scenarios or {})])
    limits.within(
        "rows of risk curves", len(cases) * max(years, 100), limits.ROWS // 10, "Shorten the lists, or lower `years`."
    )
    observed = [] if catch_rates is None else [strong_max_from(catch_rates, by, notes)]
    histories = read_life_histories(options, WATERS, (*traits.BODY, "survival", "strong_max"), notes, *observed)
    settings = Settings(every, rules, measure, threshold, years, replicates, seed)
    changes = {BASELINE: {}, **scenarios} if scenarios else None
    return plan_waters(
        histories,
        partial(results.of_water, settings),
        presentation.form(settings),
        partial(conclusions.concluded, settings, scenarios=bool(scenarios)),
        notes,
        defaults=partial(Water.spawning_defaults, relative=True),
        scenarios=changes,
    )
