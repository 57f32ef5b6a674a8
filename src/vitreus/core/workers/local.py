"""Worker processes on this computer. They are spawned afresh on every system, and never import the user's script."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import wait
from contextlib import contextmanager
from typing import Any

from loky import BrokenProcessPool, get_reusable_executor
from loky.backend import resource_tracker

from vitreus.core.code import code_digest
from vitreus.core.errors import WorkerError
from vitreus.core.own_process import sweep_seldom
from vitreus.core.workers.task import carry_out

_IDLE_SECONDS = 60
"""How long a worker, with all that it has compiled, waits for more work."""


def _begin(parent: int) -> None:
    sweep_seldom()
    _end_with(parent)


def _end_with(parent: int) -> None:
    """Ctrl-C ends a worker without a word, and so does the loss of its parent."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform != "win32":  # Windows never tells of a lost parent, so there a worker ends when it has been idle.
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A worker that is started in this block hears Ctrl-C only once it can end without a traceback."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_tracker_quietly() -> None:
    """After Ctrl-C, loky's tracker frees the workers' locks. It need not warn the user that it has."""
    theirs = os.environ.get("PYTHONWARNINGS")
    os.environ["PYTHONWARNINGS"] = "ignore:resource_tracker"
    try:
        resource_tracker.ensure_running()
    finally:
        del os.environ["PYTHONWARNINGS"]
        os.environ.update({} if theirs is None else {"PYTHONWARNINGS": theirs})


def _with_the_same_code(code: str, work: bytes) -> bytes:
    """A worker loads vitreus from the disk, where it may have been upgraded since this program loaded it."""
    if code != code_digest():
        raise WorkerError(
            "vitreus was upgraded or edited while this program was running, so its workers have other code. "
            "Start the program, or the notebook's kernel, again."
        )
    return carry_out(work)


class LocalPool:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        _start_tracker_quietly()

    def _executor(self) -> Any:
        """The same one from call to call, unless it has been lost."""
        return get_reusable_executor(self._jobs, timeout=_IDLE_SECONDS, initializer=_begin, initargs=(os.getpid(),))

    def size(self) -> int:
        return self._jobs

    def submit(self, work: bytes) -> Any:
        with _ctrl_c_held():
            return self._executor().submit(_with_the_same_code, code_digest(), work)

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
