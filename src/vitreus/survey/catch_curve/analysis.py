"""The declaration of `catch_curve`."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Annotated, Literal

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Links, Many, many
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.survey.catch_curve.inputs.layouts import FISH
from vitreus.survey.layouts import SpeciesCodes, SpeciesName

Age = Annotated[int, Interval(ge=0, le=200)]


@analysis
def catch_curve(
    fish: Annotated[Table | Result, FISH, Links("age_key")],
    *,
    first_age: Age | None = None,
    last_age: Age | None = None,
    method: Many[Literal["regression", "weighted", "chapman_robson", "poisson"]] = "regression",
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    by: By = None,
) -> Plan:
    """Estimate total mortality from how quickly the catch falls with age.

    Parameters
    ----------
    fish
        The catch at each age; or one row a fish, where the aged fish are a random sample of the catch;
        or an age_key result, whose groups and uncertainty carry over.
    first_age
        The youngest age that the gear takes fully. Without it, one more than the commonest age.
    last_age
        The oldest age to use. Without it, the oldest caught.
    method
        The estimator. With few old fish, poisson and chapman_robson are the least biased.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.survey.catch_curve.findings import FORM
    from vitreus.survey.catch_curve.inputs import catches
    from vitreus.survey.catch_curve.results import estimate
    from vitreus.survey.fish_tables import of_species, plan_for
    from vitreus.tables.grouping import groups_of_result, inherited_by

    if first_age is not None and last_age is not None and last_age < first_age + 2:
        raise InputError(f"first_age = {first_age} to last_age = {last_age} is under three ages. Widen the range.")
    notes, settings = Notes(), catches.Settings(first_age, last_age, many(method))
    if not isinstance(fish, Result):
        table, tally, groups = catches.read_catches(
            of_species(fish, species, species_codes), settings.methods, by, notes
        )
        plan = plan_for(table, groups, partial(estimate, settings, tally), FORM, notes)
        return replace(plan, settled={"by": groups})
    if species or species_codes:
        raise InputError("The species of an age key carries over. Set `species` there, not here.")
    key, columns = fish, inherited_by(fish, by)

    def run() -> Result:
        groups = catches.groups_of_key(key, columns, notes)
        return for_each_group(groups, partial(estimate, settings, catches.of_key), FORM, notes)

    return Plan(run, notes, groups_of_result(key.estimates, columns).outline())
