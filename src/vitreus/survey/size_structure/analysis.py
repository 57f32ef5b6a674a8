"""The declaration of `size_structure`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Columns
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.layouts import LENGTH_TYPE, MEASURED, SpeciesCodes, SpeciesName, fish_table
from vitreus.survey.retention_options import MinRetention, Selectivity
from vitreus.survey.standards import Categories, PsdLengths

FISH = fish_table(MEASURED, LENGTH_TYPE, measured="length", if_not_random="Use the table of all the measured fish.")


@analysis
def size_structure(
    fish: Annotated[Table, FISH],
    *,
    terms: Columns | None = None,
    selectivity: Selectivity = None,
    min_retention: MinRetention = 0.1,
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    categories: Categories = "mm",
    psd_lengths: PsdLengths = None,
    by: By = None,
) -> Plan:
    """Estimate mean length, what it varies with, and proportional size distribution (PSD).

    Parameters
    ----------
    fish
        One row a fish.
    terms
        Columns with which mean length may vary, such as year and sex. All are taken as categories.
    psd_lengths
        The stock, quality, preferred, memorable and trophy lengths, in mm. Without it, the species'
        published ones; with no species, the walleye's: [250, 380, 510, 630, 760].
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.fish_tables import of_species, plan_for, read_fish
    from vitreus.survey.linked_nets import linked_nets
    from vitreus.survey.model_selection import check_terms
    from vitreus.survey.size_structure.findings import form
    from vitreus.survey.size_structure.results import estimate
    from vitreus.survey.species_standards import Choice
    from vitreus.tables.grouping import named

    notes, columns = Notes(), named("terms", terms)
    check_terms(columns)
    table = read_fish(of_species(fish, species, species_codes), FISH, by, notes, *columns)
    choice = Choice.of(table, psd_lengths, None, categories, needs_weight=False)
    choice.check_measure(table, notes)
    nets = linked_nets(selectivity, min_retention, table, by, notes)
    return plan_for(table, by, partial(estimate, columns, choice, nets), form(columns, nets), notes)
