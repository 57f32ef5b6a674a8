"""The names of the units that an assessment was given. They are never guessed, and change no number."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from vitreus.assessment.catch_at_age.model.design import Design
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.units import find_unit
from vitreus.core.wording import listed
from vitreus.tables.headers import header_unit

_SCALES = {"fish": "", "thousands": "thousand ", "millions": "million "}
_USUAL_NAMES = {"thousand g": "kg", "million g": "tonnes", "thousand kg": "tonnes", "million kg": "thousand tonnes"}
# "Number" is not among these, since catch in numbers is often in thousands.
_COUNTED_IN = {
    "fish": r"fish|individuals",
    "thousands": r"(thousands?|1,?000s?|'?000s?|x ?1,?000)( (of )?fish)?",
    "millions": r"millions?( (of )?fish)?",
}
_REMARK = re.compile(r"[^(\[]*[(\[](?:in )?([^)\]]*)[)\]]|(?:catch|harvest|landings|yield)[ _](?:in[ _])?(\w+)")


class Units(NamedTuple):
    """The options `weight_unit` and `number_unit`. Whatever is not known is empty."""

    weight: str = ""
    counted_in: str = ""

    @classmethod
    def in_options(cls, options: Mapping[str, Any]) -> Units:
        """A result of format 1 has neither."""
        return cls(options.get("weight_unit") or "", options.get("number_unit") or "")

    @property
    def as_options(self) -> dict[str, str | None]:
        return {"weight_unit": self.weight or None, "number_unit": self.counted_in or None}

    @property
    def numbers(self) -> str:
        return f"{_SCALES[self.counted_in]}fish" if self.counted_in else ""

    @property
    def biomass(self) -> str:
        name = f"{_SCALES[self.counted_in]}{self.weight}" if all(self) else ""
        return _USUAL_NAMES.get(name, name)

    @property
    def numbers_heading(self) -> str:
        """A heading or an axis always says something."""
        return self.numbers or "tables' own units"

    @property
    def biomass_heading(self) -> str:
        return self.biomass or f"{self.weight or 'weight'} × numbers"

    @property
    def unstated(self) -> str:
        """What a reader must be told of numbers that come with no unit."""
        if self.counted_in:
            return "Biomass is in the tables' own unit of weight, which they do not name, times numbers." * (
                not self.weight
            )
        weight = self.weight or "their own units of weight"
        return (
            f"Numbers are in the tables' own unit, which may be thousands of fish, and biomass is in {weight} times "
            "numbers."
        )


def units_of(options: Mapping[str, Any], design: Design, notes: Notes) -> Units:
    # A stack of files shows only its first file's headers, which say nothing of the others.
    headers = {each.option: each.columns for each in notes.readings if not each.form.endswith(", stacked")}
    weights = [headers.get("biology", {}).get(name) for name in ("weight", "weight_spawning")]
    written = {header: _weight_in(header) for header in weights if header}
    said = {f"the header '{header}'": unit for header, unit in written.items() if unit}
    given = options["biology"].units.get("weight") if options["biology"] is not None else None
    weight = _agreed("weight_unit", options, said | ({"the biology's `units`": given} if given else {}), notes)
    if not (options["weight_unit"] or given or all(written.values())):
        weight = ""

    catch = headers.get("catch", {}).get("catch", "")
    counted_in = _counted_in(catch, weight, design)
    if options["creel"] is not None and options["catch"] is None and not options["number_unit"]:
        counted_in = "fish"
    units = Units(weight, _agreed("number_unit", options, {f"the header '{catch}'": counted_in}, notes))
    if not all(units):
        lacking = ['weight_unit = "kg"'] * (not units.weight) + ['number_unit = "fish"'] * (not units.counted_in)
        notes.inform("units_unnamed", f"{units.unstated} To name the units, give the true ones, as {listed(lacking)}.")
    return units


def _weight_in(header: str) -> str:
    unit = header_unit(header, "weight") or find_unit("weight", header.strip("()[]"))
    return unit.name if unit else ""


def _counted_in(header: str, weight: str, design: Design) -> str:
    """The stock is counted as its catch is. A catch in weight counts it in the catch's unit over one fish's."""
    found = _REMARK.fullmatch(header.casefold())
    remark = (found[1] or found[2] or "").strip() if found else ""
    in_weight = ~np.isin(design.data.gears.total_weight[design.fleets], (0, 1)).all(axis=(1, 2))
    if not in_weight.any():
        return next((name for name, pattern in _COUNTED_IN.items() if re.fullmatch(pattern, remark)), "")
    own = "tonnes" if remark in ("t", "mt", "tonnes") else _weight_in(header)
    return next((name for name in _SCALES if in_weight.all() and own and Units(weight, name).biomass == own), "")


def _agreed(option: str, options: Mapping[str, Any], said: Mapping[str, str], notes: Notes) -> str:
    said = {source: unit for source, unit in {f"`{option}`": options[option], **said}.items() if unit}
    if len(set(said.values())) < 2:
        return next(iter(said.values()), "")
    text = f"The units disagree: {listed(f'{source} says {unit}' for source, unit in said.items())}."
    if options[option]:
        raise InputError(f"{text} Nothing is converted, so correct whichever is wrong.")
    notes.warn("units_differ", f"{text} Nothing was converted, so biomass has no sure unit. Put all weights in one.")
    return ""
