"""The declaration of `condition`."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.layout import WEIGHT
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.layouts import LENGTH_TYPE, MEASURED, SpeciesCodes, SpeciesName, fish_table
from vitreus.survey.standards import Categories, PsdLengths, StandardWeight

FISH = fish_table(MEASURED, WEIGHT.but(blank="drop"), LENGTH_TYPE, measured="weight", given="length")


@analysis
def condition(
    fish: Annotated[Table, FISH],
    *,
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    categories: Categories = "mm",
    standard_weight: StandardWeight = None,
    psd_lengths: PsdLengths = None,
    by: By = None,
) -> Plan:
    """Fit weight to length, and estimate relative weight by size class.

    Outliers are named, not dropped.

    Parameters
    ----------
    fish
        One row a fish.
    standard_weight
        The standard weight in g, from length in mm, as { log10_a, b, min_length }. Without it, the
        species' published one; with no species, the walleye's: -5.453, 3.180 and 150.
    psd_lengths
        The five lengths, in mm, that bound the size classes. Without it, the species'.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.condition.findings import FORM
    from vitreus.survey.condition.results import estimate
    from vitreus.survey.fish_tables import of_species, plan_for, read_fish
    from vitreus.survey.species_standards import Choice

    notes = Notes()
    table = read_fish(of_species(fish, species, species_codes), FISH, by, notes)
    choice = Choice.of(table, psd_lengths, standard_weight, categories, needs_weight=True)
    choice.check_measure(table, notes)
    return plan_for(table, by, partial(estimate, choice, "weight" in table.reading.units), FORM, notes)
