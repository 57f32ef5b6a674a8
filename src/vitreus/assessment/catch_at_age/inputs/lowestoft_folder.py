"""Which file of a folder of ICES files is which: by its name, or failing that by what it holds."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.decoding import decode
from vitreus.tables.files import read_bytes


class _Kind(NamedTuple):
    """Its usual names, a pattern for its title, and the type code of its second line."""

    names: tuple[str, ...]
    title: str
    code: int
    needed: bool = False


_KINDS = {
    "catch numbers": _Kind(("cn", "canum"), r"catch\W*(in\W*)?(no|num)|canum", 2, needed=True),
    "stock weights": _Kind(("sw", "west"), r"stock.*weight|weight.*stock|\bwest$", 4, needed=True),
    "maturity": _Kind(("mo", "matprop", "mat"), r"matur|matprop", 6, needed=True),
    "natural mortality": _Kind(("nm", "natmor"), r"nat\w*\W*mor", 5, needed=True),
    "catch weights": _Kind(("cw", "weca"), r"catch.*weight|weight.*catch|weca", 3),
    "F before spawning": _Kind(("pf", "fprop"), r"prop\w*\W*(of )?f\b|\bf before|fprop", 7),
    "M before spawning": _Kind(("pm", "mprop"), r"prop\w*\W*(of )?m\b|\bm before|mprop", 8),
}
_SUFFIXES = (".dat", ".txt", "")
_SURVEY_NAMES = ("survey", "surveys", "fleet", "tun", "tuning")
# Landings and discards apart, which the whole catch includes, carry the same type codes as it.
_PART_OF_CATCH = re.compile(r"land|disc|(^|[^a-z])(dis|l[wfn]|d[wn]|lanum|dinum|wela|wedi)($|[^a-z])")


class _Seen(NamedTuple):
    """`form` is "grid" or "tuning" where a file begins as one of those does."""

    path: Path
    form: str = ""
    title: str = ""
    code: float = 0

    @property
    def stem(self) -> str:
        return self.path.stem.casefold()

    def is_called(self, names: tuple[str, ...]) -> bool:
        return self.stem.endswith(names) or bool(set(re.split(r"[^a-z]+", self.stem)) & set(names))


def find_files(folder: Path, notes: Notes) -> tuple[dict[str, Path], list[Path]]:
    """The file of each quantity, and the tuning files. Every other file is named in a note."""
    if not folder.is_dir():
        raise InputError(
            f"There is no folder {folder}. `lowestoft` names the folder that holds cn.dat, sw.dat and the rest."
        )
    left = [_look_at(path) for path in sorted(folder.iterdir()) if path.is_file() and not path.name.startswith(".")]
    paths: dict[str, Path] = {}

    def take(kind: str, found: list[_Seen]) -> None:
        if len(found) > 1:
            names = listed(each.path.name for each in found)
            raise InputError(f"{folder}: {names} could each hold the {kind}. Keep one, or add them up.")
        for each in found:
            paths[kind] = each.path
            left.remove(each)

    tuning = _named(left, _SURVEY_NAMES, "tuning") or [each for each in left if each.form == "tuning"]
    left = [each for each in left if each not in tuning]
    # A file's type code is often wrong, so its name counts first and then its title.
    for kind, own in _KINDS.items():
        called = [each for each in left if each.form == "grid" and each.is_called(own.names)]
        take(kind, _named(left, own.names, "grid") or called)
    by_name = set(paths)
    for by_title in (True, False):
        for kind, own in _KINDS.items():
            grids = [each for each in left if each.form == "grid" and kind not in paths]
            grids = [each for each in grids if not _PART_OF_CATCH.search(f"{each.stem} {each.title}")]
            take(
                kind,
                [each for each in grids if (re.search(own.title, each.title) if by_title else each.code == own.code)],
            )
    for kind, own in _KINDS.items():
        if own.needed and kind not in paths:
            raise InputError(f"{folder} has no file of {kind}. Add it, named {own.names[0]}.dat or {own.names[1]}.dat.")
    guessed = [f"{path.name} as the {kind}" for kind, path in paths.items() if kind not in by_name]
    guessed += [f"{each.path.name} as surveys" for each in tuning if each.stem not in _SURVEY_NAMES]
    if guessed:
        notes.inform("files_recognised", f"From what they hold, these files were read: {listed(guessed, 20)}.")
    _note_unread(left, notes)
    return paths, [each.path for each in tuning]


def _named(files: list[_Seen], names: tuple[str, ...], form: str) -> list[_Seen]:
    """A file of exactly the usual name is read even if it is malformed, so that its fault is told."""
    found = [each for each in files if each.stem in names]
    plain = [each for each in found if each.path.suffix.casefold() in _SUFFIXES]
    return [each for each in plain if each.form == form] or plain


def _note_unread(files: list[_Seen], notes: Notes) -> None:
    usual = (*_SURVEY_NAMES, *(name for own in _KINDS.values() for name in own.names))
    doubtful = [each for each in files if each.form == "tuning" or (each.form and each.is_called(usual))]
    if doubtful:
        notes.warn(
            "files_not_read",
            f"{listed((each.path.name for each in doubtful), 20)} was not read, since another file has the usual name. "
            "If both hold data for this assessment, join them in one.",
        )
    if others := [each.path.name for each in files if each not in doubtful]:
        notes.inform("files_not_read", f"These files of the folder were not read: {listed(others, 30)}.")


def _look_at(path: Path) -> _Seen:
    if path.suffix.casefold() not in _SUFFIXES:
        return _Seen(path)
    try:
        title, *lines = decode(read_bytes(path, limits.MODEL_FILE_BYTES), path.name)[0].splitlines() or [""]
    except InputError:
        return _Seen(path)
    rows = [_leading_numbers(line) for line in lines if line.strip() and not line.lstrip().startswith("#")][:5]
    sizes = [len(row) for row in rows]
    if len(rows) == 5 and sizes[0] and min(sizes[2], sizes[4]) >= 2 and sizes[3] >= 4 and rows[2][0] > 1000:
        return _Seen(path, "tuning")
    if len(rows) == 5 and min(sizes[1:3]) >= 2 and sizes[3] and rows[3][0] in (1, 2, 3, 5) and rows[1][0] > 1000:
        return _Seen(path, "grid", title.strip().casefold().replace("_", " "), rows[0][1] if sizes[0] > 1 else 0)
    return _Seen(path)


def _leading_numbers(line: str) -> list[float]:
    numbers = []
    for word in line.replace(",", " ").split():
        try:
            numbers.append(float(word))
        except ValueError:
            break
    return numbers
