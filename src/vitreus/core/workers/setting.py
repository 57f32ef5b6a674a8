"""Where work is to run, and on how many cores."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, Protocol

from vitreus.core.errors import InputError

_MOST_JOBS = 61  # Windows can wait on no more processes.


class Pool(Protocol):
    def size(self) -> int: ...

    def submit(self, work: bytes) -> Any:
        """Have `carry_out` called on this somewhere, and return a ticket."""

    def result(self, ticket: Any) -> bytes: ...

    def cancel(self, tickets: Sequence[Any]) -> None: ...


@dataclass(frozen=True)
class Setting:
    """`jobs` is None unless the user chose it."""

    jobs: int | None = None
    cluster: Pool | None = None
    here: bool = False


_setting: ContextVar[Setting | None] = ContextVar("workers", default=None)


def current() -> Setting:
    return _setting.get() or Setting(checked_jobs(os.environ.get("VITREUS_JOBS") or None, "VITREUS_JOBS"))


def checked_jobs(jobs: object, name: str) -> int | None:
    if jobs is not None and not (str(jobs).isdecimal() and 1 <= int(str(jobs)) <= _MOST_JOBS):
        raise InputError(
            f"{name} must be a whole number from 1 to {_MOST_JOBS}, not {jobs!r}. For more, use a cluster."
        )
    return None if jobs is None else int(str(jobs))


@contextmanager
def using(setting: Setting) -> Iterator[None]:
    token = _setting.set(setting)
    try:
        yield
    finally:
        _setting.reset(token)


@contextmanager
def in_this_process() -> Iterator[None]:
    """Start no worker. Chains still run on threads."""
    with using(replace(current(), here=True)):
        yield


def cores() -> int:
    """How many this process may use. A batch system often grants fewer than the machine has."""
    granted = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return current().jobs or min(granted, _MOST_JOBS)
