"""Who wrote what in a results folder, so that one study or analysis never replaces another's work."""

from __future__ import annotations

import html
import itertools
import json
import os
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from vitreus.study.disk import RECORD


@dataclass(frozen=True)
class Author:
    """A study, or one analysis run by itself. `file` is the study's, if it is known."""

    name: str
    title: str
    study: bool = False
    file: str = ""

    @classmethod
    def of_study(cls, file: Path, title: str) -> Author:
        file = file.resolve()
        return cls(file.parent.name if file.stem == "study" else file.stem, title, study=True, file=str(file))

    def __str__(self) -> str:
        return f"the study '{self.title}'" if self.file else f"'{self.title}'"


@dataclass
class Entry:
    """A file or a section's folder: the name that it would usually have, and the labels of those who rely on it."""

    usual: str
    by: list[str]


class Register:
    """Authors go by labels, which are fit to be part of a file's name. `me` is the one that is writing now."""

    def __init__(self, folder: Path, saved: bytes, author: Author, last_report: bytes) -> None:
        self._folder = folder
        self.authors: dict[str, Author] = {}
        self.entries: dict[str, Entry] = {}
        present = {path.name.casefold() for path in folder.iterdir()}
        try:
            record = json.loads(saved)
            self.authors = {label: Author(**each) for label, each in record["authors"].items() if label == _safe(label)}
            self.entries = {
                name: Entry(each["usual"], [label for label in each["by"] if label in self.authors])
                for name, each in record["entries"].items()
                if name.casefold() in present and os.path.lexists(folder / name)
            }
        except (ValueError, KeyError, TypeError, AttributeError):
            self._adopt(last_report)
        if author.file:
            with suppress(ValueError):  # On Windows, it may be on another drive.
                # From the folder, so that a project can be moved whole.
                author = replace(author, file=Path(os.path.relpath(author.file, folder.resolve())).as_posix())
        self.me = self._known(author) or self._label(author.name)
        self.authors[self.me] = author

    def _adopt(self, report: bytes) -> None:
        """A folder from before there was a register is taken as the work of whatever its report is headed."""
        if heading := re.search(r"<h1>(.*?)</h1>", report.decode(errors="replace"), re.DOTALL):
            self.authors = {"earlier": Author("earlier", html.unescape(heading[1]), study=True)}
            sections = [record.parent.name for record in self._folder.glob(f"*/{RECORD}")]
            self.entries = {
                name: Entry(name, ["earlier"]) for name in ("report.html", "report.docx", "results.xlsx", *sections)
            }

    def _known(self, author: Author) -> str | None:
        """A study is known by its file. If that has gone, as when it was moved or renamed, it is known by its title."""
        for label, other in self.authors.items():
            if other.study == author.study and (other.file or other.name) == (author.file or author.name):
                return label
        for label, other in self.authors.items():
            gone = author.study and not (self._folder.resolve() / other.file).is_file()
            if other.study and other.title == author.title and (gone or not other.file):
                return label
        return None

    def _label(self, name: str) -> str:
        taken, name = {label.casefold() for label in self.authors}, _safe(name[:30])
        labels = itertools.chain([name], (f"{name} {number}" for number in itertools.count(2)))
        return next(label for label in labels if label.casefold() not in taken)

    def _key(self, name: str) -> str:
        """Windows and macOS take `Growth` and `growth` for one folder."""
        for other in self.entries:
            with suppress(OSError):
                if other.casefold() == name.casefold() and (self._folder / other).samefile(self._folder / name):
                    return other
        return name

    def others(self, name: str) -> list[str]:
        """Those who rely on this file or folder, besides `me`."""
        entry = self.entries.get(self._key(name))
        return [label for label in entry.by if label != self.me] if entry else []

    def set_aside(self, usual: str) -> list[Path]:
        """What `me` has under other names, that would usually have this one."""
        mine = [name for name, entry in self.entries.items() if entry.usual == usual != name and self.me in entry.by]
        return [self._folder / name for name in mine]

    def study_with(self, usual: str) -> Author | None:
        """Another study that has a file which would usually have this name."""
        held = [usual, *(name for name, entry in self.entries.items() if entry.usual == usual)]
        labels = [label for name in held for label in self.others(name)]
        return next((self.authors[label] for label in labels if self.authors[label].study), None)

    def enter(self, name: str, usual: str, by: list[str]) -> None:
        self.entries[self._key(name)] = Entry(usual, by)

    def as_json(self) -> bytes:
        parts: dict[str, dict[str, Author] | dict[str, Entry]] = {"authors": self.authors, "entries": self.entries}
        return json.dumps(parts, default=asdict, indent=1, sort_keys=True).encode()


def _safe(name: str) -> str:
    return re.sub(r"[^\w -]", "_", name).strip() or "study"
