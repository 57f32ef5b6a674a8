"""The declaration of `maturity`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.layouts import AGED, MATURE, MEASURED, SpeciesCodes, SpeciesName, fish_table

FISH = {each.name: fish_table(MATURE, each, measured="mature", given=each.name) for each in (MEASURED, AGED)}


@analysis
def maturity(
    fish: Annotated[Table, tuple(FISH.values())],
    *,
    against: Literal["length", "age"] = "length",
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    by: By = None,
) -> Plan:
    """Estimate the length or age at which half of the fish, and 95%, are mature.

    Parameters
    ----------
    fish
        One row a fish. Mature is 1 or 0, yes or no, M or I, or mature or immature.
    against
        What maturity is fitted to.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.fish_tables import of_species, plan_for, read_fish
    from vitreus.survey.maturity.findings import form
    from vitreus.survey.maturity.results import estimate

    notes = Notes()
    table = read_fish(of_species(fish, species, species_codes), FISH[against], by, notes)
    return plan_for(table, by, partial(estimate, against), form(against), notes)
