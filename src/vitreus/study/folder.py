"""The results folder. What is written appears whole or not at all, and a run replaces only its own earlier work."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from vitreus.core.declarations.analysis import Job
from vitreus.core.errors import InputError, SaveError
from vitreus.core.results.result import Result
from vitreus.study import displaced
from vitreus.study.disk import (
    RECORD,
    WORK,
    cause_and_fix,
    free_name,
    make_writable,
    names,
    patiently,
    remove,
    write_new,
)
from vitreus.study.register import Author, Register
from vitreus.study.saved import files_of, load, read_record, sha256
from vitreus.study.users_files import carry_over, users_files


class Written(NamedTuple):
    """A file or a section's folder. `remark` says why it has an unusual name, or where what had its name has gone."""

    path: Path
    remark: str = ""
    replaced: bool = False
    """Whether a file took the place of the same study's or analysis's last one."""


class ResultsFolder:
    """Get one from `opened`, which holds the folder's lock. With `svg`, figures are saved in that form too."""

    def __init__(self, path: Path, author: Author, *, svg: bool = False) -> None:
        self.path, self._svg = path, svg
        self._new = path / WORK / "new"
        self._ledger, self._roll = path / WORK / "written.json", path / WORK / "register.json"
        self._tidy()
        report = _read(path / "report.html")
        self._register = Register(path, _read(self._roll), author, report if sha256(report) in self._written() else b"")

    def saved(self, name: str, job: Job) -> Result | None:
        """The section's result, if it is intact and is what the job would give. It may be under another name."""
        for folder in (self.path / name, *self._register.set_aside(name)):
            if (result := _intact(folder, job.origin.fingerprint)) is None:
                continue
            drawn = not self._svg or all(figure.has_svg for figure in result.figures.values())
            if drawn and (result.units == job.units or not result.presentation.depends_on_units):
                return result
        return None

    def keep(self, name: str, result: Result) -> Written:
        """See that a result from `saved` has its usual name, and that no other study's run will replace it."""
        target = self.path / name
        if self._register.set_aside(name) and _intact(target, result.origin.fingerprint) is None:
            return self.save(name, result)
        with suppress(SaveError), self._writing(target):  # The result is there, even if the disk is full.
            self._enter(target, name, sorted([*self._register.others(name), self._register.me]))
        return Written(target)

    def save(self, name: str, result: Result) -> Written:
        """Write a section's folder. If it cannot be put in its place, it goes beside it."""
        files, target, remark = files_of(result, svg=self._svg), self.path / name, ""
        with self._writing(target):
            fresh = free_name(self._new / name)
            _write_all(fresh, files)
            try:
                if target.exists() and (others := self._register.others(name)):
                    remark = self._set_aside(target, name, f"{name} ({others[0]})")
                elif target.exists():
                    carry_over(target, fresh)
                    displaced.move(target)
                self._enter(target, name)
                patiently(partial(fresh.rename, target))
            except PermissionError:
                target = self._save_beside(name, files)
                remark = (
                    f"{remark} {self.path / name} could not be written, since it or a file in it is open in another "
                    f"program, such as Excel or a virus scanner. The result was saved as {target}."
                ).strip()
            self._remove_superseded(name, target)
        return Written(target, remark)

    def _save_beside(self, name: str, files: Mapping[str, bytes]) -> Path:
        """It is written in place, since moves are refused. If that is refused too, the cause is want of permission."""
        for earlier in self._register.set_aside(name):
            if all(_read(earlier / inside) == data for inside, data in files.items()):
                return earlier
        beside = next(path for path in names(self.path / name) if path.name != name and not os.path.lexists(path))
        self._enter(beside, name)
        try:
            _write_all(beside, files)
        except OSError:
            remove(beside)
            raise
        return beside

    def write(self, name: str, data: bytes) -> Written:
        """Write one file. It goes beside one that is the user's or is held open, and an analysis's beside a study's."""
        register, wanted, why = self._register, name, ""
        if not register.authors[register.me].study and (study := register.study_with(name)):
            wanted, why = f"{register.me} {name}", f"It has that name because this folder has the {name} of {study}."
        with self._writing(self.path / name):
            fresh = free_name(self._new / name)
            write_new(fresh, data)
            # Our files are known by content. The ledger comes first, so a kill never leaves one unknown.
            ours = self._written()
            self._record(self._ledger, json.dumps([*ours[-500:], sha256(data)]).encode())
            for target in names(self.path / wanted):
                try:
                    if os.path.lexists(target) and not _among(target, ours):
                        why = why or f"{target.name} is not as vitreus left it, so it was kept."
                        continue
                    written = self._put(fresh, target, name)
                except PermissionError:
                    if not target.exists():
                        raise
                    why = why or f"{target.name} is open in another program, so it was kept."
                    continue
                if target.name == name:
                    self._remove_superseded(name, target)
                return written._replace(remark=f"{why} {written.remark}".strip())
        raise AssertionError("the names never run out")

    def _put(self, fresh: Path, target: Path, usual: str) -> Written:
        remark = ""
        if target.exists() and (others := self._register.others(target.name)):
            remark = self._set_aside(target, usual, f"{others[0]} {usual}")
        replaced = target.exists()
        self._enter(target, usual)
        make_writable(target)
        try:
            patiently(partial(fresh.replace, target))
        except PermissionError:
            if replaced:
                raise
            write_new(target, fresh.read_bytes())
        return Written(target, remark, replaced)

    def _set_aside(self, target: Path, usual: str, name: str) -> str:
        """Give another author's work a name of its own, and say so."""
        others, aside = self._register.others(target.name), free_name(self.path / name)
        self._enter(aside, usual, others)
        patiently(partial(target.rename, aside))
        return f"The {target.name} that was there came from {self._register.authors[others[0]]}, and is now {aside}."

    def _remove_superseded(self, usual: str, latest: Path) -> None:
        """Our own earlier copies under other names would be taken for current. Any that the user has touched stay."""
        for path in self._register.set_aside(usual):
            with suppress(OSError, InputError):
                if path == latest or path.is_symlink() or self._register.others(path.name):
                    continue
                if _among(path, self._written()):
                    path.unlink()
                elif (path / RECORD).exists() and not any(users_files(path)):
                    remove(path.rename(free_name(self._new / path.name)))

    def _enter(self, path: Path, usual: str, by: list[str] | None = None) -> None:
        self._register.enter(path.name, usual, by or [self._register.me])
        if (data := self._register.as_json()) != _read(self._roll):
            self._record(self._roll, data)

    def _record(self, path: Path, data: bytes) -> None:
        fresh = free_name(self._new / path.name)
        write_new(fresh, data)
        make_writable(path)
        try:
            patiently(partial(fresh.replace, path))
        except PermissionError:
            path.write_bytes(data)

    def _tidy(self) -> None:
        remove(self._new)
        displaced.settle(self.path)

    def _written(self) -> list[str]:
        with suppress(ValueError, TypeError):
            return list(json.loads(_read(self._ledger)))
        return []

    @contextmanager
    def _writing(self, target: Path) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise SaveError(
                f"{target} could not be written, and earlier results are kept. {cause_and_fix(error)} Then run again."
            ) from None
        finally:
            with suppress(OSError):
                self._tidy()


@contextmanager
def opened(path: Path, sections: Iterable[str], author: Author, *, svg: bool = False) -> Iterator[ResultsFolder]:
    """Lock the folder, after making sure that these sections' folders are ours to write."""
    with ExitStack() as stack:
        try:
            for name in sections:
                _check_ours(path / name)
            (path / WORK).mkdir(parents=True, exist_ok=True)
            make_writable(path / WORK / "lock")
            stack.enter_context(FileLock(path / WORK / "lock", timeout=0))
            folder = ResultsFolder(path, author, svg=svg)
        except Timeout:
            raise InputError(f"Another run is writing to {path}. Wait for it, or choose another folder.") from None
        except OSError as error:
            raise InputError(f"{path} cannot hold results. {cause_and_fix(error)}") from None
        yield folder


def _check_ours(target: Path) -> None:
    fix = "Rename the section, move that out of the way, or choose another folder for the results."
    if target.is_symlink() or target.is_file():
        raise InputError(f"{target} is a file or a link, where a result's folder would go. {fix}")
    if target.exists() and any(target.iterdir()):
        try:
            read_record(target)
        except InputError as error:
            raise InputError(f"{error} It will not be replaced. {fix}") from None


def _intact(folder: Path, fingerprint: str) -> Result | None:
    with suppress(InputError):
        if read_record(folder).get("fingerprint") == fingerprint:
            result = load(folder)
            return result if result.origin.fingerprint == fingerprint else None
    return None


def _among(path: Path, checksums: list[str]) -> bool:
    return path.is_file() and sha256(patiently(path.read_bytes)) in checksums


def _read(path: Path) -> bytes:
    with suppress(OSError):
        return patiently(path.read_bytes) if path.is_file() else b""
    return b""


def _write_all(folder: Path, files: Mapping[str, bytes]) -> None:
    """The record is the last of them, so a folder is no result until it is whole."""
    for inside, data in files.items():
        write_new(folder / inside, data)
