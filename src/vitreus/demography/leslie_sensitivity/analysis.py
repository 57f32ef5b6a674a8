"""The declaration of `leslie_sensitivity`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import Many, OpenShare, Seed, Share
from vitreus.core.notes import Notes
from vitreus.demography import traits
from vitreus.demography.leslie_sensitivity.inputs.options import Settings, Spread, age0_ranges, spread_check

WATERS = traits.waters_layout(*traits.SHARED, "survival")


@analysis
def leslie_sensitivity(
    waters: Annotated[traits.Waters, WATERS] = None,
    *,
    growth: traits.Growth = None,
    condition: traits.Condition = None,
    catch_curve: traits.CatchCurve = None,
    survival: Annotated[Spread, spread_check("survival", "sd", "min", "max")] = None,
    k: Annotated[Spread, spread_check("k", "half_width")] = None,
    linf: Annotated[Spread, spread_check("linf", "slope", "sd", "min"), Measured("length")] = None,
    t0: Annotated[Spread, spread_check("t0", "slope", "sd")] = None,
    weight_b: Annotated[Spread, spread_check("weight_b", "sd")] = None,
    weight_a: Annotated[Spread, spread_check("weight_a", "slope", "sd")] = None,
    maturity_age: traits.MaturityAge | None = None,
    max_age: traits.MaxAge | None = None,
    eggs_per_gram: traits.EggsPerGram | None = None,
    eggs_intercept: traits.EggsIntercept | None = None,
    eggs_spread: Share = 0.1,
    age0_lower: OpenShare | None = None,
    age0_upper: Many[OpenShare] | None = None,
    replicates: Annotated[int, Interval(ge=100, le=limits.REPLICATES)] = 1000,
    by: traits.By = None,
    seed: Seed = 1,
) -> Plan:
    """Find which part of a life history is most worth measuring, to know a population's growth rate.

    With no options the distributions are those of North American walleye. One number moves a distribution's
    mean, and so does a column of waters. A linked result's draws take its place.

    Parameters
    ----------
    survival
        Normal: { mean = 0.5155, sd = 0.1427, min = 0.0001, max = 0.99 }.
    k
        Uniform: { mean = 0.24, half_width = 0.08 }. Survival over an SD from its mean takes the opposite half.
    linf
        Normal about a line in k: { mean = 700, slope = -810, sd = 105, min = 600 }.
    t0
        A line in k, { mean, slope, sd }. Without it, the line through the source's five life histories.
    weight_b
        Normal: { mean = 3.14, sd = 0.24 }.
    weight_a
        Its log₁₀ is normal about a line in weight_b: { mean, slope = -2.64, sd = 0.05 }. Without a mean, the
        line passes through the walleye's standard weight.
    eggs_spread
        eggs_per_gram and eggs_intercept are uniform within this share either way.
    age0_lower
        The low end of age-0 survival, which is uniform. Without it, 0.00001.
    age0_upper
        Its high ends to try. Without them, twelve from 0.000025 to 0.01. With neither end given, the finding is
        for 0.0001 to 0.0009, as has been seen in walleye.
    replicates
        How many life histories to draw.
    """
    options = dict(locals())
    from vitreus.demography.leslie_sensitivity import findings, results
    from vitreus.demography.leslie_sensitivity.inputs.distributions import distributions_of, walleye_defaults
    from vitreus.demography.waters import plan_waters, read_life_histories

    notes, settings = Notes(), Settings(options, *age0_ranges(age0_lower, age0_upper), eggs_spread, replicates, seed)
    check: Callable[[Any], object] = partial(distributions_of, options)
    return plan_waters(
        read_life_histories(options, WATERS, (), notes),
        partial(results.of_water, settings),
        findings.form(settings),
        partial(findings.concluded, settings),
        notes,
        defaults=partial(walleye_defaults, options),
        check=check,
    )
