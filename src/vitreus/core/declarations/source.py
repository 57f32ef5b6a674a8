"""A table option: where a table is, and how to read it."""

from __future__ import annotations

import codecs
import datetime
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from vitreus.core import limits
from vitreus.core.declarations.options import keyed, many
from vitreus.core.errors import suggest
from vitreus.core.units import UNITS, find_unit
from vitreus.core.wording import listed

if TYPE_CHECKING:
    from pandas import DataFrame
else:
    # Declarations are read for `--help`, which must not wait for pandas.
    DataFrame = type("DataFrame", (), {})

OneTable: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | DataFrame
Table: TypeAlias = OneTable | Sequence[OneTable]

SETTINGS = ["file", "sheet", "columns", "where", "units", "codes", "leave_out", "decimal", "date_order", "encoding"]
EVERY_SHEET = "*"

_CODES = '{ sex = { 1 = "M", 2 = "F", 9 = "U" } }'
_LEFT_OUT = '[{ row = 57, cells = { Species = "WAE", Length = 4120, Weight = 610 } }]'
CHOICES = {"decimal": (".", ","), "date_order": ("dmy", "mdy", "ymd")}


@dataclass(frozen=True, eq=False)
class TableSource:
    """A checked table option. `option` is its name in the analysis.

    Several files, or sheets, are stacked into one table. `species` and `species_codes` are the analysis's options.
    """

    option: str
    file: Path | DataFrame | tuple[TableSource, ...]
    sheet: str | list[str] | None = None
    columns: dict[str, str] = field(default_factory=dict)
    where: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    codes: dict[str, dict[str, str]] = field(default_factory=dict)
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    species: str | None = None
    species_codes: str | None = None
    leave_out: list[dict[str, Any]] = field(default_factory=list)

    @property
    def name(self) -> str:
        """How messages and results name the table. Its folder is left out, since results are shared."""
        if isinstance(self.file, tuple):
            return listed(dict.fromkeys(part.name for part in self.file), 3)
        return self.file.name if isinstance(self.file, Path) else f"the {self.option} DataFrame"

    def with_setting(self, setting: str) -> str:
        """One more setting, for a message. `Spelling` adds the file's path and the settings already given."""
        return f"{self.option} = {{ file = ..., {setting} }}"

    def files(self) -> list[TableSource]:
        """Each file with its own settings, and those that are given for them all."""
        if not isinstance(self.file, tuple):
            return [self]

        def joined(part: TableSource, key: str) -> Any:
            own, shared = getattr(part, key), getattr(self, key)
            return shared | own if isinstance(own, dict) else own or shared

        return [replace(self, file=part.file, **{key: joined(part, key) for key in SETTINGS[1:]}) for part in self.file]

    def without_data(self) -> TableSource:
        """The settings alone, light enough to send to a worker."""
        if isinstance(self.file, tuple):
            return replace(self, file=tuple(part.without_data() for part in self.file))
        return self if isinstance(self.file, Path) else replace(self, file=self.file.iloc[:0, :0])

    def written(self, path: Callable[[Any], str]) -> dict[str, Any]:
        """The option as a user would write it."""
        file: Any = path(self.file)
        if isinstance(self.file, tuple):
            file = [each if len(each := part.written(path)) > 1 else each["file"] for part in self.file]
        settings = {key: value for key in SETTINGS[1:] if (value := getattr(self, key))}
        if self.where:
            settings["where"] = {k: v[0] if isinstance(v, list) and len(v) == 1 else v for k, v in self.where.items()}
        return {"file": file} | settings

    def recorded(self) -> dict[str, Any]:
        file = [part.recorded() for part in self.file] if isinstance(self.file, tuple) else self.name
        return {"file": file} | {key: value for key in SETTINGS[1:] if (value := getattr(self, key))}


def table_source(option: str, value: object) -> TableSource:
    """Check a table option. Raises `ValueError`."""
    if isinstance(value, TableSource):
        return value
    given = keyed(value, SETTINGS, "") if isinstance(value, Mapping) else {"file": value}
    file = given.get("file")
    if isinstance(file, str | os.PathLike):
        given["file"] = Path(os.path.expanduser(file))  # noqa: PTH111 (Path.expanduser raises on '~x.csv')
    elif isinstance(file, list | tuple):
        given["file"] = _stacked(option, file)
    elif not hasattr(file, "iloc") or not hasattr(file, "columns"):
        raise ValueError('Give a path, a DataFrame, a list of those, or { file = "name.csv", ... }.')
    if isinstance(given.get("sheet"), list | tuple):
        given["sheet"] = titles = [str(title) for title in many(given["sheet"])]
        if len({title.strip().casefold() for title in titles}) < max(len(titles), 1):
            raise ValueError("`sheet` must name each sheet once.")
    elif given.get("sheet") is not None:
        given["sheet"] = str(given["sheet"])
    for key, choices in CHOICES.items():
        if given.get(key) not in (None, *choices):
            raise ValueError(f"{key} must be one of {', '.join(map(repr, choices))}.")
    if given.get("encoding") is not None:
        _check_encoding(given["encoding"])
    given["columns"] = {k: str(v) for k, v in _pairs(given, "columns", '{ site = "Lake" }').items()}
    given["units"] = {k: _unit(k, v) for k, v in _pairs(given, "units", '{ length = "in" }').items()}
    given["where"] = {k: _condition(k, v) for k, v in _pairs(given, "where", "{ year = 2018 }").items()}
    given["codes"] = {k: _codes(v) for k, v in _pairs(given, "codes", _CODES).items()}
    given["leave_out"] = rows = [_left_out(entry) for entry in many(given.get("leave_out") or [])]
    limits.within("rows in `leave_out`", len(rows), limits.LEFT_OUT, "Use `where`, or correct the file.")
    if rows and isinstance(given["file"], tuple):
        raise ValueError("`leave_out` goes with its own file. Write [{ file = ..., leave_out = ... }, ...].")
    return TableSource(option, **given)


def _stacked(option: str, files: Sequence[Any]) -> tuple[TableSource, ...]:
    parts = tuple(table_source(option, file) for file in files)
    if not parts or any(isinstance(part.file, tuple) for part in parts):
        raise ValueError('Give a list of files, such as ["2019.csv", "2020.csv"].')
    if any(part.where for part in parts):
        raise ValueError("`where` holds for the whole stack. Write { file = [...], where = ... }.")
    limits.within("files in one table", len(parts), limits.STACKED, "Join some of them first.")
    return parts


def _pairs(given: Mapping[str, Any], key: str, example: str) -> dict[str, Any]:
    value = given.get(key) or {}
    if not isinstance(value, Mapping):
        raise ValueError(f"Write {key} like {example}.")
    return {str(name): item for name, item in value.items()}


def _codes(meanings: object) -> dict[str, str]:
    if not isinstance(meanings, Mapping):
        raise ValueError(f"Write codes like {_CODES}.")
    return {str(code): str(meaning) for code, meaning in meanings.items()}


def _left_out(entry: object) -> dict[str, Any]:
    """A row's number is not enough, since it is another row's once the file has been sorted."""
    given = keyed(entry, ("sheet", "row", "cells", "alike"), f"leave_out = {_LEFT_OUT}")
    cells = given.get("cells")
    if not isinstance(cells, Mapping) or not cells or any(isinstance(each, Mapping | list) for each in cells.values()):
        raise ValueError(f"Name each row of `leave_out` by what is written in it, as in {_LEFT_OUT}.")
    for key in given.keys() & {"row", "alike"}:
        if type(given[key]) is not int or given[key] < (key == "alike"):
            raise ValueError(f"In `leave_out`, '{key}' must be a whole number.")
    texts = {str(header): value if isinstance(value, int | float) else str(value) for header, value in cells.items()}
    return given | {"cells": texts} | {key: str(given[key]) for key in given.keys() & {"sheet"}}


def _check_encoding(name: Any) -> None:
    try:
        codecs.lookup(name)
        "".encode(name)
    except (LookupError, TypeError, ValueError):
        raise ValueError(f'{name!r} is not an encoding. Give one such as "utf-8" or "cp1252".') from None


def _unit(quantity: str, text: object) -> str:
    if quantity not in UNITS:
        raise ValueError(f"units has no '{quantity}'. {suggest(quantity, UNITS)}")
    if (unit := find_unit(quantity, str(text))) is None:
        raise ValueError(f"'{text}' is no unit of {quantity}. Use {', '.join(u.name for u in UNITS[quantity])}.")
    return unit.name


def _condition(name: str, wanted: Any) -> Any:
    def plain(value: object) -> object:
        if isinstance(value, datetime.date):
            return value.isoformat()[:10]
        if not isinstance(value, str | int | float):
            raise ValueError(f"where.{name} takes a value, a list of values, or {{ min, max }}.")
        return value

    if isinstance(wanted, Mapping | list | tuple) and not wanted:
        raise ValueError(f"where.{name} is empty. Give it a value, or take it out.")
    if isinstance(wanted, Mapping):
        return {key: plain(value) for key, value in keyed(wanted, ("min", "max"), "").items()}
    return [plain(value) for value in many(wanted)]
