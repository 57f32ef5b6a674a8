"""The units of a simulation's measures, which are those of its assessments."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from vitreus.assessment.catch_at_age.inputs.units import Units
from vitreus.core.errors import InputError
from vitreus.core.results.presentation import Label
from vitreus.core.results.result import Result
from vitreus.core.wording import listed


class MeasureUnits(NamedTuple):
    """The assessment's units, and whether harvests are in weight."""

    units: Units
    in_weight: bool

    @property
    def as_attributes(self) -> dict[str, str]:
        """They are kept with the draws, for a decision."""
        names = {name: unit or "" for name, unit in self.units.as_options.items()}
        return names | {"harvest_in": "weight" if self.in_weight else "numbers"}

    @property
    def harvest(self) -> str:
        """The unit in a sentence, which may be only 'a year'."""
        return f"{self.units.biomass if self.in_weight else self.units.numbers} a year".lstrip()

    @property
    def harvest_heading(self) -> str:
        return f"{self.units.biomass_heading if self.in_weight else self.units.numbers_heading} a year"

    @property
    def unstated(self) -> str:
        """What a reader must be told of harvests that come with no unit."""
        if self.harvest != "a year":
            return ""
        own = "units of weight times numbers" if self.in_weight else "numbers, which may be thousands of fish"
        return f"Harvests are in the assessment's own {own}."

    @property
    def gains(self) -> dict[str, Label]:
        """The measures that a decision can make as large as possible."""
        return {
            "sustainable_harvest": Label("Sustainable harvest", self.harvest_heading),
            "harvest": Label("Harvest", self.harvest_heading),
            "abundance": Label("Abundance", self.units.numbers_heading),
            "ssb": Label("Spawning biomass", self.units.biomass_heading),
        }


def shared_units(assessments: Iterable[Result]) -> Units:
    """A unit is known only if every assessment names it."""
    shared = []
    for names in zip(*(Units.in_options(each.options) for each in assessments), strict=True):
        if len(known := sorted(set(names) - {""})) > 1:
            raise InputError(
                f"The states' assessments are in different units, {listed(known)}, so their results cannot be "
                "averaged. Put their tables in the same units."
            )
        shared.append(names[0] if all(names) else "")
    return Units(*shared)
