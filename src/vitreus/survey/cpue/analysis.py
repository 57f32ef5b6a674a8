"""The declaration of `cpue`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.cpue.inputs.layouts import CATCH, SETS, STRATA
from vitreus.survey.layouts import SpeciesCodes


@analysis
def cpue(
    sets: Annotated[Table, SETS],
    catch: Annotated[Table | None, CATCH] = None,
    strata: Annotated[Table | None, STRATA] = None,
    *,
    species_codes: SpeciesCodes = None,
    by: By = None,
) -> Plan:
    """Estimate each species' catch per unit of effort.

    A set that caught none of a species counts as zero.

    Parameters
    ----------
    sets
        One row for every set, the empty ones too; or one row a fish, each with its set's effort. With no effort
        column, each set is one unit.
    catch
        What each set caught: counts, or one row a fish. Without it, the catch is in the table of sets.
    strata
        Each stratum's weight, such as its area. Without it, all sets count alike.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.survey.cpue.findings import form
    from vitreus.survey.cpue.inputs.sets import read_survey
    from vitreus.survey.cpue.results import estimate
    from vitreus.survey.fish_tables import of_species

    notes = Notes()
    tables = [None if table is None else of_species(table, None, species_codes) for table in (catch, strata)]
    survey, groups = read_survey(of_species(sets, None, species_codes), tables[0], tables[1], by, notes)
    run = partial(for_each_group, groups, partial(estimate, survey), form(groups, has_effort=survey.has_effort), notes)
    return Plan(run, notes, groups.outline())
