"""Deciding where work runs, and gathering it in order.

A piece of work is a function and its argument, sent whole, so a worker needs no file. It must draw its random numbers
from `streams`, by its own key. Then it gives the same numbers wherever it runs, and however often.
"""

from __future__ import annotations

import statistics
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

from vitreus.core.errors import InputError
from vitreus.core.shown_units import asked_system, call_in
from vitreus.core.workers.progress import progress
from vitreus.core.workers.setting import Pool, Setting, checked_jobs, cores, current, using

T = TypeVar("T")
Item = TypeVar("Item")
Each = TypeVar("Each", covariant=True)

_WORTH_STARTING = 12.0
"""Seconds of work still to do. Below this, local workers would spend more in loading libraries than they saved."""
_MOST_IN_A_TASK = 50


class Indexed(Protocol[Each]):
    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> Each: ...


@contextmanager
def workers(jobs: int | None = None, scheduler: str | None = None) -> Iterator[None]:
    """Choose where the analyses inside a `with` block run. The numbers are the same wherever that is.

    Parameters
    ----------
    jobs
        How many of this computer's cores to use. Without it, all, once there is enough work to be worth it.
    scheduler
        The address of a Dask scheduler, such as tcp://10.0.0.5:8786, whose workers are to do the work.
    """
    if jobs is not None and scheduler is not None:
        raise InputError("Give `jobs` for this computer or `scheduler` for a cluster, not both.")
    with ExitStack() as stack:
        setting = current() if jobs is None else Setting(checked_jobs(jobs, "jobs"))
        if scheduler is not None:
            from vitreus.core.workers.cluster import connected

            setting = Setting(cluster=stack.enter_context(connected(scheduler)))
        stack.enter_context(using(setting))
        yield


@dataclass(frozen=True)
class Sent(Generic[T]):
    """Work that is on its way to giving a `T`."""

    ticket: Any


@dataclass
class Pace:
    """Times like pieces of work as they are done here, and sends the rest away once that would pay."""

    seconds: list[float] = field(default_factory=list)
    pool: Pool | None = None
    unfinished: list[Any] = field(default_factory=list)

    def run(self, function: Callable[[], T]) -> T:
        began = time.perf_counter()
        found = function()
        # The first may include compiling, and a few more tell all that is needed.
        self.seconds = [*self.seconds[-8:], time.perf_counter() - began]
        return found

    def should_send(self, waiting: int) -> bool:
        setting = current()
        if self.pool is None and not setting.here:
            slow = len(self.seconds) > 1 and statistics.median_low(self.seconds) * waiting > _WORTH_STARTING
            if setting.cluster is not None:
                self.pool = setting.cluster
            elif waiting > 1 and (setting.jobs or slow) and cores() > 1:
                from vitreus.core.workers.local import LocalPool

                self.pool = LocalPool(cores())
        return self.pool is not None

    def send(self, function: Callable[[], T]) -> Sent[T]:
        import cloudpickle

        assert self.pool is not None
        ticket = self.pool.submit(cloudpickle.dumps((partial(call_in, asked_system(), function), current().jobs)))
        self.unfinished.append(ticket)
        return Sent(ticket)

    def collect(self, sent: Sent[T]) -> T:
        import cloudpickle

        assert self.pool is not None
        found: T
        found, error = cloudpickle.loads(self.pool.result(sent.ticket))
        self.unfinished.remove(sent.ticket)
        if error is not None:
            raise error
        return found

    def close(self) -> None:
        """Give up whatever has not been collected."""
        if self.pool is not None and self.unfinished:
            self.pool.cancel(self.unfinished)


def _all_of(function: Callable[[Item], T], items: Sequence[Item]) -> list[T]:
    return [function(item) for item in items]


def each(label: str, function: Callable[[Item], T], items: Indexed[Item], *, portable: bool = True) -> Iterator[T]:
    """`map`, with a progress bar, and on workers where that pays. Items are taken only as they are needed.

    Work that is not `portable`, such as a user's own function, stays in this process.
    """
    pace, done = Pace(), 0
    waiting: deque[Sent[list[T]]] = deque()
    with ExitStack() as stack:
        advance = stack.enter_context(progress(label, len(items))) if len(items) > 1 else lambda steps: None
        stack.callback(pace.close)
        while done < len(items) and not (portable and pace.should_send(len(items) - done)):
            yield pace.run(partial(function, items[done]))
            done += 1
            advance(1)
        while pace.pool is not None and (waiting or done < len(items)):
            # Enough are out to keep every worker busy, and few enough that their results fit in memory.
            size = pace.pool.size()
            count = max(1, min(len(items) // (16 * size), _MOST_IN_A_TASK))
            while done < len(items) and len(waiting) < 4 * size:
                some = [items[index] for index in range(done, min(done + count, len(items)))]
                waiting.append(pace.send(partial(_all_of, function, some)))
                done += len(some)
            found = pace.collect(waiting.popleft())
            yield from found
            advance(len(found))
