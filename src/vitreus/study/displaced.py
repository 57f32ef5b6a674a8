"""Where a section's old folder waits, for the instant in which a newer one takes its place."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from os.path import lexists
from pathlib import Path

from vitreus.study.disk import RECORD, WORK, make_writable, patiently, remove


def _waiting(results: Path) -> list[tuple[int, str, Path]]:
    """Each one's number, section and path, newest first. Version 0.2.0 and earlier gave them no number."""
    found = []
    for path in (results / WORK / "old").glob("*"):
        section, _, number = path.name.partition(".")
        if section and (number.isdecimal() or not number):
            found.append((int(number or 0), section, path))
    return sorted(found, reverse=True)


def move(folder: Path) -> None:
    """It gets a new name each time, so that one which could not be removed is never in the way."""
    number = 1 + max((number for number, *_ in _waiting(folder.parent)), default=0)
    aside = folder.parent / WORK / "old" / f"{folder.name}.{number}"
    aside.parent.mkdir(exist_ok=True)
    patiently(partial(folder.rename, aside))


def find(folder: Path) -> Path | None:
    """The result that was in this folder, if a run was stopped after moving it."""
    whole = (
        path for _, section, path in _waiting(folder.parent) if section == folder.name and (path / RECORD).exists()
    )
    return next(whole, None)


def settle(results: Path) -> None:
    """Put back each result that was never replaced, and remove the rest."""
    for _, section, path in _waiting(results):
        if (path / RECORD).exists() and not lexists(results / section):
            patiently(partial(path.rename, results / section))
            continue
        with suppress(OSError):
            # The record goes first, so that what cannot be removed is never taken for a whole result.
            make_writable(path)
            make_writable(path / RECORD)
            (path / RECORD).unlink(missing_ok=True)
            remove(path)
