"""The declaration of `removal`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Columns, Many, many
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.survey.layouts import SpeciesCodes, SpeciesName
from vitreus.survey.removal.inputs.layouts import PASSES

Method = Literal["carle_strub", "zippin", "moran", "leslie", "delury"]


@analysis
def removal(
    passes: Annotated[Table, PASSES],
    *,
    method: Many[Method] = "carle_strub",
    occasions: Columns | None = None,
    midpoint: bool = False,
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    by: By = None,
) -> Plan:
    """Estimate the number of fish from catches that fall as fish are removed.

    The result goes wherever one of abundance does, and there its first method is used.

    Parameters
    ----------
    passes
        One row a pass, with its catch and any effort; one row a fish, with its pass; or one row a population, with a
        column for each pass.
    method
        The estimator. Leslie and delury are regressions that allow for unequal effort, and need three passes or more.
    occasions
        The columns that hold each pass's catch, in order. Without it, those headed like Pass 1 and Pass 2, or First
        and Second.
    midpoint
        Whether leslie and delury add half of each period to the catch or effort before it, as Ricker does.
    by
        Columns, such as site or species, whose groups are each estimated apart.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.survey.fish_tables import of_species
    from vitreus.survey.removal.findings import form
    from vitreus.survey.removal.inputs.passes import read_passes
    from vitreus.survey.removal.results import estimate

    notes, methods = Notes(), many(method)
    groups = read_passes(of_species(passes, species, species_codes), occasions, by, notes)
    run = partial(for_each_group, groups, partial(estimate, methods, midpoint), form(methods, midpoint), notes)
    return Plan(run, notes, groups.outline())
