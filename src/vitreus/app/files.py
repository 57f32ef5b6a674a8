"""One user's uploaded files, how each table in them was read, and their corrections to that."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vitreus.core import limits
from vitreus.core.declarations.spelling import Voice
from vitreus.core.errors import InputError
from vitreus.core.wording import listed

if TYPE_CHECKING:
    from vitreus.study.inspection import SheetAccount

_VOICE = Voice("app")
MODEL_FILE = ".dat"
ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", MODEL_FILE)
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass
class Table:
    """A text file, or one sheet of a workbook. `settings` are the user's corrections, as a table option has them."""

    file: str
    sheet: str | None
    account: SheetAccount
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file

    def feeds(self, analysis: str, option: str | None = None) -> bool:
        return any(use.analysis == analysis and option in (None, use.reading.option) for use in self.account.uses)


def safe_name(name: str) -> str:
    """A name that every system allows, and that can lead nowhere else."""
    stem, _, ending = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1].rpartition(".")
    if f".{ending.lower()}" not in ENDINGS:
        raise InputError(
            f"{name[:80]} is not a kind of file that vitreus reads. Save it as {listed(ENDINGS[:-1], last='or')}."
        )
    stem = re.sub(r"[^\w .()+-]", "_", stem).strip(" .")[:60] or "table"
    return f"{'_' * bool(_DEVICES.fullmatch(stem))}{stem}.{ending.lower()}"


class Files:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.tables: dict[str, Table] = {}
        self.changes: Counter[str] = Counter()
        folder.mkdir(parents=True)

    @property
    def model_files(self) -> list[str]:
        return sorted(path.name for path in self.folder.glob(f"*{MODEL_FILE}"))

    def room_for(self, name: str) -> int:
        """The most bytes that this file may have."""
        others = [path for path in self.folder.iterdir() if path.name != name]
        limits.within("files", len(others) + 1, limits.UPLOADED_FILES, "Remove some.")
        return min(limits.FILE_BYTES, limits.UPLOADED_BYTES - sum(path.stat().st_size for path in others))

    def add(self, path: Path) -> list[Table]:
        """Move a file in, in place of any of its name. One that cannot be read raises, and changes nothing."""
        from vitreus.study.inspection import inspect_for

        if twin := [each.name for each in self.folder.iterdir() if each.name.casefold() == path.name.casefold()]:
            path = path.rename(path.with_name(twin[0]))  # Windows would take the two for one.
        found = (
            []
            if path.suffix == MODEL_FILE
            else [Table(path.name, each.sheet, each) for each in inspect_for(path, _VOICE).sheets]
        )
        earlier = {label: table.settings for label, table in self.tables.items()}
        self.remove(path.name)
        path.replace(self.folder / path.name)
        self.tables = self.tables | {table.label: table for table in found}
        for table in found:
            # Corrections carry over to a fixed file, as far as their columns are still there.
            if settings := earlier.get(table.label):
                columns = {
                    name: header
                    for name, header in settings.get("columns", {}).items()
                    if header in table.account.first_values
                }
                try:
                    self.correct(table, settings | {"columns": columns})
                except InputError as error:
                    table.account.notes.append(f"Your earlier corrections no longer fit, and were dropped. {error}")
        return found

    def remove(self, name: str) -> None:
        self.changes[name] += 1
        self.tables = {label: table for label, table in self.tables.items() if table.file != name}
        for path in self.folder.iterdir():
            if path.name == name:
                path.unlink()

    def correct(self, table: Table, settings: Mapping[str, Any]) -> None:
        from vitreus.study.inspection import inspect_for

        kept = {key: value for key, value in settings.items() if value}
        table.account = inspect_for({**kept, "file": self.folder / table.file, "sheet": table.sheet}, _VOICE).sheets[0]
        self.changes[table.file] += kept != table.settings
        table.settings = kept
