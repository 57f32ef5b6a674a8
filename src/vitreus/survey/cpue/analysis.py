"""The declaration of `cpue`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.cpue.inputs.layouts import CATCH, SETS, STRATA


@analysis
def cpue(
    sets: Annotated[Table, SETS],
    catch: Annotated[Table, CATCH],
    strata: Annotated[Table | None, STRATA] = None,
    *,
    by: By = None,
) -> Plan:
    """Estimate each species' catch per unit of effort.

    A set that caught none of a species counts as zero.

    Parameters
    ----------
    sets
        One row for every set, the empty ones too. With no effort column, each set is one unit.
    catch
        What each set caught: counts, or one row a fish.
    strata
        Each stratum's weight, such as its area. Without it, all sets count alike.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.survey.cpue.findings import form
    from vitreus.survey.cpue.inputs.sets import read_survey
    from vitreus.survey.cpue.results import estimate

    notes = Notes()
    survey, groups = read_survey(
        (sets, [SETS]), (catch, CATCH), None if strata is None else (strata, [STRATA]), by, notes
    )
    run = partial(for_each_group, groups, partial(estimate, survey), form(has_effort=survey.has_effort), notes)
    return Plan(run, notes, groups.outline())
