"""What goes into a report or a workbook."""

from __future__ import annotations

from dataclasses import dataclass, field

from vitreus.core.notes import Note
from vitreus.core.results.presentation import View
from vitreus.core.results.result import Result
from vitreus.report.blocks import Table
from vitreus.report.tables import tables_of


@dataclass(frozen=True)
class Part:
    """One section: its result, or why it has none."""

    name: str
    title: str
    result: Result | None
    failure: str = ""
    _built: dict[str, list[Table]] = field(default_factory=dict, compare=False, repr=False)

    def tables(self, view: View) -> list[Table]:
        """Built once, for the reports and the workbook."""
        if self.result is not None and repr(view) not in self._built:
            self._built[repr(view)] = tables_of(view, self.result)
        return self._built.get(repr(view), [])


@dataclass(frozen=True)
class Contents:
    """A title that is not the user's own is joined by what the results are about."""

    title: str
    description: str
    parts: list[Part]
    titled: bool = True

    def finished(self) -> list[tuple[Part, Result]]:
        return [(part, part.result) for part in self.parts if part.result is not None]

    def warnings(self) -> list[tuple[list[str], Note]]:
        """Each warning once, with the titles of the sections that it bears on, inherited ones included."""
        titles: dict[Note, list[str]] = {}
        every = [(part.title, note) for part, result in self.finished() for note in result.warnings]
        distinct = {note for _, note in every}
        for title, note in every:
            titles.setdefault(next(source for source in note.lineage() if source in distinct), []).append(title)
        return [(list(dict.fromkeys(names)), note) for note, names in titles.items()]
