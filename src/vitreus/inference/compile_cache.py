"""Compiled models, kept on disk. The cache only saves time, so no fault of it may stop a fit or be shown."""

from __future__ import annotations

import os
import threading
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import jax
from jax.experimental.compilation_cache import compilation_cache
from platformdirs import user_cache_path

_lock = threading.Lock()


def cache_folder() -> Path | None:
    """Where compiled models are kept, or None if that is turned off or cannot be written."""
    chosen = os.environ.get("VITREUS_CACHE")
    if chosen == "off":
        return None
    folder = Path(chosen) if chosen else user_cache_path("vitreus", appauthor=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def with_cache(build: Callable[[bool], list[str]]) -> None:
    """Call `build`, which is told if our cache is in use, until it names no function that it could not compile.

    JAX writes an entry in place and never replaces it, so one that a kill or a full disk cut short must be removed.
    A cache that the host program has set up wins, and is left alone.
    """
    with _lock:
        folder = None if jax.config.values["jax_compilation_cache_dir"] else cache_folder()
        if folder is not None:
            with _kept_in(folder):
                for spared in (_unpacks, lambda entry: False):
                    if not (failed := build(True)):
                        return
                    _remove(folder, failed, spared)
        build(False)


def _remove(folder: Path, functions: Iterable[str], spared: Callable[[Path], bool]) -> None:
    """JAX does not say which of a function's entries it could not use."""
    for function in functions:
        for entry in folder.glob(f"jit_{function}-*-cache"):
            with suppress(OSError):
                if not spared(entry):
                    entry.unlink()


def _unpacks(entry: Path) -> bool:
    """Where JAX packs with Zstandard instead, none does, and the sound ones are compiled again when next needed."""
    try:
        zlib.decompress(entry.read_bytes())
    except zlib.error:
        return False
    return True


@contextmanager
def _kept_in(folder: Path) -> Iterator[None]:
    # JAX has no public scoped form of these settings, so they are set and then put back.
    ours = {
        "jax_compilation_cache_dir": str(folder),
        "jax_persistent_cache_min_compile_time_secs": 0.0,
        "jax_raise_persistent_cache_errors": True,
    }
    theirs = {name: jax.config.values[name] for name in ours}
    try:
        _apply(ours)
        yield
    finally:
        _apply(theirs)


def _apply(settings: dict[str, Any]) -> None:
    for name, value in settings.items():
        jax.config.update(name, value)
    compilation_cache.reset_cache()
