"""The declaration of `natural_mortality`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import By, Links, Many, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.survey.natural_mortality.inputs.layouts import TRAITS


@analysis
def natural_mortality(
    growth: Annotated[Table | Result | None, TRAITS, Links("growth")] = None,
    *,
    linf: Annotated[float, Interval(ge=1), Measured("length")] | None = None,
    k: Annotated[float, Interval(gt=0, le=20)] | None = None,
    max_age: Annotated[float, Interval(gt=0, le=200)] | None = None,
    temperature: Annotated[float, Interval(gt=0, le=35), Measured("temperature")] | None = None,
    method: Many[Literal["then_growth", "then_max_age", "pauly", "jensen"]] | None = None,
    formula_sd: Annotated[float, Interval(ge=0, le=2)] = 0.5,
    by: By = None,
) -> Plan:
    """Predict natural mortality from growth, longevity and temperature.

    Parameters
    ----------
    growth
        A growth result, whose groups and bootstrap draws carry over, or a table with one row a water.
        Options override its values.
    linf
        The von Bertalanffy asymptotic length, in mm.
    k
        The von Bertalanffy growth coefficient, per year.
    max_age
        The greatest age, in years, in a stock that is little fished.
    temperature
        The year's mean water temperature, in °C.
    method
        The formulas to use. Without it, all that the values given allow.
    formula_sd
        How far a formula may miss one stock's M, as the SD of its logarithm. It widens only the
        prediction interval. The default is a rough allowance, not a published value.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.survey.natural_mortality.findings import form
    from vitreus.survey.natural_mortality.inputs import traits
    from vitreus.survey.natural_mortality.results import estimate

    given = {"linf": linf, "k": k, "max_age": max_age, "temperature": temperature}
    notes, known = Notes(), {name: value for name, value in given.items() if value is not None}
    if not isinstance(growth, Result):
        groups, methods = traits.read_traits(growth, known, many(method or []), by, notes)
        of_table = partial(estimate, methods, formula_sd, traits.of_table)
        return Plan(partial(for_each_group, groups, of_table, form(formula_sd), notes), notes, groups.outline())
    fit, methods = growth, traits.usable_methods(many(method or []), {*known, "linf", "k"})
    keys = traits.keys_of_growth(fit, by)

    def run() -> Result:
        of_growth = partial(estimate, methods, formula_sd, partial(traits.of_growth, fit, known))
        return for_each_group(traits.groups_of_growth(fit, keys, notes), of_growth, form(formula_sd), notes)

    return Plan(run, notes)
