"""Progress bars: on stderr, and only when it is a terminal."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

T = TypeVar("T")
watchers: list[Callable[[str, float], None]] = []
"""A front end with no terminal adds a function here, and is told each task's label and the share done."""
_showing: list[Any] = []


def silence() -> None:
    """For a worker, which may share its parent's terminal."""
    watchers[:] = [lambda label, share: None]


@contextmanager
def progress(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yield a function that any thread may call with the number of steps just finished. Bars may be nested."""
    if watchers:
        yield _watched(label, total)
        return
    if sys.stderr is None or not sys.stderr.isatty():
        yield lambda steps: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress, SpinnerColumn

    with ExitStack() as stack:
        if not _showing:
            columns = (SpinnerColumn("line"), *Progress.get_default_columns())
            _showing.append(stack.enter_context(Progress(*columns, console=Console(stderr=True), transient=True)))
            stack.callback(_showing.clear)
        bars = _showing[0]
        task = bars.add_task(escape(label), total=total)
        stack.callback(bars.remove_task, task)
        yield lambda steps: bars.advance(task, steps)


def _watched(label: str, total: int) -> Callable[[int], None]:
    done, lock = 0, threading.Lock()

    def advance(steps: int) -> None:
        nonlocal done
        with lock:
            done += steps
            for watcher in watchers:
                watcher(label, done / max(total, 1))

    advance(0)
    return advance


def each_of(label: str, items: Sequence[T]) -> Iterator[T]:
    """The items, with a bar that advances as each is finished. For work in which each step needs the one before."""
    with progress(label, len(items)) as advance:
        for item in items:
            yield item
            advance(1)
