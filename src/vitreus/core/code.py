"""Which code makes a result: the package's own files, and the libraries that do its arithmetic."""

from __future__ import annotations

import functools
import hashlib
import os
import time
from collections.abc import Iterator
from pathlib import Path

from vitreus.core.version import IMPORTED_AT

_PACKAGE = Path(__file__).resolve().parent.parent
LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "xarray", "arviz-stats", "jax", "jaxlib", "numpyro")
# An example's tables are inputs, which have their own checksums. The rest are left by Python, editors and desktops.
_NOT_CODE = ("examples", "__pycache__", "Thumbs.db", "desktop.ini")
_LITTER = ("~", ".pyc", ".bak", ".orig")


@functools.cache
def code_digest() -> str:
    """The SHA-256 of the package's source and data. Files are read once, by the first analysis that asks."""
    return digest_of(_PACKAGE, IMPORTED_AT)


def digest_of(package: Path, imported_at: float) -> str:
    """The same on every system, wherever the package is installed and whatever its line ends."""
    digest, changed = hashlib.sha256(), False
    for name, entry in sorted(_files(package), key=lambda found: found[0]):
        data = Path(entry).read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{name}\0{len(data)}\0".encode())
        digest.update(data)
        status = entry.stat()
        changed |= any(imported_at < moment <= time.time() for moment in (status.st_mtime, status.st_ctime))
    if changed:
        # A notebook left open through an upgrade still runs some old code, whose numbers must not pass for the new's.
        digest.update(repr(imported_at).encode())
    return digest.hexdigest()


def _files(folder: os.PathLike[str], inside: str = "") -> Iterator[tuple[str, os.DirEntry[str]]]:
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.name in _NOT_CODE or entry.name.startswith(".") or entry.name.endswith(_LITTER):
                continue
            if entry.is_dir():
                yield from _files(entry, f"{inside}{entry.name}/")
            elif entry.is_file():
                yield inside + entry.name, entry


@functools.cache
def library_versions() -> dict[str, str]:
    """Of those that are installed. None of them is loaded."""
    from importlib.metadata import PackageNotFoundError, version

    found = {}
    for name in LIBRARIES:
        try:
            found[name] = version(name)
        except PackageNotFoundError:
            continue
    return found
