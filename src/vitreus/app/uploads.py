"""Taking in one file, no larger than there is room for: a table, or a study to open.

The header `x-purpose` is "new" for the first table of a new study, and "year" for a further year of those in use.
"""

from __future__ import annotations

import asyncio
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse

from vitreus.app.data.files import STUDY_ENDINGS, safe_name
from vitreus.app.users import Users
from vitreus.app.visit import Visit
from vitreus.core import limits
from vitreus.core.errors import InputError, explain


async def upload(users: Users, request: Request) -> JSONResponse:
    if (visit := users.visits.get(request.headers.get("x-visit", ""))) is None:
        return JSONResponse({"problem": "This page is no longer connected. Reload it."}, 403)
    folder, purpose = visit.scratch(), request.headers.get("x-purpose", "")
    try:
        name = safe_name(sent_as := unquote(request.headers.get("x-name", "")))
        folder.mkdir(parents=True)
        with (folder / name).open("wb") as file:
            await _receive(request, file.write, _room(visit, name, purpose), name)
        return JSONResponse(await asyncio.to_thread(take_in, visit, folder / name, sent_as, purpose))
    except ClientDisconnect:
        return JSONResponse({"problem": "The upload was cut off. Try again."}, 400)
    except Exception as error:
        return JSONResponse({"problem": explain(error).replace(str(folder), "")}, 400)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _room(visit: Visit, name: str, purpose: str) -> int:
    if name.endswith(STUDY_ENDINGS):
        return limits.STUDY_BYTES if name.endswith(".toml") else limits.FILE_BYTES
    study = None if purpose == "new" else visit.opened
    return study.files.room_for(name) if study else limits.FILE_BYTES


async def _receive(request: Request, write: Callable[[bytes], object], room: int, name: str) -> None:
    size = 0
    too_large = InputError(
        f"{name} is over the {room / 1e6:,.0f} MB that there is room for. Split it, or remove other files."
    )
    if int(request.headers.get("content-length", 0)) > room:
        raise too_large
    async for chunk in request.stream():
        if (size := size + len(chunk)) > room:
            raise too_large
        write(chunk)


def take_in(visit: Visit, path: Path, sent_as: str, purpose: str = "") -> dict[str, Any]:
    """A file that cannot be used raises, and changes nothing."""
    from vitreus.app.data.references import key_of
    from vitreus.app.studies.adding import add_file, add_year, examine

    if path.suffix in STUDY_ENDINGS:
        _open(visit, path)
        return {"opened": True}
    incoming = examine(path, sent_as)
    with visit.held():
        is_new = visit.opened is None or (purpose == "new" and visit.has_analyses)
        study = visit.begin(path.stem) if is_new else visit.study
        with study.lock:
            name, told = (add_year if purpose == "year" and study.sections else add_file)(study, incoming)
            if own := [each for each in study.tables.offered() if all(part.file == name for part in each)]:
                # The largest, which is more often the fish than a sheet of notes or a list of codes.
                largest = max(
                    own,
                    key=lambda each: sum(
                        len(study.tables.bodies(p.file)[t].rows) for p in each for t in study.tables.titles(p, None)
                    ),
                )
                visit.shown_table, visit.sort = key_of(largest), None
    return {"notice": " ".join(told)} if told else {}


def _open(visit: Visit, path: Path) -> None:
    from vitreus.app.studies.archive import unpack
    from vitreus.app.studies.document import STUDY_FILE
    from vitreus.study.toml_text import read_toml

    into = visit.scratch()
    try:
        folder = unpack(path, into).rename(visit.scratch())
    finally:
        shutil.rmtree(into, ignore_errors=True)
    with visit.held():
        visit.take(folder, str(read_toml(folder / STUDY_FILE).get("title") or path.stem))
        visit.go_to_work()
