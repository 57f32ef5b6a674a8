"""Timing a piece of work in a process of its own. Peak memory is read the POSIX way."""

import os
import subprocess
import sys
import time
from pathlib import Path

PROGRAM = "from vitreus.cli import main; main()"


def shown(seconds: float) -> str:
    return f"{seconds:.{0 if seconds >= 10 else 1 if seconds >= 1 else 2}f} s"


def in_a_process(label: str, arguments: list[str], folder: Path, status: int = 0) -> tuple[float, float, str]:
    """Python's seconds, its peak megabytes, and what it printed."""
    environment = os.environ | {"VITREUS_CACHE": str(folder / "cache"), "PYTHONPATH": str(Path(__file__).parent)}
    log = folder / "output.txt"
    with log.open("w") as output:
        began = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments], cwd=folder, env=environment, stdout=output, stderr=output
        )
        _, ended, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
    if os.waitstatus_to_exitcode(ended) != status:
        raise SystemExit(f"{label} failed:\n{log.read_text()[-2000:]}")
    return seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), log.read_text()


def _row(label: str, seconds: float, megabytes: float) -> None:
    print(f"| {label} | {shown(seconds)} | {megabytes:,.0f} MB |", flush=True)


def command(label: str, words: str, folder: Path, *, status: int = 0, cap: int | None = None) -> None:
    """A whole `vitreus` command, start-up included. `cap` limits its address space, in bytes."""
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({cap}, {cap})); " if cap else ""
    _row(label, *in_a_process(label, ["-c", limit + PROGRAM, *words.split()], folder, status)[:2])


def call(label: str, setup: str, work: str, folder: Path) -> None:
    """One Python call, after its imports and `setup`."""
    code = (
        f"import time, vitreus, data\n{setup}\nbegan = time.perf_counter()\n{work}\nprint(time.perf_counter() - began)"
    )
    _, megabytes, printed = in_a_process(label, ["-W", "ignore", "-c", code], folder)
    _row(label, float(printed.split()[-1]), megabytes)
