"""Compiling with JAX, while leaving a host program's JAX settings as they were."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import jax
import numpy as np
from jax.experimental.compilation_cache import compilation_cache
from platformdirs import user_cache_path

from vitreus.inference.threads import run_on_threads

_SMALL_LOOPS = "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=10000000"
_QUICK_COMPILING: dict[str, Any] = {"xla_cpu_use_fusion_emitters": False} if jax.__version_info__ < (0, 11) else {}
"""Compiles in half the time, and small models run faster. Later versions have no such option."""
_POINTS = 32
_cache_lock = threading.Lock()


def _speed_up_old_jax() -> None:
    """Have JAX before 0.12 compile a sampler's loop as one piece, which is three times faster.

    There is no scoped form of this flag, and XLA reads it once, when it starts.
    """
    flags = os.environ.get("XLA_FLAGS", "")
    if jax.__version_info__ < (0, 12) and "xla_backend_extra_options" not in flags:
        os.environ["XLA_FLAGS"] = f"{flags} {_SMALL_LOOPS}".strip()


_speed_up_old_jax()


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


class Signature(NamedTuple):
    """The structure, shapes and types of a model's data: all that its compiled program depends on."""

    structure: Any
    leaves: tuple[Any, ...]

    @classmethod
    def of(cls, data: Any) -> Signature:
        leaves, structure = jax.tree.flatten(data)
        return cls(structure, tuple((np.shape(leaf), np.result_type(leaf)) for leaf in leaves))

    def stand_in(self) -> Any:
        with jax.enable_x64(True):
            return jax.tree.unflatten(self.structure, [jax.ShapeDtypeStruct(*leaf) for leaf in self.leaves])


def on_device(data: Any) -> Any:
    """The data as JAX holds them, so that they are not copied at each call."""
    with jax.enable_x64(True):
        return jax.device_put(data)


def compile_all(*calls: tuple[Any, ...]) -> list[Callable[..., Any]]:
    """Compile each function for the arguments that follow it. Threads do it, so that Ctrl-C is heard."""
    tracing = threading.Lock()

    def build(call: tuple[Any, ...], _: object) -> Any:
        with jax.enable_x64(True):
            with tracing:
                lowered = jax.jit(call[0]).lower(*call[1:])
            return lowered.compile(_QUICK_COMPILING)

    with _persistent_cache():
        return run_on_threads([partial(build, call) for call in calls])


def looped(function: Callable[[Any, Any], Any], size: int, data: Any) -> tuple[Any, ...]:
    """For `compile_all`: a function of a point and data, made to take many points in one call, through `at_each`.

    A small model costs far less to work out than to call.
    """

    def many(points: Any, count: Any, data: Any) -> Any:
        def one(index: Any, found: Any) -> Any:
            return jax.tree.map(lambda each, own: each.at[index].set(own), found, function(points[index], data))

        shapes = jax.eval_shape(function, points[0], data)
        return jax.lax.fori_loop(0, count, one, jax.tree.map(lambda x: jax.numpy.zeros((_POINTS, *x.shape)), shapes))

    return many, np.zeros((_POINTS, size)), np.int64(0), data


def at_each(program: Callable[..., Any], points: Any, data: Any) -> Any:
    """What a `looped` function gives at each of the points, stacked."""
    parts = []
    with jax.enable_x64(True):
        for start in range(0, len(points), _POINTS):
            some, padded = points[start : start + _POINTS], np.zeros((_POINTS, points.shape[1]))
            padded[: len(some)] = some
            parts.append([np.asarray(each)[: len(some)] for each in program(padded, np.int64(len(some)), data)])
    return parts[0] if len(parts) == 1 else [np.concatenate(each) for each in zip(*parts, strict=True)]


@contextmanager
def _persistent_cache() -> Iterator[None]:
    """Keep what is compiled inside this block on disk. A cache that the user has set up wins."""
    with _cache_lock:
        folder = None if jax.config.values["jax_compilation_cache_dir"] else cache_folder()
        if folder is None:
            yield
            return
        # JAX has no public scoped form of these settings, so they are set and then put back.
        ours = {"jax_compilation_cache_dir": str(folder), "jax_persistent_cache_min_compile_time_secs": 0.0}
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
