"""The declaration of `sex_ratio`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.layout import SEX
from vitreus.core.declarations.options import By, Columns
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.layouts import SpeciesCodes, SpeciesName, fish_table

FISH = fish_table(SEX.but(blank="drop"), measured="sex")


@analysis
def sex_ratio(
    fish: Annotated[Table, FISH],
    *,
    terms: Columns | None = None,
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    by: By = None,
) -> Plan:
    """Estimate the share of females, and what it varies with.

    Fits a binomial GLM for every additive subset of the terms, and reports the one of lowest AICc.

    Parameters
    ----------
    fish
        One row a fish. Those of unknown sex are left out.
    terms
        Columns with which the share may vary, such as year and site. All are taken as categories.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.fish_tables import of_species, plan_for, read_fish
    from vitreus.survey.model_selection import check_terms
    from vitreus.survey.sex_ratio.findings import form
    from vitreus.survey.sex_ratio.results import estimate
    from vitreus.tables.grouping import named

    notes, columns = Notes(), named("terms", terms)
    check_terms(columns)
    table = read_fish(of_species(fish, species, species_codes), FISH, by, notes, *columns)
    return plan_for(table, by, partial(estimate, columns), form(columns), notes)
