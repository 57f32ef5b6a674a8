"""Starting and stopping the app's server, which only this computer can reach."""

from __future__ import annotations

import contextlib
import importlib
import mimetypes
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator, Callable
from functools import partial
from pathlib import Path

import shiny
import uvicorn
from htmltools import HTMLDocument
from platformdirs import user_documents_path
from starlette.applications import Starlette
from starlette.routing import Mount, Route

from vitreus.app.guard import UPLOADS, Guard
from vitreus.app.page import page
from vitreus.app.session import Session
from vitreus.app.uploads import upload
from vitreus.app.users import Users
from vitreus.core.errors import InputError

_LOOPBACK = "127.0.0.1"
_MESSAGE_BYTES = 2_000_000


def serve(port: int | None, studies: Path | None, *, open_browser: bool, say: Callable[[str], None]) -> None:
    studies = (studies or user_documents_path() / "vitreus studies").expanduser().absolute()
    if studies.exists() and not studies.is_dir():
        raise InputError(f"{studies} is a file. Give --studies a folder, in which each study gets one of its own.")
    try:
        listener = socket.create_server((_LOOPBACK, port or 0))
    except (OSError, OverflowError):
        raise InputError(
            f"Port {port} is in use, or cannot be used. Choose another with --port, or leave that out."
        ) from None
    port, users = listener.getsockname()[1], Users(studies)
    address = f"http://{_LOOPBACK}:{port}"
    own = f"{address}/?token={users.token}"
    mimetypes.add_type("text/javascript", ".js")  # Windows may have it as plain text, which no browser would run.

    @contextlib.asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        say(
            f"vitreus is at {address}\nTo have your work kept, and to see your studies, open {own}\n"
            f"They are in {studies}\nLeave this window open while you work. Ctrl-C stops it."
        )
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(own,), daemon=True).start()
        try:
            yield
        finally:
            users.close()

    def connect(input: shiny.Inputs, output: shiny.Outputs, session: shiny.Session) -> None:
        Session(users, session)
        # The reader's libraries load while the user looks for a file.
        threading.Thread(target=importlib.import_module, args=("vitreus.app.actions.of_analyses",), daemon=True).start()

    pages = shiny.App(page(), connect, static_assets={"/static": Path(__file__).with_name("static")})
    routes = [Route(UPLOADS, partial(upload, users), methods=["POST"]), Mount("/", pages)]
    settings = uvicorn.Config(
        Guard(
            Starlette(routes=routes, lifespan=lifespan),
            listener.getsockname()[1],
            HTMLDocument(page()).render()["html"],
        ),
        log_level="warning",
        ws_max_size=_MESSAGE_BYTES,
        proxy_headers=False,
        timeout_graceful_shutdown=3,
    )
    with listener, contextlib.suppress(KeyboardInterrupt):
        uvicorn.Server(settings).run([listener])
