"""Everyone's work, in one temporary folder. A visit outlasts its page a little, so that a reload loses nothing."""

from __future__ import annotations

import asyncio
import shutil
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from vitreus.app.visit import Visit
from vitreus.core.errors import InputError

GRACE_SECONDS = 600
_PREFIX, _LOCK = "vitreus-app-", "lock"
_MOST_VISITS = 50


class Users:
    def __init__(self) -> None:
        _clear_leavings()
        self.root = Path(tempfile.mkdtemp(prefix=_PREFIX))
        self._lock = FileLock(self.root / _LOCK, thread_local=False)
        self._lock.acquire()
        self.visits: dict[str, Visit] = {}
        self._pages: Counter[str] = Counter()
        self._timers: dict[str, asyncio.TimerHandle] = {}

    def arrive(self, token: str) -> Visit:
        if token not in self.visits:
            if len(self.visits) >= _MOST_VISITS:
                raise InputError("Too many pages are open. Close some, or stop vitreus app and start it again.")
            token = (visit := Visit(self.root)).token
            self.visits[token] = visit
        if timer := self._timers.pop(token, None):
            timer.cancel()
        self._pages[token] += 1
        return self.visits[token]

    def leave(self, visit: Visit) -> None:
        self._pages[visit.token] -= 1
        if not self._pages[visit.token]:
            wait = GRACE_SECONDS if visit.steps or visit.draft or any(visit.files.folder.glob("*")) else 0
            self._timers[visit.token] = asyncio.get_running_loop().call_later(wait, self._forget, visit.token)

    def _forget(self, token: str) -> None:
        self._timers.pop(token, None)
        self.visits.pop(token).close()

    def close(self) -> None:
        for visit in self.visits.values():
            visit.close()
        self._lock.release()
        shutil.rmtree(self.root, ignore_errors=True)


def _clear_leavings() -> None:
    """What an app that was killed left behind. One that is still running holds its lock."""
    for lock in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*/{_LOCK}"):
        with suppress(OSError):
            with FileLock(lock, timeout=0):
                pass
            shutil.rmtree(lock.parent, ignore_errors=True)
