"""The declaration of `natural_mortality`."""

from __future__ import annotations

from typing import Annotated, Literal

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.layout import Column, Layout
from vitreus.core.declarations.options import By, Links, Many, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result

TRAITS = Layout(
    (
        Column("linf", "number", "l inf, l∞, l infinity, asymptotic length", minimum=1, quantity="length").optional(),
        Column("k", "number", "growth coefficient", minimum=1e-4, maximum=20).optional(),
        Column("max_age", "number", "tmax, amax, maximum age, oldest age", minimum=0.1, maximum=200).optional(),
        Column(
            "temperature", "number", "temp, mean temperature", minimum=0.1, maximum=35, quantity="temperature"
        ).optional(),
    )
)


@analysis
def natural_mortality(
    growth: Annotated[Table | Result | None, TRAITS, Links("growth")] = None,
    *,
    linf: Annotated[float, Interval(ge=1)] | None = None,
    k: Annotated[float, Interval(gt=0, le=20)] | None = None,
    max_age: Annotated[float, Interval(gt=0, le=200)] | None = None,
    temperature: Annotated[float, Interval(gt=0, le=35)] | None = None,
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
    from vitreus.survey.natural_mortality.traits import plan_traits

    given = {"linf": linf, "k": k, "max_age": max_age, "temperature": temperature}
    known = {name: value for name, value in given.items() if value is not None}
    return plan_traits(growth, TRAITS, known, many(method or []), formula_sd, by, Notes())
