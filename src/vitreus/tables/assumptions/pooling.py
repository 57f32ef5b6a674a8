"""Several species, populations, gears or periods, taken for one."""

from __future__ import annotations

import re

import numpy as np

from vitreus.core.declarations.assumptions import One
from vitreus.core.notes import Notes
from vitreus.tables.assumptions.differences import Difference, difference
from vitreus.tables.assumptions.evidence import Evidence, Variable, crossed
from vitreus.tables.headers import key
from vitreus.tables.roles import TRAITS, Role

_STRAYS = 0.02
_MOST_LEVELS, _MOST_UNNAMED = 20_000, 12
KINDS: dict[Role, tuple[One, str, str]] = {
    "lake": ("population", "several_sites", "waters"),
    "gear": ("gear", "several_gears", "gears"),
    "site": ("population", "several_sites", "sites"),
    "year": ("period", "several_periods", "years"),
    "season": ("period", "several_periods", "periods"),
    "sheet": ("population", "groups_differ", "tables"),
}
_TRAIT_VALUES = re.compile(
    r"[mfuyntx01]|yes|no|true|false|(fe)?male|yoy|fry|fingerling|yearling|juv.*|adult|(im)?mature|small|medium|large|"
    r"(sub-?)?(stock|legal)|quality|preferred|memorable|trophy|[<>≤≥].*|\d+ ?(-|to) ?\d+.*|\d+\+",
    re.IGNORECASE,
)


def check_pooling(evidence: Evidence, notes: Notes) -> None:
    """Each column that has had its warning is allowed for in testing the next, so that one cause gets one."""
    assumes, name, groups = evidence.assumes, evidence.table.name, evidence.groups
    if "species" in assumes.one and (species := evidence.species) and species.varies_within(groups):
        notes.warn(
            "several_species",
            f"{name}: several species were taken together ({species.holds()}). {evidence.parting(species)}",
        )
        groups = crossed(groups, species.codes)
    if not {"population", "gear", "period"} & set(assumes.one):
        return
    free = [v for v in evidence.variables if not v.used and not v.chosen and len(v.cells.values) <= _MOST_LEVELS]
    order = [*KINDS, None]
    roles = [(role, each) for each in free if (role := each.likely_role) in order]
    # Names are better advice than the codes that go with them.
    for role, variable in sorted(roles, key=lambda both: (order.index(both[0]), _is_numbered(both[1]))):
        one, code, plural = KINDS[role] if role else ("population", "groups_differ", "groups")
        if one not in assumes.one or not (role or _could_be_groups(variable, evidence)):
            continue
        if not variable.varies_within(groups):
            continue
        found = difference(evidence, variable, groups)
        if found and _is_great(found, named=role is not None):
            why = f", and {found.in_words(variable)}"
        elif _is_enough(role, variable, evidence):
            why = ""
        else:
            continue
        notes.warn(
            code,
            f"{name}: several {plural} were taken together ({variable.holds()}){why}. {evidence.parting(variable)}",
        )
        groups = crossed(groups, variable.codes)


def _is_great(found: Difference, *, named: bool) -> bool:
    """Years and sites always differ a little. A column with no telling name needs stronger evidence."""
    if found.explained < 0.15 or (found.ratio or np.inf) < 1.12:
        return False
    return named or (not found.are_size_classes and (found.explained >= 0.5 or (found.ratio or 0) >= 1.25))


def _is_enough(role: Role | None, variable: Variable, evidence: Evidence) -> bool:
    """Whether the column's name is evidence enough. Gears differ in what they catch, but not in how it has grown."""
    if role == "gear" and evidence.assumes.measured == "rate":
        return True  # A net night and an hour's angling are not even in one unit.
    several = variable.counts.max() < (1 - _STRAYS) * variable.counts.sum()
    return bool(several) and (role == "lake" or (role == "gear" and evidence.assumes.given is None))


def _is_numbered(variable: Variable) -> bool:
    return len(variable.cells.values) < 2000 and all(re.search(r"\d", label) for label in variable.labels)


def _could_be_groups(variable: Variable, evidence: Evidence) -> bool:
    if evidence.assumes.measured in (None, "sex", "mature") or len(variable.cells.values) > 3 * _MOST_UNNAMED:
        return False
    labels = variable.labels
    is_measurement = len(labels) > 3 and all(re.fullmatch(r"[-\d.,]+", label) for label in labels)
    is_trait = TRAITS.search(key(variable.header)) or all(_TRAIT_VALUES.fullmatch(label) for label in labels)
    return 1 < len(labels) <= _MOST_UNNAMED and not is_measurement and not is_trait
