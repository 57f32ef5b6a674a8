"""One section of a study: an analysis, its arguments, and the results that it takes."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from vitreus.core.declarations.analysis import Analysis, Job
from vitreus.core.declarations.parameters import Parameter
from vitreus.core.declarations.spelling import Voice
from vitreus.core.errors import InputError, suggest
from vitreus.core.results.result import Result
from vitreus.study.saved import load

Place = tuple[str, ...]
"""An option's name, and then the keys that lead to a value inside it."""


@dataclass(frozen=True)
class Section:
    """`links` maps each place among the arguments to the section whose result it takes."""

    name: str
    title: str
    analysis: Analysis
    arguments: Mapping[str, Any]
    links: Mapping[Place, str]
    voice: Voice = field(default_factory=Voice)

    def with_results(self, results: Mapping[str, Result]) -> Mapping[str, Any]:
        arguments = self.arguments
        for place, section in self.links.items():
            arguments = _with(arguments, place, results[section])
        return arguments

    def prepare(self, results: Mapping[str, Result]) -> Job:
        return self.analysis.prepare(self.with_results(results), self.voice)


def _with(table: Mapping[str, Any], place: Place, value: Result) -> dict[str, Any]:
    return {**table, place[0]: _with(table[place[0]], place[1:], value) if place[1:] else value}


def resolve(
    analysis: Analysis, given: Mapping[str, Any], folder: Path, sections: Collection[str] = ()
) -> tuple[dict[str, Any], dict[Place, str]]:
    """Arguments with their paths taken from `folder` and saved results loaded; and the links to sections."""
    links: dict[Place, str] = {}

    def followed(value: Any, place: Place) -> Any:
        if not _is_link(value):
            inside = value.items() if isinstance(value, Mapping) else ()
            return {key: followed(item, (*place, key)) for key, item in inside} or value
        if (target := str(value["from"])) in sections:
            links[place] = target
            return None
        if not _path(target, folder).is_dir():
            hint = suggest(target, sections) if sections else "Check the folder's name."
            raise InputError(f"{'.'.join(place)}: '{target}' is neither a section nor a saved result's folder. {hint}")
        return load(_path(target, folder))

    arguments = dict(given)  # Where one is left as it is, the analysis's own check says what is wrong.
    for name, value in given.items():
        if (parameter := analysis.parameters.get(name)) is None:
            continue
        if parameter.links if _is_link(value) else parameter.holds_links:
            arguments[name] = followed(value, (name,))
        elif not _is_link(value):
            arguments[name] = _located(parameter, value, folder, sections)
    return arguments, links


def _is_link(value: Any) -> bool:
    return isinstance(value, Mapping) and list(value) == ["from"]


def _located(parameter: Parameter, value: Any, folder: Path, sections: Collection[str]) -> Any:
    if isinstance(value, str) and parameter.links:
        if value in sections:
            raise InputError(f'To take that section\'s result, write {parameter.name} = {{ from = "{value}" }}.')
        if _path(value, folder).is_dir():
            return load(_path(value, folder))
    if parameter.is_table(value):
        return _with_paths(value, folder)
    return _path(value, folder) if parameter.is_path and isinstance(value, str) else value


def _with_paths(table: Any, folder: Path) -> Any:
    if isinstance(table, list):
        return [_with_paths(each, folder) for each in table]
    if isinstance(table, Mapping) and "file" in table:
        return {**table, "file": _with_paths(table["file"], folder)}
    return _path(table, folder) if isinstance(table, str) else table


def _path(text: str, folder: Path) -> Path:
    # Backslashes are separators everywhere, so that a study written on Windows runs on any machine.
    return folder / os.path.expanduser(text.replace("\\", "/").replace("\0", ""))  # noqa: PTH111
