"""Workers of a Dask cluster that someone has started. The scheduler runs a lost worker's tasks again elsewhere."""

from __future__ import annotations

import importlib.util
import logging
import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, contextmanager
from typing import Any

from vitreus.core.code import LIBRARIES
from vitreus.core.errors import InputError, WorkerError

_CONNECT_SECONDS = 10
_NO_WORKER_SECONDS = 300
"""Long enough for a batch system to start one."""
_FIX = "Install the same versions on every machine, as from one constraints.txt, and start the cluster again."


def _functions_for_workers() -> tuple[Callable[[], dict[str, str]], Callable[[dict[str, str], bytes], Any]]:
    """Nested functions are sent whole, not by name, so they run even where vitreus is missing or another version."""
    names = ("vitreus", *LIBRARIES)

    def versions() -> dict[str, str]:
        import importlib.metadata

        found = {}
        for name in names:
            try:
                found[name] = importlib.metadata.version(name)
            except importlib.metadata.PackageNotFoundError:
                found[name] = "missing"
        try:
            from vitreus.core.code import code_digest

            # Two checkouts can share a version's number. A worker keeps the digest of the code that it first loaded.
            found["vitreus code"] = code_digest()[:12]
        except ImportError:
            found["vitreus code"] = "unknown"
        return found

    def guarded(wanted: dict[str, str], work: bytes) -> Any:
        # Asked at each task, since workers may join at any time.
        if (found := versions()) != wanted:
            return found
        from vitreus.core.workers.task import carry_out

        return carry_out(work)

    return versions, guarded


_versions, _guarded = _functions_for_workers()


def _require_same(who: str, ours: dict[str, str], theirs: dict[str, str]) -> None:
    if differing := [f"{name} {theirs[name]} (here {ours[name]})" for name in ours if theirs[name] != ours[name]]:
        raise InputError(f"{who} has {', '.join(differing)}, so its numbers could differ. {_FIX}")


def _basics(report: dict[str, Any]) -> dict[str, str]:
    packages = report["packages"]
    python = ".".join(str(packages["python"]).split(".")[:2])
    return {"Python": python} | {name: str(packages.get(name)) for name in ("dask", "distributed")}


class ClusterPool:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address, self._ours = client, address, _versions()
        self._size, self._asked = 0, -1e9

    def check_versions(self) -> None:
        reports = self._client.get_versions()
        ours = _basics(reports["client"])
        _require_same("The scheduler", ours, _basics(reports["scheduler"]))
        for name, report in reports["workers"].items():
            _require_same(f"The worker {name}", ours, _basics(report))
        for name, found in self._client.run(_versions, on_error="ignore").items():
            _require_same(f"The worker {name}", self._ours, found)

    def _threads(self) -> int:
        if time.monotonic() > self._asked + 2:
            with self._explained():
                self._size, self._asked = sum(self._client.nthreads().values()), time.monotonic()
        return self._size

    def size(self) -> int:
        return max(self._threads(), 1)

    def submit(self, work: bytes) -> Any:
        with self._explained(), warnings.catch_warnings():
            # Dask would have us scatter large data, but those would die with a worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(_guarded, self._ours, work, pure=False)

    def result(self, ticket: Any) -> bytes:
        staffed = time.monotonic()
        while True:
            with self._explained():
                try:
                    found = ticket.result(timeout=1)
                    break
                except TimeoutError:
                    staffed = time.monotonic() if self._threads() else staffed
            if time.monotonic() > staffed + _NO_WORKER_SECONDS:
                raise WorkerError(
                    f"The scheduler at {self._address} has had no worker for {_NO_WORKER_SECONDS} seconds. "
                    f"Start some with: dask worker {self._address} --nthreads 1"
                )
        if isinstance(found, dict):
            _require_same("A worker that joined the cluster", self._ours, found)
        return bytes(found)

    def cancel(self, tickets: Sequence[Any]) -> None:
        for ticket in tickets:
            ticket.release()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from distributed import KilledWorker
        from distributed.client import ClosedClientError

        try:
            yield
        except KilledWorker as error:
            raise WorkerError(
                "One task killed several workers in turn, most likely for want of memory. Give each worker more."
            ) from error
        except (CancelledError, ClosedClientError, OSError) as error:
            raise WorkerError(
                f"The scheduler at {self._address} was lost. Start it again and rerun: finished sections are kept."
            ) from error


def _client_of(address: str) -> Any:
    """Dask's own timeout does not cover a port that takes the call and then says nothing, as its dashboard does."""
    from distributed import Client
    from distributed.versions import VersionMismatchWarning

    answer: Future[Any] = Future()

    def call() -> None:
        try:
            answer.set_result(Client(str(address), timeout=_CONNECT_SECONDS, set_as_default=False))
        except Exception as error:
            answer.set_exception(error)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", VersionMismatchWarning)  # Those that matter are refused afterwards.
            threading.Thread(target=call, daemon=True).start()
            return answer.result(_CONNECT_SECONDS + 2)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}'. Check that it is running and that no firewall is in the way, "
            "and give the address that it printed after 'Scheduler at', such as tcp://10.0.0.5:8786."
        ) from error


@contextmanager
def connected(address: str) -> Iterator[ClusterPool]:
    if importlib.util.find_spec("distributed") is None:
        raise InputError(
            "A scheduler needs Dask. Install vitreus with its extra `cluster`, or: pip install distributed"
        )
    with ExitStack() as stack:
        client = _client_of(address)
        # Dask logs a traceback for each fault that we explain in a sentence.
        log = logging.getLogger("distributed.client")
        stack.callback(log.setLevel, log.level)
        log.setLevel(log.level if os.environ.get("VITREUS_DEBUG") else logging.CRITICAL)
        stack.callback(client.close)
        pool = ClusterPool(client, address)
        pool.check_versions()
        if not client.nthreads():
            logging.getLogger("vitreus").warning("The scheduler at %s has no worker yet. Waiting for one.", address)
        yield pool
