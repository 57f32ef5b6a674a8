"""The declaration of `ageing`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Columns
from vitreus.core.declarations.shapes import COLUMN
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.ageing.inputs.layouts import READINGS
from vitreus.survey.layouts import SpeciesCodes, SpeciesName


@analysis
def ageing(
    reads: Annotated[Table, READINGS],
    *,
    readers: Columns | None = None,
    reference: Annotated[str, COLUMN] | None = None,
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    by: By = None,
) -> Plan:
    """Measure how well readers, or structures, agree on the ages of the same fish.

    Gives precision, tests of bias, an age-bias plot, and the chances of misreading each age.

    Parameters
    ----------
    reads
        One row a fish, with a column for each reader; or one row a reading.
    readers
        The columns of ages to compare; or, with one row a reading, the readers' names. Without it, every reader, or
        every column that is headed and filled like a reading of age.
    reference
        The column, or the reader, that has the known or agreed age. Without it, each reader is compared with the first.
    by
        Columns, such as species or lake, whose groups are each estimated apart.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.survey.ageing.findings import form
    from vitreus.survey.ageing.inputs.readings import read_readings
    from vitreus.survey.ageing.results import estimate
    from vitreus.survey.fish_tables import of_species

    notes = Notes()
    groups, panel = read_readings(of_species(reads, species, species_codes), readers, reference, by, notes)
    return Plan(partial(for_each_group, groups, partial(estimate, panel), form(panel), notes), notes, groups.outline())
