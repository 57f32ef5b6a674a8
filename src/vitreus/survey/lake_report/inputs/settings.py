"""What holds for every lake: each species' standards, and the options."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from vitreus.core.errors import InputError
from vitreus.core.notes import Note, Notes
from vitreus.core.wording import listed
from vitreus.survey.lake_report.inputs.survey import Survey
from vitreus.survey.species_standards import Choice, Standards
from vitreus.survey.standards import PsdLengths, StandardWeight


@dataclass(frozen=True)
class Settings:
    """`units` are those that the file's lengths and weights are in."""

    standards: Mapping[str, Standards]
    categories: str
    units: Mapping[str, str]
    bin_mm: float | None
    replicates: int
    seed: int


def settle(
    survey: Survey,
    categories: str | None,
    psd_lengths: PsdLengths,
    standard_weight: StandardWeight,
    bin_mm: float | None,
    replicates: int,
    seed: int,
    notes: Notes,
) -> Settings:
    fish, inches = survey.fish, survey.units.get("length") == "in"
    names = sorted(fish["species"].unique())
    if (psd_lengths or standard_weight) and len(names) > 1:
        raise InputError(
            f"`psd_lengths` and `standard_weight` are for one species, and {survey.table.name} has {listed(names, 4)}. "
            "Keep one with `species`."
        )
    used, weighed = categories or ("in" if inches else "mm"), bool(fish["weight"].notna().any())
    choice = Choice(psd_lengths, standard_weight, used, weighed, tuple(filter(None, names)))
    if "length" in survey.table.headers:
        choice.check_measure(survey.table, notes)
    standards, raised = {}, dict[Note, list[str]]()
    reported = set(fish["species"][fish["site"] == survey.site] if survey.site else names)
    for name in names:
        own = Notes()
        standards[name] = choice.for_fish(pd.DataFrame({"species": [name]}), own)
        for note in own.items if name in reported else ():
            raised.setdefault(note, []).append(name)
    for note, species in raised.items():
        opening = f"For {listed(species, 12)}: " * (len(names) > 1)
        notes.items.append(Note(note.code, opening + note.message, note.level))
    if not categories and not psd_lengths and any(own.lengths for own in standards.values()):
        unit = "inches" if inches else "millimetres"
        notes.inform("categories", f"Size classes are the published ones in {unit}, to suit the unit of the lengths.")
    return Settings(standards, used, survey.units, bin_mm, replicates, seed)
