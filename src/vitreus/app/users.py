"""Everyone who has a page open. Only those who bring the token reach the stored studies.

Any other visit is temporary. It outlasts its page a little, so that a reload loses nothing.
"""

from __future__ import annotations

import asyncio
import secrets
import shutil
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from vitreus.app.studies.library import Library
from vitreus.app.visit import Visit
from vitreus.core.errors import InputError

GRACE_SECONDS = 600
_PREFIX, _LOCK = "vitreus-app-", "lock"
_MOST_VISITS = 50


class Users:
    def __init__(self, studies: Path) -> None:
        _clear_leavings()
        self.root = Path(tempfile.mkdtemp(prefix=_PREFIX))
        self._lock = FileLock(self.root / _LOCK, thread_local=False)
        self._lock.acquire()
        self.library, self.token = Library(studies), secrets.token_urlsafe(32)
        self.visits: dict[str, Visit] = {}
        self._pages: Counter[str] = Counter()
        self._timers: dict[str, asyncio.TimerHandle] = {}

    def arrive(self, earlier: str, token: str = "") -> Visit:
        """`earlier` names a temporary visit to go on with. A page with the token is always a visit of its own."""
        temporary = {name: visit for name, visit in self.visits.items() if visit.library is None}
        if secrets.compare_digest(token.encode(errors="replace"), self.token.encode()):
            visit = Visit(self.root, self.library)
        elif earlier in temporary:
            visit = temporary[earlier]
        elif len(temporary) >= _MOST_VISITS:
            raise InputError("Too many pages are open. Close some, or stop vitreus app and start it again.")
        else:
            visit = Visit(self.root)
        self.visits[visit.token] = visit
        if timer := self._timers.pop(visit.token, None):
            timer.cancel()
        self._pages[visit.token] += 1
        return visit

    def leave(self, visit: Visit) -> None:
        self._pages[visit.token] -= 1
        if not self._pages[visit.token]:
            wait = GRACE_SECONDS if visit.opened and visit.library is None else 0
            self._timers[visit.token] = asyncio.get_running_loop().call_later(wait, self._forget, visit.token)

    def _forget(self, token: str) -> None:
        self._timers.pop(token, None)
        del self._pages[token]
        asyncio.get_running_loop().run_in_executor(None, self.visits.pop(token).close)

    def close(self) -> None:
        for visit in list(self.visits.values()):
            visit.close()
        self.library.close()
        self._lock.release()
        shutil.rmtree(self.root, ignore_errors=True)


def _clear_leavings() -> None:
    """What an app that was killed left behind. One that is still running holds its lock."""
    for lock in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*/{_LOCK}"):
        with suppress(OSError):
            with FileLock(lock, timeout=0):
                pass
            shutil.rmtree(lock.parent, ignore_errors=True)
