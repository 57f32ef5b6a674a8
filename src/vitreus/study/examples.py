"""The examples that come with the package."""

from __future__ import annotations

import os
from pathlib import Path

from vitreus.core.errors import InputError, suggest
from vitreus.core.results.result import Result

DEMO = "inland-waterway"
_EXAMPLES = Path(__file__).resolve().parent.parent / "examples"


def example_names() -> list[str]:
    return sorted(study.parent.name for study in _EXAMPLES.glob("*/study.toml"))


def example_studies() -> dict[str, Path]:
    """Every study file, as `example/file`. Each example's main one comes first."""
    studies = sorted(
        _EXAMPLES.glob("*/*.toml"), key=lambda path: (path.parent.name != DEMO, path.parent, path.stem != "study", path)
    )
    return {f"{path.parent.name}/{path.stem}": path for path in studies}


def new(folder: str | os.PathLike[str], example: str = DEMO) -> Path:
    """Copy an example's commented study and its tables into a folder, and return the study file.

    Parameters
    ----------
    folder
        Where to put them. No file that is already there is replaced.
    example
        The example to start from.
    """
    if example not in example_names():
        raise InputError(f"There is no example '{example}'. {suggest(example, example_names())}")
    path = Path(folder)
    if taken := [file.name for file in sorted((_EXAMPLES / example).iterdir()) if (path / file.name).exists()]:
        raise InputError(f"{path} already has {', '.join(taken)}. Choose a new folder; nothing was changed.")
    return _copy_missing(example, path)


def demo_study(out: Path) -> Path:
    """The demo's study file, inside its results. A copy that is already there is kept, edits and all."""
    return _copy_missing(DEMO, out / "study")


def demo(out: str | os.PathLike[str] = "vitreus-demo") -> dict[str, Result]:
    """Run the Inland Waterway study, from tag returns to safe quotas.

    Parameters
    ----------
    out
        The folder for the study and its results.
    """
    from vitreus.study.running import run

    return run(demo_study(Path(out)), out)


def _copy_missing(example: str, folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file in (_EXAMPLES / example).iterdir():
            if not os.path.lexists(folder / file.name):
                (folder / file.name).write_bytes(file.read_bytes())
    except OSError as error:
        raise InputError(f"{folder} cannot be written ({error.strerror or error}). Choose another folder.") from None
    return folder / "study.toml"
