"""A table option as a study file has it, taken apart into its files and sheets, and put together again."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePosixPath
from typing import Any, NamedTuple, TypeAlias

from vitreus.core.declarations.options import many
from vitreus.core.declarations.source import EVERY_SHEET, SETTINGS, table_source
from vitreus.core.wording import listed

Settings: TypeAlias = dict[str, Any]
READING = [key for key in SETTINGS if key not in ("file", "sheet", "where")]


class Part(NamedTuple):
    """One file. `sheets` is empty where it has none, or where the choice is left to the reader."""

    file: str
    sheets: tuple[str, ...] = ()

    @property
    def is_open(self) -> bool:
        return self.sheets in ((), (EVERY_SHEET,))


Reference: TypeAlias = tuple[Part, ...]
Parts: TypeAlias = Sequence[tuple[Part, Settings]]


def plain_path(text: str) -> str:
    return PurePosixPath(text.replace("\\", "/")).as_posix()


def is_table(value: Any) -> bool:
    """Whether it is well formed. One that is not is left as it is, for the study's own check to explain."""
    try:
        table_source("table", value)
    except ValueError:
        return False
    return True


def split(value: Any) -> list[tuple[Part, Settings]]:
    """Each file, with its own settings and those that are given for them all."""
    table = _as_mapping(value)
    parts = []
    for own in map(_as_mapping, many(table["file"])):
        given = {key: _overlaid(table.get(key), own.get(key)) for key in ("sheet", *READING)}
        sheets = given.pop("sheet")
        part = Part(plain_path(own["file"]), () if sheets in (None, "") else tuple(map(str, many(sheets))))
        settings = {key: many(item) if key == "leave_out" else item for key, item in given.items() if item}
        parts.append((part, settings))
    return parts


def _overlaid(shared: Any, own: Any) -> Any:
    return shared | own if isinstance(shared, dict) and isinstance(own, dict) else own or shared


def _as_mapping(value: Any) -> dict[str, Any]:
    return dict(value) if isinstance(value, Mapping) else {"file": value}


def joined(parts: Parts, where: Mapping[str, Any] | None = None) -> Any:
    """The shortest way to write them."""
    merged: list[tuple[Part, Settings]] = []
    for part, settings in parts:
        last, before = merged[-1] if merged else (Part(""), {})
        if last.file == part.file and not (last.is_open or part.is_open) and alike(before, settings):
            merged[-1] = Part(part.file, last.sheets + part.sheets), with_rows_of(before, [before, settings])
        else:
            merged.append((part, settings))
    files = [
        {"file": part.file}
        | ({"sheet": list(part.sheets) if part.sheets[1:] else part.sheets[0]} if part.sheets else {})
        | {key: settings[key] for key in READING if settings.get(key)}
        for part, settings in merged
    ]
    if len(files) == 1:
        return with_where(files[0], where)
    shared = {
        key: value
        for key, value in files[0].items()
        if key not in ("file", "sheet", "leave_out") and all(each.get(key) == value for each in files)
    }
    own = [with_where({key: each[key] for key in each if key not in shared}, None) for each in files]
    return with_where({"file": own} | shared, where)


def alike(first: Settings, second: Settings) -> bool:
    """Whether two sheets are read in one way, whichever of their rows are left out."""
    return first | {"leave_out": None} == second | {"leave_out": None}


def with_rows_of(settings: Settings, every: Iterable[Settings]) -> Settings:
    entries = [entry for each in every for entry in each.get("leave_out", [])]
    return {key: value for key, value in (settings | {"leave_out": entries}).items() if value}


def where_of(value: Any) -> dict[str, Any]:
    return dict(_as_mapping(value).get("where") or {})


def with_where(value: Any, where: Mapping[str, Any] | None) -> Any:
    table = _as_mapping(value) | {"where": dict(where or {})}
    table = {key: item for key, item in table.items() if key != "where" or item}
    return table if len(table) > 1 else table["file"]


def reference_of(value: Any) -> Reference:
    return tuple(part for part, _ in split(joined([(part, {}) for part, _ in split(value)])))


def bare(reference: Reference) -> Any:
    return joined([(part, {}) for part in reference])


def key_of(reference: Reference) -> str:
    return json.dumps(reference, ensure_ascii=False)


def from_key(key: str) -> Reference:
    return tuple(Part(str(file), tuple(map(str, sheets))) for file, sheets in json.loads(key))


def label_of(reference: Reference) -> str:
    def named(part: Part) -> str:
        if part.is_open:
            return part.file + ", every sheet that fits" * bool(part.sheets)
        return f"{part.file}, sheet{'s' * (len(part.sheets) > 1)} {listed(part.sheets, 4)}"

    is_stack = len(reference) > 1 or len(reference[0].sheets) > 1
    return listed(map(named, reference), 3) + ", stacked" * is_stack
