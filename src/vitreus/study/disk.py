"""Writing, moving and removing files on a system that sometimes refuses, and saying why it did."""

from __future__ import annotations

import errno
import itertools
import os
import shutil
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

RECORD = "result.json"
WORK = ".vitreus"
"""The folder, beside the results, for the lock and for work in hand."""
PAUSES: tuple[float, ...] = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)
"""Seconds between tries. On Windows a virus scanner, the indexer or OneDrive holds each new file for a moment."""
_IN_USE = (32, 33)  # Windows's sharing and lock violations.
_TOO_LONG = 206
_LONGEST_PATH = 248  # Of a folder on Windows, unless long paths have been turned on.


def patiently(action: Callable[[], T]) -> T:
    for pause in PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def write_new(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def make_writable(path: Path) -> None:
    with suppress(OSError):
        if not path.is_symlink():
            path.chmod(path.stat().st_mode | (stat.S_IRWXU if path.is_dir() else stat.S_IWRITE))


def remove(folder: Path) -> None:
    """As much of it as can be removed. Windows will not delete a read-only file, nor Unix any in a read-only folder."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.is_dir() and not folder.is_symlink():
        make_writable(folder)
        for parent, folders, files in os.walk(folder):
            for name in folders + files:
                make_writable(Path(parent, name))
        shutil.rmtree(folder, ignore_errors=True)


def names(path: Path) -> Iterator[Path]:
    """`results.xlsx`, `results (2).xlsx`, and so on."""
    yield path
    yield from (path.with_stem(f"{path.stem} ({number})") for number in itertools.count(2))


def free_name(path: Path) -> Path:
    return next(name for name in names(path) if not os.path.lexists(name))


def cause_and_fix(error: OSError) -> str:
    """Sentences for the user. A move that stays refused, in a folder that can be written, is for the caller to tell."""
    windows, said = getattr(error, "winerror", None), error.strerror or str(error)
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return f"The disk, or your share of it, is full ({said}). Free some space or choose another folder."
    if windows in _IN_USE or error.errno in (errno.EBUSY, errno.ETXTBSY):
        return f"{error.filename or 'A file'} is open in another program. Close it there."
    if error.errno == errno.EROFS:
        return "The disk is read-only. Choose another folder."
    if isinstance(error, PermissionError):
        return f"You have no permission to write there ({said}). Ask for it, or choose another folder."
    long = os.name == "nt" and len(str(Path(error.filename or "").absolute())) >= _LONGEST_PATH
    if windows == _TOO_LONG or error.errno == errno.ENAMETOOLONG or (long and error.errno == errno.ENOENT):
        return "Its path is too long for this system. Choose a folder with a shorter one, or a shorter section name."
    return f"The system said: {said}. Choose another folder."
