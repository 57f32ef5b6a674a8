"""The results folder. What is written appears whole or not at all, and only our own files are replaced."""

from __future__ import annotations

import itertools
import json
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from vitreus.core.errors import InputError, SaveError
from vitreus.core.results.result import Result
from vitreus.study.saved import RECORD, WORK, displaced, files_of, load, read_record, sha256


class ResultsFolder:
    """Get one from `opened`, which holds the folder's lock."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._new = path / WORK / "new"
        self._ledger = path / WORK / "written.json"

    def saved(self, name: str, fingerprint: str) -> Result | None:
        """The section's result, if it is intact and was made from the same things."""
        with suppress(InputError):
            if read_record(self.path / name).get("fingerprint") == fingerprint:
                result = load(self.path / name)
                return result if result.origin.fingerprint == fingerprint else None
        return None

    def save(self, name: str, result: Result) -> Path:
        """Write a section's folder. If the old one is held open, the result goes beside it."""
        files, target, fresh = files_of(result), self.path / name, self._new / name
        with self._writing(target):
            for inside, data in files.items():
                _write(fresh / inside, data)
            if target.exists():
                _keep_users_files(target, fresh)
                try:
                    displaced(target).parent.mkdir(exist_ok=True)
                    target.rename(displaced(target))
                except PermissionError:
                    target = _free_name(target)
            fresh.rename(target)
        return target

    def write(self, name: str, data: bytes) -> Path:
        """Write one file. If a file of that name is not ours, or is held open, it goes beside it."""
        fresh = self._new / name
        with self._writing(self.path / name):
            _write(fresh, data)
            # Our files are known by content. The ledger comes first, so a kill never leaves one unknown.
            ours = self._written()
            _write(self._new / self._ledger.name, json.dumps([*ours[-500:], sha256(data)]).encode())
            (self._new / self._ledger.name).replace(self._ledger)
            for target in _names(self.path / name):
                try:
                    if not os.path.lexists(target) or (target.is_file() and sha256(target.read_bytes()) in ours):
                        return fresh.replace(target)
                except PermissionError:
                    if not target.exists():
                        raise
        raise AssertionError("the names never run out")

    def tidy(self) -> None:
        """Put back a result that an interrupted run had moved aside, and clear that run's leavings."""
        for old in (self.path / WORK / "old").glob("*"):
            if os.path.lexists(self.path / old.name):
                shutil.rmtree(old, ignore_errors=True)
            else:
                old.rename(self.path / old.name)
        shutil.rmtree(self._new, ignore_errors=True)

    def _written(self) -> list[str]:
        with suppress(OSError, ValueError, TypeError):
            return list(json.loads(self._ledger.read_bytes()))
        return []

    @contextmanager
    def _writing(self, target: Path) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise SaveError(
                f"{target} could not be written ({error.strerror or error}). Earlier results are as they were. "
                "Free some space or choose another folder, and run again."
            ) from None
        finally:
            with suppress(OSError):
                self.tidy()


@contextmanager
def opened(path: Path, sections: Iterable[str]) -> Iterator[ResultsFolder]:
    """Lock the folder, after making sure that these sections' folders are ours to write."""
    lock = FileLock(path / WORK / "lock", timeout=0)
    folder = ResultsFolder(path)
    try:
        for name in sections:
            _check_ours(path / name)
        (path / WORK).mkdir(parents=True, exist_ok=True)
        lock.acquire()
        folder.tidy()
    except Timeout:
        raise InputError(f"Another run is writing to {path}. Wait for it, or choose another folder.") from None
    except OSError as error:
        lock.release()
        raise InputError(f"{path} cannot hold results ({error.strerror or error}). Choose another folder.") from None
    try:
        yield folder
    finally:
        lock.release()


def _check_ours(target: Path) -> None:
    fix = "Rename the section, move that out of the way, or choose another folder for the results."
    if target.is_symlink() or target.is_file():
        raise InputError(f"{target} is a file or a link, where a result's folder would go. {fix}")
    if target.exists() and any(target.iterdir()):
        try:
            read_record(target)
        except InputError as error:
            raise InputError(f"{error} It will not be replaced. {fix}") from None


def _keep_users_files(old: Path, fresh: Path) -> None:
    """Carry over whatever the user added to a result's folder, or changed in it."""
    ours: Mapping[str, str] = read_record(old)["files"] if (old / RECORD).exists() else {}
    for path in sorted(old.rglob("*")):
        inside = path.relative_to(old).as_posix()
        if path.is_dir() and not path.is_symlink():
            (fresh / inside).mkdir(exist_ok=True)
        elif inside != RECORD and not (inside in ours and path.is_file() and sha256(path.read_bytes()) == ours[inside]):
            kept = fresh / inside
            if kept.exists():
                kept = kept.with_stem(f"{kept.stem} (yours)")
                kept = next(n for n in _names(kept) if not n.exists() and not (old / n.relative_to(fresh)).exists())
            shutil.copy2(path, kept, follow_symlinks=False)


def _names(path: Path) -> Iterator[Path]:
    yield path
    yield from (path.with_stem(f"{path.stem} ({number})") for number in itertools.count(2))


def _free_name(path: Path) -> Path:
    return next(name for name in _names(path) if not os.path.lexists(name))


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
