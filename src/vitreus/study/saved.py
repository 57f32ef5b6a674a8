"""A result as the files of one folder, and back. The format is described in docs/results.md."""

from __future__ import annotations

import hashlib
import io
import json
import os
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

from vitreus.core.errors import InputError
from vitreus.core.notes import Note, Reading
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.presentation import Presentation
from vitreus.core.results.result import Finding, Origin, Result
from vitreus.core.shown_units import checked_system
from vitreus.core.subject import Subject
from vitreus.core.wording import listed
from vitreus.study import displaced
from vitreus.study.disk import RECORD, patiently

FORMAT_VERSION = 1

_OWN_FILE = re.compile(r"\w+\.csv|figures/\w+\.(png|svg)|draws\.nc")
_TAKEN_AS_CURRENT = Note(
    "estimate_year_unknown",
    "These quotas were set by vitreus 0.1.0, which took every abundance estimate as current, however old it was. They "
    "hold only for estimates made in the same season. Run the study again, with each estimate's `year`, and `season`.",
)


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def files_of(result: Result, *, svg: bool = False) -> dict[str, bytes]:
    """Every file of the result's folder, by its path inside."""
    from vitreus.study.csv_tables import column_types, to_csv

    tables = result.all_tables()
    files = {f"{name}.csv": to_csv(table) for name, table in tables.items()}
    files |= {f"figures/{name}.png": figure.png for name, figure in result.figures.items()}
    if svg:
        files |= {f"figures/{name}.svg": figure.svg for name, figure in result.figures.items()}
    if result.draws is not None:
        files["draws.nc"] = bytes(result.draws.to_netcdf(engine="h5netcdf"))
    origin = result.origin
    record = {
        "format_version": FORMAT_VERSION,
        "package_version": origin.version,
        "code": origin.code,
        "libraries": origin.libraries,
        "analysis": origin.analysis,
        "seed": origin.options.get("seed"),
        "options": origin.options,
        "inputs": [asdict(reading) for reading in origin.inputs],
        "fingerprint": origin.fingerprint,
        "describes": asdict(result.describes),
        "findings": [{"text": finding.text, "decision": finding.decision} for finding in result.findings],
        "finding_topics": [finding.topic for finding in result.findings],
        "presentation": result.presentation.as_record(),
        "units": result.units,
        "notes": [asdict(note) for note in result.remarks],
        "method": result.method,
        "captions": result.captions,
        "tables": {name: column_types(table) for name, table in tables.items() if name != "notes"},
        "figures": {name: figure.caption for name, figure in result.figures.items()},
        "files": {name: sha256(data) for name, data in files.items()},
    }
    return files | {RECORD: json.dumps(record, indent=1, ensure_ascii=False).encode()}


def _read(path: Path) -> bytes:
    try:
        return patiently(path.read_bytes)
    except PermissionError:
        raise InputError(
            f"{path} cannot be read. Close it in any program that has it open, or ask for permission to read it."
        ) from None


def read_record(folder: Path) -> dict[str, Any]:
    """A folder's `result.json`, if vitreus wrote it and this version can read it."""
    try:
        record: dict[str, Any] = json.loads(_read(folder / RECORD))
        if record["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} was saved by vitreus {record.get('package_version')} in format "
                f"{record['format_version']}, and this version reads formats up to {FORMAT_VERSION}. Upgrade vitreus."
            )
        if not all(_OWN_FILE.fullmatch(name) for name in record["files"].keys()):  # noqa: SIM118
            raise KeyError("files")
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{folder} has no {RECORD} that vitreus can read, so it is not a saved result, such as results/<section>."
        ) from None
    return record


def load(folder: str | os.PathLike[str]) -> Result:
    """Load a saved result.

    Parameters
    ----------
    folder
        A section's folder, such as `results/tags`, or a results folder that has only one.
    """
    path = _result_folder(Path(folder))
    record = read_record(path)
    try:
        return _rebuild(record, {name: _read(path / name) for name in record["files"]})
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"The result in {path} is damaged ({type(error).__name__}: {error}). Restore it, or run its study again."
        ) from None


def _result_folder(path: Path) -> Path:
    if not path.exists():
        if waiting := displaced.find(path):
            return waiting
        raise InputError(f"There is no folder {path}. Name a section's folder, such as results/tags.")
    if path.name == RECORD:
        return path.parent
    inside = [] if (path / RECORD).exists() else sorted(record.parent for record in path.glob(f"*/{RECORD}"))
    if len(inside) > 1:
        raise InputError(f"{path} holds several results. Name one of them: {listed(inside, last='or')}.")
    return inside[0] if inside else path


def _rebuild(record: dict[str, Any], files: dict[str, bytes]) -> Result:
    from vitreus.study.csv_tables import from_csv

    tables = {name: from_csv(files[f"{name}.csv"], types) for name, types in record["tables"].items()}
    draws = None
    if "draws.nc" in files:
        import xarray as xr

        draws = xr.load_dataset(io.BytesIO(files["draws.nc"]), engine="h5netcdf")
    notes = [Note(**note) for note in record["notes"]]
    if (record["analysis"], record["package_version"]) == ("quota", "0.1.0") and _TAKEN_AS_CURRENT not in notes:
        notes.insert(0, _TAKEN_AS_CURRENT)
    if edited := [name for name, data in files.items() if sha256(data) != record["files"][name]]:
        notes.insert(0, Note("edited", f"{listed(edited)} changed after vitreus saved it. Run the study again."))
    inputs = tuple(Reading(**reading) for reading in record["inputs"])
    fingerprint = sha256(b"".join(files.values())) if edited else record["fingerprint"]
    code = record.get("code", ""), record.get("libraries", {})
    topics = record.get("finding_topics") or [""] * len(record["findings"])
    return Result(
        tables.pop("estimates"),
        tables,
        {
            name: Figure(caption, files[f"figures/{name}.png"], files.get(f"figures/{name}.svg"))
            for name, caption in record["figures"].items()
        },
        draws,
        tuple(Finding(**finding, topic=topic) for finding, topic in zip(record["findings"], topics, strict=True)),
        tuple(record["method"]),
        record["captions"],
        tuple(notes),
        Origin(record["analysis"], record["options"], inputs, record["package_version"], fingerprint, *code),
        Subject(**{name: tuple(values) for name, values in record.get("describes", {}).items()}),
        Presentation.from_record(record.get("presentation", {})),
        checked_system(record.get("units")) or "metric",
    )
