"""Run compiled work on threads, so that the main thread stays free to hear Ctrl-C."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

from vitreus.core.workers import cores

T = TypeVar("T")


def run_on_threads(jobs: Sequence[Callable[[threading.Event], T]], workers: int | None = None) -> list[T]:
    """The jobs' results, in order. Each job is given an event, and should return once it is set."""
    stop = threading.Event()
    pool = ThreadPoolExecutor(workers or cores())
    try:
        futures = [pool.submit(job, stop) for job in jobs]
        waiting = set(futures)
        while waiting:
            # Windows cannot interrupt a wait that has no timeout.
            finished, waiting = wait(waiting, timeout=0.1, return_when=FIRST_EXCEPTION)
            for future in finished:
                future.result()
        return [future.result() for future in futures]
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)
