"""Keeping a study inside its own folder. One that came from someone else could otherwise read any file here."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any, Literal, NamedTuple

from vitreus.app.data.files import DEVICES, files_under, is_link
from vitreus.app.studies.document import analysis_of, sections_of
from vitreus.core.errors import InputError, raise_together, suggest
from vitreus.study.catalog import ANALYSES
from vitreus.study.file import check_name, within_section

_DEEPEST, _LONGEST = 8, 200
_ICES_ENDINGS = (".dat", ".txt", "")


class Named(NamedTuple):
    """A path as the study has it. A folder of ICES files is read without its subfolders."""

    text: str
    kind: Literal["file", "ices", "result"]


def inside(text: str) -> PurePosixPath:
    """A relative path that means the same, and stays in its folder, on every system."""
    path = PurePosixPath(text.replace("\\", "/"))
    if (
        path.is_absolute()
        or text.startswith("~")
        or re.search(r'[\x00-\x1f:*?"<>|]', text)
        # Windows drops the dots and spaces that end a name, so ".. " is the parent folder there.
        or any(part[0] == "." or part[-1] in ". " or DEVICES.fullmatch(part) for part in path.parts)
    ):
        raise InputError(
            f"'{text[:_LONGEST]}' leads outside the study's own folder, or is no ordinary file's name. Put the file in "
            "that folder, and name it from there, as in data/fish.csv."
        )
    if len(path.parts) > _DEEPEST or len(text) > _LONGEST:
        raise InputError(f"'{text[:60]}…' is too long a path. Move the file nearer to the study file.")
    return path


def takes(analysis: str, section: Mapping[str, Any]) -> list[str]:
    """Whatever it takes results from: sections, or folders."""
    options = ANALYSES[analysis].parameters
    inner = (value for key, value in section.items() if key in options and options[key].holds_links)
    own = (value for value in section.values() if isinstance(value, Mapping) and list(value) == ["from"])
    return [str(link["from"]) for link in own] + [name for value in inner for name in _links_anywhere(value)]


def _links_anywhere(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping) and list(value) == ["from"]:
        yield str(value["from"])
    elif isinstance(value, Mapping):
        yield from (name for item in value.values() for name in _links_anywhere(item))


def paths_in(analysis: str, section: Mapping[str, Any], sections: Collection[str]) -> Iterator[Named]:
    """Every path that running the section would follow."""
    yield from (Named(name, "result") for name in takes(analysis, section) if name not in sections)
    for key, value in section.items():
        if (option := ANALYSES[analysis].parameters.get(key)) is None:
            continue
        if option.is_table(value) or option.is_path:
            yield from (Named(text, "ices" if option.is_folder else "file") for text in _files(value))
        elif option.links and isinstance(value, str):
            yield Named(value, "result")


def _files(table: Any) -> Iterator[str]:
    if isinstance(table, list):
        yield from (text for each in table for text in _files(each))
    elif isinstance(table, Mapping):
        yield from _files(table.get("file"))
    elif isinstance(table, str):
        yield table


def confine(document: Mapping[str, Any], folder: Path) -> None:
    """Refuse a study that names anything outside its folder, or that the app could not tell that of."""
    sections, problems = sections_of(document), []
    for name, section in sections.items():
        try:
            check_name(name)
            if (analysis := analysis_of(name, section)) not in ANALYSES:
                raise InputError(f"There is no analysis '{analysis}'. {suggest(analysis, ANALYSES)}")
            for named in paths_in(analysis, section, sections):
                files_of(named, folder)
        except InputError as error:
            problems.append(within_section(name[:80], error))
    raise_together(problems)


def check_no_links(folder: Path, path: PurePosixPath, *, below: bool = True) -> None:
    target = folder / path
    steps = [folder / own for own in (path, *path.parents) if own.parts]
    if not any(map(is_link, steps)) and target.is_dir():
        steps = list(target.rglob("*") if below else target.iterdir())
    if link := next(filter(is_link, steps), None):
        raise InputError(
            f"{link.relative_to(folder).as_posix()} is a link, which could lead outside the study's folder. Put the "
            "file itself there."
        )


def files_of(named: Named, folder: Path) -> list[Path]:
    """The files that a path stands for. It is empty for one that is missing, and raises if it leads outside."""
    check_no_links(folder, path := inside(named.text), below=named.kind != "ices")
    target = folder / path
    if not target.is_dir():
        return [target] * target.is_file()
    if named.kind == "ices":
        return [own for own in files_under(target, passing=Path.is_dir) if own.suffix.casefold() in _ICES_ENDINGS]
    return list(files_under(target))


def check_draws(path: Path) -> None:
    """An HDF5 file may keep its numbers in other files, named by any path."""
    import h5py

    def leads_out(group: Any, depth: int) -> bool:
        if depth > _DEEPEST or not all(isinstance(group.get(name, getlink=True), h5py.HardLink) for name in group):
            return True
        return any(
            leads_out(own, depth + 1)
            if isinstance(own, h5py.Group)
            else isinstance(own, h5py.Dataset) and bool(own.external or own.is_virtual)
            for own in group.values()
        )

    try:
        with path.open("rb") as file, h5py.File(file, "r") as draws:
            refused = leads_out(draws, 0)
    except (OSError, ValueError, KeyError, RuntimeError):
        refused = True
    if refused:
        raise InputError(
            f"{path.parent.name}/{path.name} is damaged, or leads outside the study's folder. Take that result out, "
            "and open the study again."
        )
