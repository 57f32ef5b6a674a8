"""A study's notes, each told once however many sections or groups raised it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from vitreus.core.notes import Note
from vitreus.core.wording import listed

_GROUP = re.compile(r"For ([^:]{1,300}): (.*)", re.DOTALL)


@dataclass
class Told:
    """`likewise` are other groups whose note differs only in its numbers."""

    note: Note
    sections: list[str] = field(default_factory=list)
    likewise: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        also = f" The like holds for {listed(self.likewise, 6)}; the workbook has each." * bool(self.likewise)
        return self.note.message + "." * (bool(also) and self.note.message[-1] != ".") + also


def once_each(notes: Iterable[tuple[Sequence[str], Note]]) -> list[Told]:
    """From each note with the titles of its sections. The grave come first."""
    told: dict[tuple[str, str], Told] = {}
    for sections, raised in notes:
        # What holds for every group is the same caution as that of a section with none.
        note = replace(raised, message=raised.message.removeprefix("For every group: "))
        group = _GROUP.fullmatch(note.message)
        gist = re.sub(r"\d[\d,.]*", "#", group[2]) + sections[0] if group else note.message
        own = told.setdefault((note.code, gist), Told(note))
        own.sections += [title for title in sections if title not in own.sections]
        if group and own.note != note:
            own.likewise.append(group[1])
    return sorted(told.values(), key=lambda each: not each.note.grave)
