"""Compiling with JAX, while leaving a host program's JAX settings as they were."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from functools import cache, partial
from typing import Any, NamedTuple

import jax
import numpy as np

from vitreus.inference.compile_cache import with_cache
from vitreus.inference.threads import run_on_threads

_SMALL_LOOPS = "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=10000000"
_QUICK_COMPILING: dict[str, Any] = {"xla_cpu_use_fusion_emitters": False} if jax.__version_info__ < (0, 11) else {}
"""Compiles in half the time, and small models run faster. Later versions have no such option."""
_POINTS = 32
_SETTINGS: dict[str, Any] = {
    "enable_x64": True,
    "threefry_partitionable": True,  # The other way gives other draws from the same key.
    "numpy_rank_promotion": "allow",
    "numpy_dtype_promotion": "standard",
    "default_matmul_precision": None,
    "disable_jit": False,
    "no_tracing": False,
    "debug_nans": False,  # A sampler and an optimiser both step into the impossible, and then step back.
    "debug_infs": False,
    "debug_key_reuse": False,
    "check_tracer_leaks": False,
}
_TRANSFERS = ("host_to_device", "device_to_device", "device_to_host")


def _speed_up_old_jax() -> None:
    """Have JAX before 0.12 compile a sampler's loop as one piece, which is three times faster.

    There is no scoped form of this flag, and XLA reads it once, when it starts.
    """
    flags = os.environ.get("XLA_FLAGS", "")
    if jax.__version_info__ < (0, 12) and "xla_backend_extra_options" not in flags:
        os.environ["XLA_FLAGS"] = f"{flags} {_SMALL_LOOPS}".strip()


_speed_up_old_jax()


@contextmanager
def our_settings() -> Iterator[None]:
    """JAX as our models need it, on this thread alone, whatever the host program has chosen."""
    with ExitStack() as stack:
        for name, value in _SETTINGS.items():
            # Only those that differ are entered, since a small model is called many thousands of times.
            if getattr(jax.config, f"jax_{name}", value) != value:
                stack.enter_context(getattr(jax, name)(value))
        if any(getattr(jax.config, f"jax_transfer_guard_{way}", None) for way in _TRANSFERS):
            stack.enter_context(jax.transfer_guard("allow"))
        stack.enter_context(jax.default_device(_processor()))
        yield


@cache
def _processor() -> Any:
    """Where a host has a graphics card, JAX would choose that, and its sums are not the same from run to run."""
    try:
        return jax.local_devices(backend="cpu")[0]
    except RuntimeError:  # The host has ruled it out.
        return None


class Signature(NamedTuple):
    """The structure, shapes and types of a model's data: all that its compiled program depends on."""

    structure: Any
    leaves: tuple[Any, ...]

    @classmethod
    def of(cls, data: Any) -> Signature:
        leaves, structure = jax.tree.flatten(data)
        return cls(structure, tuple((np.shape(leaf), np.result_type(leaf)) for leaf in leaves))

    def stand_in(self) -> Any:
        with our_settings():
            return jax.tree.unflatten(self.structure, [jax.ShapeDtypeStruct(*leaf) for leaf in self.leaves])


def on_device(data: Any) -> Any:
    """The data as JAX holds them, so that they are not copied at each call."""
    with our_settings():
        return jax.device_put(data)


def compile_all(*calls: tuple[Any, ...]) -> list[Callable[..., Any]]:
    """Compile each function for the arguments that follow it. Threads do it, so that Ctrl-C is heard."""
    tracing = threading.Lock()
    lowered: dict[int, Any] = {}
    programs: dict[int, Any] = dict.fromkeys(range(len(calls)))

    def build(index: int, cached: bool, _: object) -> None:
        function, *arguments = calls[index]
        with our_settings():
            with tracing:
                lowered[index] = lowered.get(index) or jax.jit(function).lower(*arguments)
            # A fault of the cache may be of any kind. One of our own is raised by the last try, which has no cache.
            with suppress(Exception) if cached else nullcontext():
                programs[index] = lowered[index].compile(_QUICK_COMPILING)

    def build_the_rest(cached: bool) -> list[str]:
        """Returns the names of those that failed."""
        run_on_threads([partial(build, index, cached) for index, program in programs.items() if program is None])
        return [calls[index][0].__name__ for index, program in programs.items() if program is None]

    with_cache(build_the_rest)
    return list(programs.values())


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
    with our_settings():
        for start in range(0, len(points), _POINTS):
            some, padded = points[start : start + _POINTS], np.zeros((_POINTS, points.shape[1]))
            padded[: len(some)] = some
            parts.append([np.asarray(each)[: len(some)] for each in program(padded, np.int64(len(some)), data)])
    return parts[0] if len(parts) == 1 else [np.concatenate(each) for each in zip(*parts, strict=True)]
