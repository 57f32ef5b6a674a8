"""The declaration of `age_key`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.layout import AGE
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.layouts import MEASURED, fish_table

FISH = fish_table(MEASURED, AGE.but(blank="keep"))


@analysis
def age_key(fish: Annotated[Table, FISH], *, bin_mm: Annotated[float, Interval(ge=1)] = 25, by: By = None) -> Plan:
    """Estimate the age composition of all measured fish from the few that were aged.

    The result feeds catch_curve, with its uncertainty.

    Parameters
    ----------
    fish
        One row for each measured fish, with a blank age where it was not aged.
    bin_mm
        The width of the length bins, which start at its multiples.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.age_key.findings import form
    from vitreus.survey.age_key.results import estimate
    from vitreus.survey.fish_tables import plan_for, read_fish, require_whole_ages

    notes = Notes()
    table = read_fish(fish, FISH, by, notes, check=require_whole_ages)
    return plan_for(table, by, partial(estimate, bin_mm), form(bin_mm), notes)
