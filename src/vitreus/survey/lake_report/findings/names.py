"""Species, gears and places as a sentence has them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vitreus.core.wording import capitalised, in_mid_sentence
from vitreus.survey.species_standards import Standards
from vitreus.tables.species import is_fish_name


@dataclass(frozen=True)
class Names:
    standards: Mapping[str, Standards]

    def in_sentence(self, species: str) -> str:
        """'walleye' for WAE. A code that is not known stays as it is, and so does a name with a remark."""
        known = self.standards[species]
        if known.species and not known.assumed and "(" not in species:
            return known.species
        if is_fish_name(species):
            return re.sub(r"\b(iowa|atlantic|american|arctic|johnny)\b", lambda word: word[0].title(), species.lower())
        return f"species {species}" if species else "fish"

    def title(self, species: str) -> str:
        return capitalised(self.in_sentence(species))

    def of_place(self, place: Any, *, several: bool) -> str:
        species = self.in_sentence(place.species) if place.species else ""
        return ", ".join(filter(None, [place.site * several, species, gear_name(place.gear), str(place.year or "")]))


def gear_name(gear: str) -> str:
    return gear if re.search(r"\d", gear) else " ".join(map(in_mid_sentence, gear.split()))


def by_gear(gear: str) -> str:
    """' by gill net', or nothing where no gear is named."""
    return f" by {'gear ' * bool(re.match(r'[0-9]', gear))}{gear_name(gear)}" * bool(gear)


def in_year(year: int) -> str:
    return f" in {year}" * bool(year)


def plural_unit(unit: str) -> str:
    return {"foot": "feet", "unit of effort": "units of effort"}.get(unit, f"{unit}s")


def ordinal(number: int) -> str:
    return f"{number}{'th' if 10 < number % 100 < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
