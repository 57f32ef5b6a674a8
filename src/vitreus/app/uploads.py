"""Taking in one file, no larger than there is room for."""

from __future__ import annotations

import asyncio
import shutil
from collections.abc import Callable
from urllib.parse import unquote

from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse

from vitreus.app.files import safe_name
from vitreus.app.users import Users
from vitreus.app.visit import Visit
from vitreus.core.errors import InputError, explain


async def upload(users: Users, request: Request) -> JSONResponse:
    if (visit := users.visits.get(request.headers.get("x-visit", ""))) is None:
        return JSONResponse({"problem": "This page is no longer connected. Reload it."}, 403)
    folder = visit.scratch()
    try:
        name = safe_name(unquote(request.headers.get("x-name", "")))
        folder.mkdir(parents=True)
        with (folder / name).open("wb") as file:
            await _receive(request, file.write, visit, name)
        tables = await asyncio.to_thread(visit.files.add, folder / name)
    except ClientDisconnect:
        return JSONResponse({"problem": "The upload was cut off. Try again."}, 400)
    except Exception as error:
        return JSONResponse({"problem": explain(error).replace(str(folder), "")}, 400)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
    if tables:
        visit.shown_table = max(tables, key=lambda table: len(table.account.uses)).label
    return JSONResponse({})


async def _receive(request: Request, write: Callable[[bytes], object], visit: Visit, name: str) -> None:
    room, size = visit.files.room_for(name), 0
    too_large = InputError(
        f"{name} is over the {room / 1e6:,.0f} MB that there is room for. Split it, or remove other files."
    )
    if int(request.headers.get("content-length", 0)) > room:
        raise too_large
    async for chunk in request.stream():
        if (size := size + len(chunk)) > room:
            raise too_large
        write(chunk)
