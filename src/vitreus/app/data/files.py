"""The files in a study's folder, each opened once for as long as it stays the same."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.core.wording import listed
from vitreus.study.disk import RECORD, patiently

T = TypeVar("T")

MODEL_FILE, RESULTS = ".dat", "results"
ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".inp", MODEL_FILE)
STUDY_ENDINGS = (".zip", ".toml")
DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_REPLACED = ".replaced"
_MOST_REMEMBERED = 400


def base_name(name: str) -> str:
    return re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]


def safe_stem(text: str, otherwise: str) -> str:
    stem = re.sub(r"[^\w .()+-]", "_", text).strip(" .")[:60].strip(" .") or otherwise
    return f"{'_' * bool(DEVICES.fullmatch(stem))}{stem}"


def safe_name(name: str) -> str:
    """A name that every system allows, and that can lead nowhere else."""
    stem, _, ending = base_name(name).rpartition(".")
    if f".{ending.lower()}" not in (*ENDINGS, *STUDY_ENDINGS):
        raise InputError(
            f"{name[:80]} is not a kind of file that vitreus reads. Save it as {listed(ENDINGS[:-1], last='or')}."
        )
    return f"{safe_stem(stem, 'table')}.{ending.lower()}"


def is_link(path: Path) -> bool:
    """A symbolic link, or on Windows a junction."""
    return path.is_symlink() or Path(os.path.realpath(path)).parent != Path(os.path.realpath(path.parent))


def files_under(folder: Path, *, passing: Callable[[Path], bool] = lambda _: False) -> Iterator[Path]:
    """Its ordinary files. No link is followed, and nothing hidden is seen."""
    for path in sorted(folder.iterdir()):
        if not (path.name.startswith((".", "~$")) or is_link(path) or passing(path)):
            yield from files_under(path, passing=passing) if path.is_dir() else [path] * path.is_file()


class Files:
    """Names are paths inside the folder, with forward slashes. Call `look` to learn of changes made from outside."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.stamps: dict[str, tuple[int, int]] = {}
        self._opened: dict[Any, Any] = {}
        self._derived: dict[Any, Any] = {}
        self._digests: dict[str, tuple[tuple[int, int], str]] = {}
        self.look()

    def look(self) -> bool:
        """Whether any has changed."""
        found = files_under(self.folder, passing=lambda path: path == self.folder / RESULTS or (path / RECORD).exists())
        stamps = {self.name_of(path): _stamp(path) for path in found if path.suffix not in (".toml", ".json")}
        changed = {self.folder / name for name, _ in stamps.items() ^ self.stamps.items()}
        if changed:
            self._opened = {key: value for key, value in self._opened.copy().items() if key[0] not in changed}
            self.stamps, self._derived = stamps, {}
        return bool(changed)

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    @property
    def table_files(self) -> list[str]:
        return [name for name in self.stamps if name.lower().endswith(ENDINGS[:-1])]

    @property
    def model_files(self) -> list[str]:
        return [name for name in self.stamps if name.lower().endswith(MODEL_FILE)]

    def path(self, name: str) -> Path:
        if name not in self.stamps:
            raise InputError(f"{name} is not among this study's files. Add it, or choose another table.")
        return self.folder / name

    def reading(self) -> AbstractContextManager[None]:
        from vitreus.tables.opening import opening_files_once

        return opening_files_once(self._opened)

    def remembered(self, key: Any, work: Callable[[], T]) -> T:
        """Something that is worked out from the files. Its failure is remembered too."""
        derived = self._derived
        if key not in derived:
            try:
                with self.reading():
                    derived[key] = work()
            except InputError as error:
                derived[key] = InputError(str(error).replace(f"{self.folder}{os.sep}", ""))
        value = derived[key] = derived.pop(key)
        if len(derived) > _MOST_REMEMBERED:
            del derived[next(iter(derived))]
        if isinstance(value, InputError):
            raise InputError(str(value))
        return value  # type: ignore[no-any-return]

    def digest(self, name: str) -> str:
        stamp = _stamp(self.folder / name)
        if self._digests.get(name, (None,))[0] != stamp:
            with (self.folder / name).open("rb") as file:
                self._digests[name] = stamp, hashlib.file_digest(file, "sha256").hexdigest()
        return self._digests[name][1]

    def room_for(self, name: str) -> int:
        """The most bytes that this file may have."""
        others = [size for own, (_, size) in self.stamps.items() if own != name]
        limits.within("files", len(others) + 1, limits.UPLOADED_FILES, "Remove some.")
        return min(limits.FILE_BYTES, limits.UPLOADED_BYTES - sum(others))

    def known_as(self, name: str) -> str:
        """Windows would take `A.csv` and `a.csv` for one file."""
        return next((own for own in self.stamps if own.casefold() == name.casefold()), name)

    def put(self, incoming: Path, name: str, opened: dict[Any, Any]) -> None:
        """Copy a file in, whole or not at all. `opened` is what was read of it, so that it need not be read again."""
        target, fresh = self.folder / name, self.folder / ".incoming"
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(incoming, fresh)
        with fresh.open("r+b") as file:
            os.fsync(file.fileno())
        self._keep_copy(name)
        patiently(partial(fresh.replace, target))
        self.stamps.pop(name, None)
        self.look()
        self._opened |= {(target, *key[1:]): value for key, value in opened.items() if not value.notes}

    def remove(self, name: str) -> None:
        path = self.path(name)
        self._keep_copy(name)
        patiently(path.unlink)
        self.look()

    def _keep_copy(self, name: str) -> None:
        """The user may have edited it here, so the last one of each name is kept."""
        if name in self.stamps:
            (copy := self.folder / _REPLACED / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(self.folder / name, copy)


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size
