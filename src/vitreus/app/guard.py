"""Keeping other web sites away from a server that any page on this computer could otherwise reach."""

from __future__ import annotations

import base64
import hashlib
import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

UPLOADS = "/upload"


class Guard:
    """The Host check stops DNS rebinding, and the Origin check stops another site's forms and sockets."""

    def __init__(self, app: ASGIApp, port: int, page: str) -> None:
        """The only inline scripts that may run are those of `page`, which are Shiny's own."""
        self._app = app
        digests = [
            hashlib.sha256(script.encode()).digest() for script in re.findall("<script>(.*?)</script>", page, re.DOTALL)
        ]
        self._scripts = " ".join(f"'sha256-{base64.b64encode(digest).decode()}'" for digest in digests)
        self._hosts = {f"{name}:{port}" if port != 80 else name for name in ("127.0.0.1", "localhost")}

    def _allows(self, scope: Scope) -> bool:
        headers = Headers(scope=scope)
        if (host := headers.get("host")) not in self._hosts:
            return False
        if scope["type"] == "http" and scope["method"] in ("GET", "HEAD"):
            return headers.get("origin") in (None, f"http://{host}")
        # Shiny's own upload route is left shut, since it has no limit on size.
        return headers.get("origin") == f"http://{host}" and (scope["type"] == "websocket" or scope["path"] == UPLOADS)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                sockets = " ".join(f"ws://{host}" for host in sorted(self._hosts))
                headers = MutableHeaders(scope=message)
                headers["content-security-policy"] = (
                    f"default-src 'self'; script-src 'self' {self._scripts}; connect-src 'self' {sockets}; img-src "
                    f"'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; form-action 'none'; "
                    f"base-uri 'none'"
                )
                headers["x-content-type-options"] = "nosniff"
                headers["referrer-policy"] = "same-origin"  # The page's address has the token in it.
            await send(message)

        if scope["type"] == "lifespan" or self._allows(scope):
            await self._app(scope, receive, send_with_policy)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await PlainTextResponse("vitreus answers only its own page, at the address that it printed.", 403)(
                scope, receive, send
            )
