"""Worker processes on this computer. They are spawned afresh on every system, and never import the user's script."""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Sequence
from concurrent.futures import wait
from typing import Any

from loky import BrokenProcessPool, get_reusable_executor

from vitreus.core.errors import WorkerError
from vitreus.core.workers.sharing import carry_out

_IDLE_SECONDS = 60
"""How long a worker, with all that it has compiled, waits for more work."""


def _end_with(parent: int) -> None:
    """Ctrl-C ends a worker without a word, and so does the loss of its parent."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if os.name == "posix":  # Windows never tells of a lost parent, so there a worker ends when it has been idle.
        threading.Thread(target=watch, daemon=True).start()


class LocalPool:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs

    def _executor(self) -> Any:
        """The same one from call to call, unless it has been lost."""
        return get_reusable_executor(self._jobs, timeout=_IDLE_SECONDS, initializer=_end_with, initargs=(os.getpid(),))

    def size(self) -> int:
        return self._jobs

    def submit(self, work: bytes) -> Any:
        return self._executor().submit(carry_out, work)

    def result(self, ticket: Any) -> bytes:
        while not wait([ticket], timeout=0.1).done:
            pass  # Windows cannot interrupt a wait that has no timeout.
        try:
            return bytes(ticket.result())
        except BrokenProcessPool as error:
            raise WorkerError(
                "A worker process was killed, most likely for want of memory. Run it again with fewer `jobs`."
            ) from error

    def cancel(self, tickets: Sequence[Any]) -> None:
        for ticket in tickets:
            ticket.cancel()
