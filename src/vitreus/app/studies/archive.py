"""A study brought in from a zip, a study file or a folder, always as a copy; and a study as a zip."""

from __future__ import annotations

import io
import shutil
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath

from vitreus.app.data.files import files_under
from vitreus.app.studies.confinement import check_draws, confine, inside
from vitreus.app.studies.document import STUDY_FILE
from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.core.wording import listed
from vitreus.study.toml_text import read_toml

_CHUNK = 1 << 20
_FIX = "Zip only the study's own folder."


def unpack(incoming: Path, into: Path) -> Path:
    """Returns the study's folder, which is somewhere inside `into`."""
    into.mkdir(parents=True)
    if incoming.suffix == ".toml":
        shutil.copyfile(incoming, into / STUDY_FILE)
        return checked(into, incoming.name)
    try:
        _extract(incoming, into)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError):
        raise InputError(f"{incoming.name} is damaged, has a password, or is no zip. Zip the study again.") from None
    every = sorted(into.rglob("*.toml"), key=lambda path: (len(path.parts), path))
    usual = [path for path in every if path.name.casefold() == STUDY_FILE] or every
    nearest = [path for path in usual if len(path.parts) == len(usual[0].parts)]
    if len(nearest) != 1 or not nearest[0].is_file():
        has = f"has {listed(path.relative_to(into).as_posix() for path in nearest)}" if nearest else "has no study file"
        raise InputError(f"{incoming.name} {has}. Zip one study's folder, with its {STUDY_FILE}.")
    return checked(nearest[0].rename(nearest[0].with_name(STUDY_FILE)).parent, incoming.name)


def _extract(incoming: Path, into: Path) -> None:
    with incoming.open("rb") as file:
        # Python reads the whole list of members before it can be counted. A workbook inside has a few of its own.
        members = sum(chunk.count(b"PK\x01\x02") for chunk in iter(lambda: file.read(_CHUNK), b""))
    if members > 20 * limits.ZIPPED_FILES:
        limits.within(f"files in {incoming.name}", members, limits.ZIPPED_FILES, _FIX)
    with zipfile.ZipFile(incoming) as archive:
        limits.within(f"files in {incoming.name}", len(archive.infolist()), limits.ZIPPED_FILES, _FIX)
        places = _places(archive.infolist(), incoming.name)
        for member in places.values():
            limits.within(f"bytes in {member.filename}", member.file_size, limits.FILE_BYTES, "Split the file.")
        size = sum(member.file_size for member in places.values())
        limits.within(f"bytes in {incoming.name} once unpacked", size, limits.UPLOADED_BYTES, _FIX)
        for path, member in places.items():
            (into / path).parent.mkdir(parents=True, exist_ok=True)
            # No member is read past the size that it declared.
            with archive.open(member) as packed, (into / path).open("xb") as file:
                shutil.copyfileobj(packed, file, _CHUNK)


def _places(members: Iterable[zipfile.ZipInfo], name: str) -> dict[PurePosixPath, zipfile.ZipInfo]:
    places, seen = {}, set[str]()
    for member in members:
        text = unicodedata.normalize("NFC", member.orig_filename).replace("\\", "/")
        parts = PurePosixPath(text).parts
        # What a system or vitreus hides is not wanted, but it must lead nowhere either.
        hidden = [part for part in parts if part == "__MACOSX" or (part.startswith((".", "~$")) and part.strip(". "))]
        try:
            path = inside("/".join("hidden" if part in hidden else part for part in parts))
        except InputError:
            raise InputError(
                f"{name} was not opened: '{text[:200]}' in it leads outside the study's own folder, or is no ordinary "
                f"file's name. {_FIX}"
            ) from None
        if stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG, stat.S_IFDIR):
            raise InputError(f"{name} was not opened: '{text}' in it is a link, which could lead outside. {_FIX}")
        if hidden or text.endswith("/"):
            continue
        if str(path).casefold() in seen:
            raise InputError(f"{name} was not opened: it has '{text}' twice. {_FIX}")
        seen.add(str(path).casefold())
        places[path] = member
    return places


def copied(study: Path, into: Path, files: Iterable[Path] | None = None) -> Path:
    """A copy of a study file, with these files from beside it or else with all."""
    confine(read_toml(study), study.parent)
    paths = list(files_under(study.parent) if files is None else files)
    limits.within(f"files in {study.parent.name}", len(paths), limits.ZIPPED_FILES, "Move the others out of it.")
    size = sum(path.stat().st_size for path in paths)
    limits.within(f"bytes in {study.parent.name}", size, limits.UPLOADED_BYTES, "Move the others out of it.")
    for path, inner in [*((each, each.relative_to(study.parent)) for each in paths), (study, Path(STUDY_FILE))]:
        (into / inner).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, into / inner)
    return checked(into, study.parent.name)


def checked(folder: Path, name: str) -> Path:
    try:
        confine(read_toml(folder / STUDY_FILE), folder)
        for path in folder.rglob("*"):
            if path.name.casefold() == "draws.nc":
                check_draws(path)
    except InputError as error:
        raise InputError(f"{name} was not opened.\n{error}") from None
    return folder


def packed(files: Mapping[str, Path | bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, content in sorted(files.items()):
            if isinstance(content, Path):
                archive.write(content, f"study/{name}")
            else:
                archive.writestr(f"study/{name}", content)
    return buffer.getvalue()
