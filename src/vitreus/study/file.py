"""The study file, read and checked as a whole."""

from __future__ import annotations

import graphlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vitreus.core.declarations.spelling import Voice
from vitreus.core.errors import InputError, raise_together, suggest
from vitreus.core.notes import Note, Notes
from vitreus.core.shown_units import checked_system
from vitreus.core.wording import title_of
from vitreus.study.catalog import ANALYSES
from vitreus.study.sections import Section, resolve
from vitreus.study.toml_text import TABLE_FILE, read_toml

TOP_KEYS = ("title", "description", "seed", "units", "svg")
# A section's name becomes a folder's, so it must be one that every system allows.
_FOLDER_NAME = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)$)\w([\w -]{0,78}\w)?", re.IGNORECASE)


@dataclass(frozen=True)
class Study:
    """`problems` are those found in the file, and `notes` are on how it was read. Its tables have not been read yet."""

    title: str
    description: str
    sections: dict[str, Section]
    problems: list[str]
    notes: tuple[Note, ...] = ()
    file: Path | None = None
    """None for one analysis that is run by itself."""
    svg: bool = False
    titled: bool = False
    """Whether the title is the user's own. If not, the report is headed by what it is about."""

    def in_running_order(self) -> list[Section]:
        """The file's order, but with each section after those that feed it."""
        order: dict[str, Section] = {}

        def add(section: Section) -> None:
            for name in section.links.values():
                if name in self.sections and name not in order:
                    add(self.sections[name])
            order[section.name] = section

        for section in self.sections.values():
            add(section)
        return list(order.values())


def within_section(name: str, error: object) -> str:
    return "\n".join(f"[{name}] {line}" for line in str(error).splitlines())


def check_name(name: str) -> None:
    if not _FOLDER_NAME.fullmatch(name):
        raise InputError(f"'{name}' cannot name a result's folder. Use only letters, digits, spaces, _ and -.")


def read_study(path: Path, seed: int | None = None, units: str | None = None, *, svg: bool = False) -> Study:
    """`seed` and `units` replace the study's own, but not a section's."""
    if path.is_dir() and (path / "study.toml").is_file():
        path = path / "study.toml"
    if TABLE_FILE.fullmatch(path.name) and path.suffix.casefold() != ".txt":
        raise InputError(
            f"{path.name} is a table, and `run` takes a study file, such as study.toml. `vitreus inspect` shows which "
            "analyses a table can feed, and `vitreus new` starts a study."
        )
    notes = Notes()
    document = read_toml(path, notes)
    tables = {name: value for name, value in document.items() if isinstance(value, Mapping)}
    problems = [
        f"{path.name}: '{key}' cannot stand above the first section. {suggest(key, TOP_KEYS)} "
        "An analysis's options go under its [section]."
        for key in document
        if key not in tables and key not in TOP_KEYS
    ]
    if not tables:
        raise_together([*problems, f"{path.name} has no section. Add one, such as [movement]; see `vitreus new`."])
    seed = document.get("seed", 1) if seed is None else seed
    if isinstance(seed, bool) or not isinstance(seed, int) or seed < 0:
        problems.append(f"{path.name}: seed must be a whole number, 0 or more.")
        seed = 1
    top = {key: value for key, value in document.items() if key not in tables}
    shared = {"seed": seed, "units": checked_system(units or top.get("units"))}
    if not isinstance(top.get("svg", False), bool):
        problems.append(f"{path.name}: svg must be true or false.")
    sections = {}
    for name, given in tables.items():
        try:
            sections[name] = _section(name, given, tables, path.parent, shared)
        except InputError as error:
            problems.append(within_section(name, error))
    try:
        graphlib.TopologicalSorter({name: each.links.values() for name, each in sections.items()}).prepare()
    except graphlib.CycleError as error:
        circle = " -> ".join(error.args[1])
        raise_together([*problems, f"{path.name}: sections feed each other in a circle ({circle}). Remove a `from`."])
    title, description = str(top.get("title", "")), str(top.get("description", ""))
    svg = svg or top.get("svg") is True
    return Study(title or path.stem, description, sections, problems, notes.ordered(), path, svg, bool(title))


def _section(
    name: str, given: Mapping[str, Any], every: Mapping[str, Any], folder: Path, shared: Mapping[str, Any]
) -> Section:
    check_name(name)
    if sum(other.casefold() == name.casefold() for other in every) > 1:
        raise InputError("Two sections' names differ only by case, and would share a folder. Rename one.")
    given = dict(given)
    kind = str(given.pop("analysis", name))
    analysis = ANALYSES.get(kind.replace("-", "_"))
    if analysis is None:
        raise InputError(f"There is no analysis '{kind}'. {suggest(kind, ANALYSES)} Name it with analysis = \"...\".")
    title = str(given.pop("title", title_of(name)))
    if "seed" in analysis.parameters:
        given.setdefault("seed", shared["seed"])
    if shared["units"]:
        given.setdefault("units", shared["units"])
    arguments, links = resolve(analysis, given, folder, list(every))
    analysis.check(arguments, later=[place[0] for place in links])
    return Section(name, title, analysis, arguments, links, Voice("study", folder))
