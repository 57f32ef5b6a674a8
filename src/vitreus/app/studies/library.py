"""The user's own folder of studies. Each is an ordinary study folder, and is open in one app at a time."""

from __future__ import annotations

import datetime
import json
import shutil
import threading
from collections import Counter
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from filelock import FileLock, Timeout

from vitreus.app.data.files import ENDINGS, RESULTS, is_link, safe_stem
from vitreus.app.studies.document import LOCK_FILE, STUDY_FILE
from vitreus.core.errors import InputError, SaveError
from vitreus.study.disk import RECORD, cause_and_fix, patiently, remove

if TYPE_CHECKING:
    from vitreus.app.studies.study import Study

DELETED = "Deleted studies"
_MOST_IDLE = 2


class Listed(NamedTuple):
    """One that is not `ours` was put here by the user, and opens as a copy."""

    name: str
    title: str
    files: list[str]
    changed: datetime.datetime
    results: int
    ours: bool


class Library:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._guard = threading.RLock()
        self._open: dict[str, tuple[Study, FileLock]] = {}
        self._users: Counter[str] = Counter()

    def _folders(self) -> dict[str, Path]:
        found: dict[str, Path] = {}
        with suppress(OSError):
            for path in self.folder.iterdir():
                with suppress(OSError):
                    if path.name[0] != "." and (path / STUDY_FILE).is_file() and not is_link(path):
                        found |= {} if is_link(path / STUDY_FILE) else {path.name: path}
        return found

    def listing(self) -> list[Listed]:
        """The latest first."""
        found = []
        for path in self._folders().values():
            with suppress(OSError):
                found.append(_listed(path))
        return sorted(found, key=lambda each: each.changed, reverse=True)

    def find(self, name: str) -> Path:
        if (path := self._folders().get(name)) is None:
            raise InputError(f"There is no study '{name[:80]}' in {self.folder}. It may have been moved or deleted.")
        return path

    def is_ours(self, name: str) -> bool:
        return _listed(self.find(name)).ours

    def add(self, name: str, prepared: Path) -> Study:
        """Take in a study's folder, under a name of its own. It appears whole or not at all."""
        with self._guard:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
                remove(arriving := self.folder / f".arriving {prepared.name}")
                shutil.move(prepared, arriving)
                target = _free(self.folder, safe_stem(name, "Study"))
                patiently(partial(arriving.rename, target))
            except OSError as error:
                fix = "To keep studies elsewhere, start the app with --studies and a folder."
                raise SaveError(f"Studies cannot be kept in {self.folder}. {cause_and_fix(error)} {fix}") from None
            return self.open(target.name)

    def open(self, name: str) -> Study:
        """Each call is matched by one of `release`."""
        from vitreus.app.studies.study import Study

        with self._guard:
            folder = self.find(name)
            if name not in self._open:
                lock = _locked(folder)
                try:
                    self._open[name] = Study(folder), lock
                except BaseException:
                    lock.release()
                    raise
            self._open[name] = self._open.pop(name)
            self._users[name] += 1
            return self._open[name][0]

    def release(self, study: Study) -> None:
        """A few stay open, so that reloading a page need not read their files again."""
        with self._guard:
            name = study.folder.name
            self._users[name] -= 1
            if not self._users[name] and study.is_empty:
                self._shut(name)
                remove(study.folder)
            idle = [own for own, (each, _) in self._open.items() if not self._users[own] and not each.running]
            for own in idle[:-_MOST_IDLE]:
                self._shut(own)

    def delete(self, name: str) -> Path:
        """It is moved aside, since it may hold the only copy of a table."""
        with self._guard:
            folder = self.find(name)
            if self._users[name]:
                raise InputError("That study is open in another tab. Close it there first.")
            self._shut(name)
            _locked(folder).release()
            try:
                (self.folder / DELETED).mkdir(exist_ok=True)
                return patiently(partial(folder.rename, _free(self.folder / DELETED, name)))
            except OSError as error:
                raise SaveError(f"{folder} could not be moved. {cause_and_fix(error)}") from None

    def _shut(self, name: str) -> None:
        if name in self._open:
            study, lock = self._open.pop(name)
            study.close()
            lock.release()

    def close(self) -> None:
        with self._guard:
            for name in list(self._open):
                self._shut(name)


def _locked(folder: Path) -> FileLock:
    lock = FileLock(folder / LOCK_FILE, timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"'{folder.name}' is open in another vitreus app. Use that one, or stop it.") from None
    return lock


def _free(folder: Path, name: str) -> Path:
    taken = {path.name.casefold() for path in folder.iterdir()} | {DELETED.casefold()}
    names = (name, *(f"{name} ({number})" for number in range(2, len(taken) + 2)))
    return folder / next(each for each in names if each.casefold() not in taken)


def _listed(folder: Path) -> Listed:
    from vitreus.app.studies.record import RECORD_FILE
    from vitreus.study.toml_text import read_toml

    record, title = folder / RECORD_FILE, ""
    with suppress(InputError):
        title = str(read_toml(folder / STUDY_FILE).get("title", ""))
    with suppress(OSError, ValueError, AttributeError):
        title = title or str(json.loads(record.read_bytes()).get("subject", ""))
    changed = max(path.stat().st_mtime for path in (folder / STUDY_FILE, *folder.glob("*.json")))
    return Listed(
        folder.name,
        title or folder.name,
        sorted(path.name for path in folder.iterdir() if path.suffix.lower() in ENDINGS),
        datetime.datetime.fromtimestamp(changed),
        len(list(folder.glob(f"{RESULTS}/*/{RECORD}"))),
        record.is_file(),
    )
