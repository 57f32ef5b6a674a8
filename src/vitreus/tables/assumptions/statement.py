"""What a table's rows were taken to be, in one line; and which fish they are."""

from __future__ import annotations

import pandas as pd

from vitreus.biology.species import identity, is_agency_code
from vitreus.core.declarations.layout import SEX, YEAR
from vitreus.core.subject import Subject
from vitreus.core.wording import listed
from vitreus.tables.assumptions.evidence import Evidence
from vitreus.tables.assumptions.pooling import KINDS
from vitreus.tables.species import is_fish_name


def taken_as(evidence: Evidence, *, first: bool) -> str:
    """As in "476 different walleye from one population, gear and period, a random sample".

    What goes without saying is said only of an analysis's `first` table.
    """
    assumes, species = evidence.assumes, _species(evidence)
    grouped = any(named.option in ("by", "compare") for named in evidence.table.layout.named)
    one: list[str] = [kind for kind in assumes.one if kind != "species"]
    kind = ""
    if "species" in assumes.one:
        kind = species[0] if len(species) == 1 and is_fish_name(species[0]) else ""
        one = one if kind else ["species", *one]
    count = int(evidence.fish.sum())
    if assumes.one_row_a_fish and assumes.rows.endswith("fish"):
        text = f"{count:,} {'different ' * (count > 1)}{assumes.rows.removesuffix('fish')}{kind or 'fish'}"
    else:
        text = (
            f"{count:,} {assumes.rows if count > 1 else assumes.row or assumes.rows[:-1]}{f' of {kind}' * bool(kind)}"
        )
    pooled = _pooled(evidence)
    several = {kind for kind, _, plural in [*KINDS.values(), ("species", "", "species")] if plural in pooled}
    if first and (one := [kind for kind in one if kind not in several]):
        text += f" from one {listed(one)}{' in each group' * grouped}"
    if pooled:
        text += f" (pooling {listed(f'{count:,} {name}' for name, count in sorted(pooled.items()))})"
    return text + ", a random sample" * assumes.random_sample


def _pooled(evidence: Evidence) -> dict[str, int]:
    found: dict[str, int] = {}
    if "species" in evidence.assumes.one and evidence.species and evidence.species.varies_within(evidence.groups):
        found["species"] = len(evidence.species.labels)
    for variable in evidence.variables:
        role = variable.likely_role
        if role is None or role not in KINDS or variable.used or KINDS[role][0] not in evidence.assumes.one:
            continue
        if role not in ("season", "sheet") and variable.varies_within(evidence.groups):
            found[KINDS[role][2]] = max(found.get(KINDS[role][2], 0), len(variable.labels))
    return found


def _species(evidence: Evidence) -> list[str]:
    given = evidence.sheet.source.species
    names = [given] if given else evidence.species.labels if evidence.species else []
    return [] if any(map(is_agency_code, names)) else sorted(set(map(identity, names)))


def subject(evidence: Evidence) -> Subject:
    """Only what is sure: an abbreviation that is not known, or a site that may be part of a lake, says nothing."""
    species = _species(evidence) if "species" in evidence.assumes.one else []
    sexes, years = evidence.values(SEX), evidence.values(YEAR)
    sexes = [] if sexes is None else pd.unique(sexes)
    lakes = [each.labels for each in evidence.variables if each.likely_role == "lake"]
    names = [labels for labels in lakes if not any(label[0] in "0123456789.-" for label in labels)]
    return Subject(
        tuple(species) if all(map(is_fish_name, species)) else (),
        tuple(sorted(sexes)) if all(sex in ("female", "male") for sex in sexes) else (),
        tuple(names[0]) if names else (),
        () if years is None else tuple(sorted(int(year) for year in pd.unique(years) if not pd.isna(year))),
    )
