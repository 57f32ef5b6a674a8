"""Which size classes and standard weight hold for a group of fish: those given, or else its species'."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

import pandas as pd

from vitreus.biology.species import (
    AGENCIES,
    CATEGORIES,
    all_species,
    find_species,
    identity,
    is_agency_code,
    name_of_code,
)
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import suggest
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import Label
from vitreus.core.wording import listed
from vitreus.survey.standards import PsdLengths, StandardWeight
from vitreus.tables.headers import words_of
from vitreus.tables.reader import Loaded
from vitreus.tables.species import is_fish_name

_NOT_TOTAL = {"fork", "fl", "flen", "f", "standard", "std", "sl", "s"}
_GIVEN = "As given"
STANDARDS_CAPTION = "The length at which each size class begins, any standard weight, and where they were published."
STANDARDS_LABELS = {
    "standards": Label("Standards"),
    "standard_of": Label("Standard for"),
    "length_source": Label("Classes from"),
    "ws_log10_a": Label("Intercept, for mm and g", decimals=3),
    "ws_b": Label("Slope", decimals=3),
    "ws_min_length": Label("Rated from", "mm"),
    "ws_source": Label("Weight from"),
    "options.categories": Label("Size classes as published in"),
    "categories=in": Label("inches"),
    "options.psd_lengths": Label("Size classes"),
    "options.min_length": Label("Shortest fish rated", "mm"),
} | {name: Label(own.capitalize(), "mm") for own in CATEGORIES for name in (f"{own}_mm", f"options.{own}")}


class Standards(NamedTuple):
    """`lengths` are in mm from stock size up, as far as there are any. `species` is empty where none's were used."""

    species: str
    assumed: bool
    lengths: Sequence[float]
    weight: Mapping[str, float]
    length_source: str
    weight_source: str

    def whose(self, source: str) -> str:
        """For a finding, as in "the northern pike's"."""
        return "" if source == _GIVEN or not self.species else f"the {self.species}'s"

    def row(self, *, weight: bool) -> Row:
        lengths = {f"{name}_mm": length for name, length in zip(CATEGORIES, self.lengths, strict=False)}
        row: Row = {"standard_of": self.species or None, **lengths, "length_source": self.length_source or None}
        if weight:
            row |= {f"ws_{name}": value for name, value in self.weight.items()} | {
                "ws_source": self.weight_source or None
            }
        return row


@dataclass(frozen=True)
class Choice:
    """What the options and the table as a whole settle. `names` are all the table's species, as it writes them."""

    psd_lengths: PsdLengths
    standard_weight: StandardWeight
    categories: str
    needs_weight: bool
    names: tuple[str, ...]

    @classmethod
    def of(
        cls, table: Loaded, psd_lengths: PsdLengths, weight: StandardWeight, categories: str, *, needs_weight: bool
    ) -> Choice:
        return cls(
            psd_lengths, weight, categories, needs_weight, tuple(sorted(table.frame["species"].dropna().unique()))
        )

    def check_measure(self, table: Loaded, notes: Notes) -> None:
        """The published standards are for total length."""
        if self.psd_lengths and (self.standard_weight or not self.needs_weight):
            return
        kinds = [
            kind
            for kind in table.frame["length_type"].dropna().unique()
            if _NOT_TOTAL & {*words_of(kind), kind.casefold()}
        ]
        header = table.headers["length_type" if kinds else "length"]
        if kinds or (_NOT_TOTAL & {*words_of(header)} - {"f", "s"} and not notes.has("stand_in_column")):
            notes.warn(
                "not_total_length",
                f"{table.name}: '{header}' says that lengths are fork or standard lengths, but the size classes and "
                "standard weights are for total length. PSD is then too low, and relative weight too high. Convert "
                "them.",
            )

    @property
    def unnamed(self) -> bool:
        """A table that is cut down to one of an agency's numbers says no more than one with no species."""
        return not self.names or (len(self.names) == 1 and is_agency_code(self.names[0]))

    def for_fish(self, fish: pd.DataFrame, notes: Notes) -> Standards:
        names = ["walleye"] if self.unnamed else sorted(fish["species"].dropna().unique())
        species = find_species(names[0]) if len(set(map(identity, names))) == 1 else None
        factor = 25.4 if self.categories == "in" else 1
        lengths = [round(length * factor, 9) for length in species.categories[self.categories]] if species else []
        standards = Standards(
            species.name if species else "",
            self.unnamed,
            lengths,
            species.standard_weight if species else {},
            species.length_source if species else "",
            species.weight_source if species else "",
        )
        if given := self.psd_lengths:
            standards = standards._replace(
                lengths=list(given.values() if isinstance(given, Mapping) else given), length_source=_GIVEN
            )
        if self.standard_weight:
            standards = standards._replace(weight=self.standard_weight, weight_source=_GIVEN)
        wanted: dict[str, tuple[str, object, object]] = {
            "psd_lengths": ("size classes", standards.lengths, self.psd_lengths)
        }
        if self.needs_weight:
            wanted["standard_weight"] = ("standard weight", standards.weight, self.standard_weight)
        if published := [what for what, _, own in wanted.values() if not own]:
            if self.unnamed:
                self._warn_of_walleye(published, notes)
            elif lacking := {option: what for option, (what, found, _) in wanted.items() if not found}:
                self._note_no_standard(names, lacking, notes)
            elif species and species.habitat == "lentic":
                notes.inform(
                    "lake_standard",
                    f"The standards are those of {species.name} in lakes. For a stream's, write the species as "
                    f"'{species.name} (stream)'.",
                )
        return standards._replace(species=standards.species * bool(published))

    def _warn_of_walleye(self, used: Sequence[str], notes: Notes) -> None:
        named = next(
            filter(None, (name_of_code(agency, code) for code in self.names for agency in AGENCIES)), "walleye"
        )
        why = f"The species is only the code {self.names[0]}" if self.names else "No species is named"
        notes.warn(
            "species_assumed",
            f"{why}, so the walleye's {listed(used)} were used, and the result is wrong for any other fish. "
            f"Say what it is, as in {setting('species', named.lower())}",
        )

    def _note_no_standard(self, names: Sequence[str], lacking: Mapping[str, str], notes: Notes) -> None:
        what, options = listed(lacking.values(), last="or"), listed(f"`{option}`" for option in lacking)
        blank = "What rests on them is blank"
        if len(set(map(identity, names))) != 1:
            notes.inform("no_standard", f"No one species' {what} can hold for these fish together. {blank}.")
        elif is_agency_code(names[0]):
            known = {agency: sum(bool(name_of_code(agency, code)) for code in self.names) for agency in AGENCIES}
            agency = max(known, key=known.__getitem__)
            fix = (
                f"If they are {agency.title()}'s, set {setting('species_codes', agency)}"
                if known[agency]
                else f"Say what each means, in the form {setting('codes', {'species': {'CODE': 'walleye'}})}"
            )
            notes.warn("no_standard", f"The species are an agency's codes, which give no {what}. {blank}. {fix}")
        elif find_species(names[0]) or _is_another_fish(names[0]):
            notes.inform("no_standard", f"No {what} can be found for this species. {blank}, unless you give {options}.")
        else:
            hint = suggest(names[0], [each.name for each in all_species()])
            hint = f" {hint}" if hint.startswith("Did") and len(self.names) == 1 else ""
            fix = "name it with `species`" if len(self.names) == 1 else "say so with `codes`"
            notes.warn(
                "no_standard",
                f"No {what} are known for {f'{names[0]!r}' if len(self.names) == 1 else 'this species'}. "
                f"{blank}.{hint} If it goes by another name, {fix}; or give {options}.",
            )


def _is_another_fish(name: str) -> bool:
    """A full name, as a minnow's is, and not a typo or a part of one that has standards."""
    known = [species.name for species in all_species()]
    return is_fish_name(name) and " " in name and not get_close_matches(name.casefold(), known, cutoff=0.85)
