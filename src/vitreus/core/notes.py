"""Notes: what a reader must know before trusting a number."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

from vitreus.core.subject import Subject
from vitreus.core.wording import listed


class DoubtfulResult(UserWarning):
    """Python's warning for a note of level `warning`, so that a script does not miss it."""


@dataclass(frozen=True)
class Note:
    """A `warning` puts a number in doubt. An `info` says what was done or assumed."""

    code: str
    message: str
    level: Literal["warning", "info"] = "warning"

    @property
    def grave(self) -> bool:
        """Whether it puts every number in doubt, and so comes first wherever notes are shown."""
        return self.code in ("not_converged", "hessian_not_positive_definite", "several_solutions")

    def lineage(self) -> list[Note]:
        """The note as it was first raised, and then as each later result inherited it."""
        inherited = re.match(r"From the [\w ]+: ", self.message)
        return [*replace(self, message=self.message[inherited.end() :]).lineage(), self] if inherited else [self]


@dataclass(frozen=True)
class Reading:
    """How one input table was read."""

    option: str
    file: str
    sha256: str
    form: str
    header_row: int | None
    columns: dict[str, str]
    units: dict[str, str]
    rows: int
    left_out: dict[str, int]

    def account(self) -> list[tuple[str, str]]:
        """The reading in words, as (heading, text)."""
        units = {name: f", in {unit}" for name, unit in self.units.items()}
        columns = [f"{name} from '{header}'{units.get(name, '')}" for name, header in self.columns.items()]
        lines = [
            ("Read as", self.form),
            ("Header", f"row {self.header_row}" if self.header_row else ""),
            ("Columns", "; ".join(columns)),
            ("Rows used", f"{self.rows:,}"),
            (
                "Rows left out",
                "; ".join(f"{count:,} ({why})" for why, count in self.left_out.items()) or "none",
            ),
            ("SHA-256", self.sha256),
        ]
        return [line for line in lines if line[1]]


@dataclass
class Notes:
    """Collects an analysis's notes, and the account of its inputs, as it works.

    `taken_as` says what each table's rows were taken to be, and `subjects` which fish they describe.
    """

    items: list[Note] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    taken_as: list[str] = field(default_factory=list)
    subjects: list[Subject] = field(default_factory=list)

    def warn(self, code: str, message: str) -> None:
        self.items.append(Note(code, message, "warning"))

    def inform(self, code: str, message: str) -> None:
        self.items.append(Note(code, message, "info"))

    def has(self, *codes: str) -> bool:
        return any(note.code in codes for note in self.items)

    def inherit(self, notes: Iterable[Note], source: str) -> None:
        """Carry over the notes of a result that this one is built on."""
        self.items += [replace(note, message=f"From {source}: {note.message}") for note in notes]

    def ordered(self) -> tuple[Note, ...]:
        """Each note once: failures to converge, then other warnings, then the rest."""
        first, *others = self.taken_as or [""]
        taken = [Note("taken_as", f"Taken as {first}{f'; with {listed(others)}' * bool(others)}.", "info")] * bool(
            first
        )
        distinct = dict.fromkeys([*taken, *self.items])
        return tuple(sorted(distinct, key=lambda note: (not note.grave, note.level == "info")))
