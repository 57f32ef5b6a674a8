"""The declaration of `stock_recruit`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Columns, Links, Many, Seed, many
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.survey.stock_recruit.inputs.layouts import SERIES


@analysis
def stock_recruit(
    series: Annotated[Table | Result, SERIES, Links("catch_at_age")],
    *,
    model: Many[Literal["ricker", "beverton_holt"]] = "ricker",
    covariates: Columns | None = None,
    by: By = None,
    seed: Seed = 1,
) -> Plan:
    """Fit recruits to the stock that spawned them.

    Parameters
    ----------
    series
        One row a year class, with the stock beside the recruits that it produced. Or an assessment,
        for its SSB and recruits and their error.
    model
        The curve.
    covariates
        Columns that add to the logarithm of recruits per spawner, such as spring temperature.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.survey.fish_tables import plan_for, read_fish
    from vitreus.survey.stock_recruit.findings import form
    from vitreus.survey.stock_recruit.inputs.series import of_assessment
    from vitreus.survey.stock_recruit.results import estimate
    from vitreus.tables.grouping import named, split

    notes, columns = Notes(), named("covariates", covariates, "number")
    several = len(many(model)) > 1
    for column in columns:
        if column.name in ("log_a", "b", "sigma", "stock", "recruits"):
            raise InputError(f"covariates: '{column.name}' is the name of a part of the curve. Rename it.")
    if not isinstance(series, Result):
        fit = partial(estimate, many(model), columns, None, seed)
        return plan_for(read_fish(series, SERIES, by, notes, *columns), by, fit, form(columns, several=several), notes)
    if columns or by:
        raise InputError("An assessment has no covariates or groups. Give a table of the series, with those columns.")
    years, draws = of_assessment(series, notes)
    fit = partial(estimate, many(model), columns, draws, seed)
    return Plan(
        partial(for_each_group, split(years, None), fit, form(columns, assessed=True, several=several), notes), notes
    )
