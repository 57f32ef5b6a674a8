"""Make each deliberate error of `mutations.toml` in a copy of the source, and see whether its tests fail.

python tools/try_mutations.py                  all of them
python tools/try_mutations.py survey/ Kish     those with any of these words in their file or description
"""

import argparse
import multiprocessing
import os
import shutil
import sys
import tempfile
import tomllib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).resolve().parents[1]
LIST = ROOT / "tools/mutations.toml"
LIBRARIES = ["__main__", "pandas", "scipy.stats", "statsmodels.api", "matplotlib.figure", "xarray", "jax"]


class Mutation(NamedTuple):
    """`file` is within src/vitreus, and `tests` are pytest's node ids."""

    what: str
    file: str
    old: str
    new: str
    tests: list[str]

    def applied_to(self, source: str) -> str:
        if (count := source.count(self.old)) != 1:
            raise ValueError(f"{self.file} has {self.old!r} {count} times. Bring its entry in {LIST.name} up to date.")
        return source.replace(self.old, self.new)


def read_mutations(path: Path = LIST) -> list[Mutation]:
    return [Mutation(**entry) for entry in tomllib.loads(path.read_text("utf-8"))["mutation"]]


class _Failures(list[str]):
    def pytest_exception_interact(self, node: pytest.Item, call: pytest.CallInfo[None]) -> None:
        self.append(f"{node.nodeid} ({call.excinfo.typename})")


def _test(source: Path, tests: list[str]) -> tuple[int, list[str]]:
    os.chdir(ROOT)
    os.environ.update(PYTHONPATH=str(source), VITREUS_JOBS="1")
    sys.path.insert(0, str(source))
    sys.dont_write_bytecode = True  # Or one error's bytecode could outlive it.
    failures = _Failures()
    with Path(os.devnull).open("w") as sys.stdout:
        status = pytest.main(["-x", "--tb=no", "-p", "no:cacheprovider", *tests], [failures])
    return int(status), list(failures)


def first_failure(source: Path, tests: list[str]) -> str | None:
    """Each run has a new process. Where it can, that starts with the libraries loaded, but never vitreus."""
    forking = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if forking else "spawn")
    if forking:
        context.set_forkserver_preload(LIBRARIES)
    with ProcessPoolExecutor(1, context) as process:
        status, failures = process.submit(_test, source, tests).result()
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED):
        raise SystemExit(f"pytest could not run {' '.join(failures or tests)}.")
    return failures[0] if failures else None


def survivors_of(mutations: list[Mutation], source: Path) -> list[Mutation]:
    shutil.copytree(ROOT / "src/vitreus", source / "vitreus")
    if failure := first_failure(source, sorted({test for mutation in mutations for test in mutation.tests})):
        raise SystemExit(f"{failure} fails with no error made, so it can show nothing.")
    survivors = []
    for mutation in mutations:
        sound, copy = ROOT / "src/vitreus" / mutation.file, source / "vitreus" / mutation.file
        copy.write_text(mutation.applied_to(sound.read_text("utf-8")), "utf-8")
        failure = first_failure(source, mutation.tests)
        shutil.copy2(sound, copy)
        print(f"{mutation.file}: {mutation.what}\n    {f'caught by {failure}' if failure else 'SURVIVED'}", flush=True)
        survivors += [] if failure else [mutation]
    return survivors


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("words", nargs="*", default=[""])
    parser.add_argument("--list", type=Path, default=LIST, help="another list of errors")
    given = parser.parse_args()
    mutations = [
        own for own in read_mutations(given.list) if any(word in f"{own.file} {own.what}" for word in given.words)
    ]
    if not mutations:
        parser.error("no error in the list has any of those words")
    with tempfile.TemporaryDirectory() as scratch:
        survivors = survivors_of(mutations, Path(scratch))
    print(f"{len(mutations) - len(survivors)} caught, {len(survivors)} survived")
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main())
