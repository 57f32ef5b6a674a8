"""The declaration of `age_key`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.layout import AGE
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.layouts import AGES, MEASURED, SpeciesCodes, SpeciesName, fish_table
from vitreus.survey.retention_options import MinRetention, Selectivity

FISH = fish_table(
    MEASURED,
    AGE.but(blank="keep"),
    measured="length",
    if_not_random="Give all the measured fish as `fish`, and these as `ages`.",
)


@analysis
def age_key(
    fish: Annotated[Table, FISH],
    ages: Annotated[Table | None, AGES] = None,
    *,
    bin_mm: Annotated[float, Interval(ge=1), Measured("length")] = 25,
    selectivity: Selectivity = None,
    min_retention: MinRetention = 0.1,
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    by: By = None,
) -> Plan:
    """Estimate the age composition of all measured fish from the few that were aged.

    The result feeds catch_curve, with its uncertainty.

    Parameters
    ----------
    fish
        One row for each measured fish, with a blank age where it was not aged.
    ages
        The aged fish, where they are in a table of their own. They are matched to the measured fish by their numbers,
        or else taken with their own lengths.
    bin_mm
        The width of the length bins, which start at its multiples.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.age_key.findings import form
    from vitreus.survey.age_key.results import estimate
    from vitreus.survey.aged_subsample import read_aged_fish
    from vitreus.survey.fish_tables import of_species, plan_for, require_whole_ages
    from vitreus.survey.linked_nets import linked_nets

    notes = Notes()
    aged = None if ages is None else of_species(ages, species, species_codes)
    table = read_aged_fish(of_species(fish, species, species_codes), aged, FISH, by, notes, check=require_whole_ages)
    nets = linked_nets(selectivity, min_retention, table, by, notes)
    return plan_for(table, by, partial(estimate, bin_mm, nets=nets), form(bin_mm, nets, grouped=bool(by)), notes)
