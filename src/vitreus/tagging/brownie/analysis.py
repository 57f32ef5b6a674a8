"""The declaration of `brownie`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Chance, Check, Many, Year, combinations
from vitreus.core.declarations.shapes import Text
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.tagging import seasons
from vitreus.tagging.layouts import MATRIX, POOLED_RECOVERIES, POOLED_RELEASES


@analysis
def brownie(
    releases: Annotated[Table | None, POOLED_RELEASES] = None,
    recoveries: Annotated[Table | None, POOLED_RECOVERIES] = None,
    matrix: Annotated[Table | None, MATRIX] = None,
    *,
    model: Literal["brownie", "instantaneous"] = "brownie",
    survival_by: Many[Literal["year", "none"]] = "year",
    recovery_by: Many[Literal["year", "none"]] = "year",
    reporting_rate: Chance | None = None,
    tag_retention: Chance = 1.0,
    last_year: Year | None = None,
    season_start: Annotated[str | int | None, Check(seasons.season_start, Text())] = None,
    by: By = None,
) -> Plan:
    """Estimate survival from the tags that one fishery returns.

    Options given as lists fit every combination, and the estimates are those of the lowest AIC.

    Parameters
    ----------
    releases
        Fish tagged: counts, or one row a fish. Given alone, it is taken as the matrix.
    recoveries
        Tags returned, in the same form. Absent counts are zeros.
    matrix
        Both in one table, with each recovery year's header ending in that year.
    model
        Survival and recovery rates, or fishing and natural mortality, which needs reporting_rate.
    survival_by
        What survival varies with. In the instantaneous model it follows from the two mortalities.
    recovery_by
        What the recovery rate varies with, or in the instantaneous model, fishing mortality.
    reporting_rate
        The share of caught tags that are reported, taken as known.
    tag_retention
        The share of tags kept from one year to the next.
    last_year
        The last season of returns. Without it, the last in the data.
    season_start
        With one row a fish, the day on which a season begins, as "04-01". Without it, the first of
        the earliest month of tagging.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.tagging.brownie.findings import form
    from vitreus.tagging.brownie.inputs import Settings, read_returns
    from vitreus.tagging.brownie.results import estimate

    notes = Notes()
    if model == "instantaneous":
        if reporting_rate is None:
            raise InputError(
                'model = "instantaneous" needs `reporting_rate`: returns alone cannot tell it from fishing.'
            )
        survival_by = "none"
        notes.warn(
            "untagged_fisheries",
            "Deaths in any fishery that returns no tags end up inside natural mortality, as do lost tags and fish that "
            "leave. The split between the two mortalities also rests wholly on `reporting_rate`.",
        )
    start = None if season_start is None else str(season_start)
    groups = read_returns(releases, recoveries, matrix, start, last_year, by, notes)
    choices = combinations(survival_by=survival_by, recovery_by=recovery_by)
    settings = Settings(model == "instantaneous", choices, reporting_rate, tag_retention)
    return Plan(
        partial(for_each_group, groups, partial(estimate, settings), form(settings), notes), notes, groups.outline()
    )
