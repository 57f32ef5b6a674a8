"""The declaration of `net_selectivity`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Many, Seed, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.layouts import SpeciesCodes, SpeciesName
from vitreus.survey.net_selectivity.inputs.layouts import CATCHES, MESHES


@analysis
def net_selectivity(
    catches: Annotated[Table, CATCHES],
    meshes: Annotated[Table | None, MESHES] = None,
    *,
    curve: Many[Literal["lognormal", "normal_fixed", "normal_scaled", "binormal"]] = "lognormal",
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    by: By = None,
    seed: Seed = 1,
) -> Plan:
    """Estimate which lengths of fish a gang of gill nets keeps.

    The result corrects size_structure, age_key and growth for the fish that the nets miss.

    Parameters
    ----------
    catches
        The catch at each length in each mesh, or one row a fish. Mesh sizes may be in any one unit, and in bar or in
        stretch measure. A length class is given by its middle.
    meshes
        Every mesh that was set, with its effort if some were fished more than others. Without it, those that the
        catches have, fished alike.
    curve
        The shape of one mesh's selection. Of several, the one that fits best is passed on.
    by
        Columns, such as species, whose groups are each estimated apart.
    """
    from vitreus.survey.fish_tables import of_species, plan_for
    from vitreus.survey.net_selectivity.findings import form
    from vitreus.survey.net_selectivity.inputs.catches import Settings, read_catches
    from vitreus.survey.net_selectivity.results import estimate

    notes = Notes()
    table, names, listed = read_catches(of_species(catches, species, species_codes), meshes, by, notes)
    settings = Settings(many(curve), names, listed, seed)
    return plan_for(table, by, partial(estimate, settings), form(settings), notes)
