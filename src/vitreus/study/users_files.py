"""What a user has added to a result's folder, or changed in it."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path

from vitreus.study.disk import RECORD, names, patiently
from vitreus.study.saved import read_record, sha256


def users_files(folder: Path) -> Iterator[Path]:
    """Their folders too, each before its files."""
    ours: Mapping[str, str] = read_record(folder)["files"] if (folder / RECORD).exists() else {}
    for path in sorted(folder.rglob("*")):
        inside = path.relative_to(folder).as_posix()
        if path.is_dir() and not path.is_symlink():
            if not any(name.startswith(f"{inside}/") for name in ours):
                yield path
        elif inside != RECORD and not (inside in ours and path.is_file() and sha256(path.read_bytes()) == ours[inside]):
            yield path


def carry_over(old: Path, fresh: Path) -> None:
    """Copy them into the folder that is to take the old one's place."""
    for path in users_files(old):
        kept = fresh / path.relative_to(old)
        if path.is_dir() and not path.is_symlink():
            kept.mkdir(parents=True, exist_ok=True)
            continue
        kept.parent.mkdir(parents=True, exist_ok=True)
        if kept.exists():
            marked = names(kept.with_stem(f"{kept.stem} (yours)"))
            kept = next(name for name in marked if not name.exists() and not (old / name.relative_to(fresh)).exists())
        patiently(partial(shutil.copy2, path, kept, follow_symlinks=False))
