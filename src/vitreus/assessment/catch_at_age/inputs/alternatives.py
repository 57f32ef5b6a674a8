"""Reading an assessment's inputs, and checking every model that it will fit before any is fitted."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from vitreus.assessment.catch_at_age.inputs.asap import read_asap
from vitreus.assessment.catch_at_age.inputs.design import design_of
from vitreus.assessment.catch_at_age.inputs.immigrants import read_migrants
from vitreus.assessment.catch_at_age.inputs.links import ageing_error_of, harvest_of
from vitreus.assessment.catch_at_age.inputs.lowestoft import read_lowestoft
from vitreus.assessment.catch_at_age.inputs.options import CHANGEABLE, is_set_of_alternatives
from vitreus.assessment.catch_at_age.inputs.outliers import warn_of_outliers
from vitreus.assessment.catch_at_age.inputs.plus_group import with_plus_group
from vitreus.assessment.catch_at_age.inputs.records import Records
from vitreus.assessment.catch_at_age.inputs.tables import read_records
from vitreus.assessment.catch_at_age.inputs.tags import read_tags
from vitreus.assessment.catch_at_age.inputs.workbook import read_workbook
from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.core import limits
from vitreus.core.declarations.analysis import Analysis
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.wording import listed

_TABLES = ("catch", "ages", "biology", "surveys")
_READERS: dict[str, Callable[[Path, Notes], Records]] = {
    "asap": read_asap,
    "lowestoft": read_lowestoft,
    "workbook": read_workbook,
}
_FEWEST_YEARS = 4


def designs_of(
    options: Mapping[str, Any], declaration: Analysis, notes: Notes
) -> tuple[dict[str, Design], dict[str, dict[str, Design]]]:
    """A design for each natural mortality, and for each of those under each change in `sensitivity`."""
    options = {**options, "ageing_error": ageing_error_of(options["ageing_error"], notes)}
    given = options["natural_mortality"]
    mortalities = given if is_set_of_alternatives(given) else {"given": given}
    changes = {name: _checked(name, own, declaration) for name, own in (options["sensitivity"] or {}).items()}
    columns = [*mortalities.values(), *(own.get("natural_mortality") for own in changes.values())]
    records = _records(options, sorted({column for column in columns if isinstance(column, str)}), notes)
    if options["weight_unit"] and (records.spawning_weight == 1).all():
        raise InputError("Spawners are counted by their fecundity here, not by their weight. Take `weight_unit` out.")
    warn_of_outliers(records, notes)
    if options["plus_group"] is not None:
        records = with_plus_group(records, options["plus_group"], options["fleets"] or {}, notes)
    migrants = (
        None
        if options["immigrants"] is None
        else read_migrants(options["immigrants"], records.years, records.ages, notes)
    )
    tags = None if options["tags"] is None else read_tags(options["tags"], records.years, notes)
    if options["retrospective"] > max(len(records.years) - _FEWEST_YEARS, 0):
        raise InputError(
            f"retrospective = {options['retrospective']} would leave under {_FEWEST_YEARS} of the {len(records.years)} "
            f"years. Lower it."
        )

    designs: dict[str, Design] = {}
    changed: dict[str, dict[str, Design]] = {name: {} for name in mortalities}
    for name, mortality in mortalities.items():
        own = {**options, "natural_mortality": mortality}
        designs[name] = design_of(records, migrants, tags, own, notes)
        if designs[name].data.state_space and len(mortalities) > 1:
            raise InputError(
                "Named natural mortalities cannot go with `random`, lognormal ages or unreported years. Give one, and "
                "the others under `sensitivity`, whose table has each one's objective; or estimate it, with "
                "`natural_mortality_sd`."
            )
        for label, change in changes.items():
            try:
                changed[name][label] = design_of(records, migrants, tags, _merged(own, change), Notes())
            except InputError as error:
                raise InputError(f"sensitivity '{label}': {error}") from None
    if options["intervals"] == "nuts" or len(designs) > 1:
        per_draw = len(designs[name].labels) + len(records.years) * (6 + 3 * len(records.series))
        limits.within(
            "values in the draws",
            options["chains"] * options["draws"] * per_draw,
            limits.ARRAY_VALUES,
            "Ask for fewer draws.",
        )
    return designs, changed


def _records(options: Mapping[str, Any], mortality_columns: Sequence[str], notes: Notes) -> Records:
    tables = [name for name in (*_TABLES, "creel") if options[name] is not None]
    files = [name for name in _READERS if options[name] is not None]
    if len(files) + bool(tables) > 1:
        raise InputError(
            f"The stock is given more than once, in {listed(files + tables)}. The whole stock must be in one of "
            "them: to add a survey to another program's files, write it into those, or put everything in tables."
        )
    if files == ["lowestoft"]:
        return read_lowestoft(options["lowestoft"], notes, lognormal=options["age_likelihood"] == "lognormal")
    if files:
        return _READERS[files[0]](options[files[0]], notes)
    if lacking := [name for name in _TABLES[:3] if name not in tables + ["catch"] * ("creel" in tables)]:
        raise InputError(
            f"catch_at_age needs {listed(map(repr, lacking))}; or `asap`, `lowestoft` or `workbook` in place of all "
            "the tables."
        )
    return read_records(
        options["catch"],
        options["ages"],
        options["surveys"],
        options["biology"],
        mortality_columns,
        notes,
        options["plus_group"],
        harvest_of(options, notes),
    )


def _checked(name: str, changes: Mapping[str, Any], declaration: Analysis) -> dict[str, Any]:
    try:
        for option in changes:
            if option not in CHANGEABLE:
                raise InputError(f"'{option}' cannot be changed here. {suggest(option, CHANGEABLE)}")
        if is_set_of_alternatives(changes.get("natural_mortality")):
            raise InputError("give one natural mortality, not alternatives.")
        if isinstance(changes.get("ageing_error"), Result):
            raise InputError("give its ageing error as a CV or a matrix.")
        return {option: declaration.parameters[option].check(value) for option, value in changes.items()}
    except InputError as error:
        raise InputError(f"sensitivity '{name}': {error}") from None


def _merged(options: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A change to one fleet's setting, or to one weight, leaves the others as they were."""
    fleets = {name.casefold(): own for name, own in (options["fleets"] or {}).items()}
    for name, own in changes.get("fleets", {}).items():
        before = fleets.get(name.casefold(), {})
        # What belonged to the old selectivity or catchability goes with it.
        gone = ["flat_from", "selectivity_by"] * (
            own.get("selectivity", before.get("selectivity")) != before.get("selectivity")
        )
        gone += ["catchability_sd", "variance_ratio"] * (own.get("catchability") in ("constant", "free"))
        fleets[name.casefold()] = {key: value for key, value in before.items() if key not in gone} | own
    return {**options, **changes, "fleets": fleets, "weights": (options["weights"] or {}) | changes.get("weights", {})}
