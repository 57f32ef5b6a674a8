"""The shared sampler: chains of NUTS on threads, each learning its own metric.

NumPyro's `MCMC.run` is not used, because it compiles again on each call and cannot be interrupted.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import jax
import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.streams import stream
from vitreus.core.workers.blas import one_blas_thread
from vitreus.core.workers.progress import progress
from vitreus.inference import metric
from vitreus.inference.kernel import BATCH, Kernel, Stage, State, kernel_of, state_at
from vitreus.inference.modes import find_mode
from vitreus.inference.posterior import Layout, Model, Posterior, Sampling
from vitreus.inference.runtime import Signature, on_device, our_settings
from vitreus.inference.threads import run_on_threads

_BATCH_SECONDS = 0.2  # How long a call should last, so that Ctrl-C and the progress bar are prompt.
_START_SPREAD = 1.5  # In posterior SDs. Chains that start far apart let R-hat show whether they have mixed.


def sample(
    model: Model,
    data: Any,
    sampling: Sampling,
    *,
    label: str,
    start: Mapping[str, Any] | None = None,
    workers: int | None = None,
) -> Posterior:
    """Sample the posterior around the mode nearest the start. The draws depend on the seed, never on `workers`."""
    return next(ever_longer(model, data, sampling, label=label, start=start, workers=workers))


def ever_longer(
    model: Model,
    data: Any,
    sampling: Sampling,
    *,
    label: str,
    start: Mapping[str, Any] | None = None,
    workers: int | None = None,
) -> Iterator[Posterior]:
    """The posterior at `draws`, and then at twice as many each time it is asked for, up to `most_draws`.

    The chains carry on where they stopped, so each posterior is the one that asking for its draws would have given.
    """
    with progress(label, sampling.chains * (sampling.warmup + sampling.draws)) as advance, one_blas_thread():
        mode = find_mode(model, data, start or model.start(data)).free
        layout, given = Layout.of(mode), on_device(data)
        kernel, point = kernel_of(model, layout, Signature.of(data)), layout.flat(mode)
        root = metric.from_hessian(point, partial(kernel.gradient, data=given), 0.1 * metric.identity(len(point)))
        chains = [_Chain(kernel, given, stream(sampling.seed, "chain", chain)) for chain in range(sampling.chains)]
        runs = run_on_threads([partial(chain.begin, point, root, sampling, advance) for chain in chains], workers)
    record = [np.stack(each) for each in zip(*runs, strict=True)]
    while True:
        points, diverging, steps = record
        yield Posterior(model.values(layout.named(points), data), diverging, steps)
        if (more := min(points.shape[1], sampling.most_draws - points.shape[1])) <= 0:
            return
        with progress(f"{label}, for longer", sampling.chains * more) as advance, one_blas_thread():
            runs = run_on_threads([partial(chain.draw, more, advance) for chain in chains], workers)
        record = [np.concatenate([old, np.stack(new)], axis=1) for old, *new in zip(record, *runs, strict=True)]


def _near(mode: Floats, root: Floats, kernel: Kernel, data: Any, rng: np.random.Generator) -> Floats:
    """A random start, drawn in toward the mode until it is about as probable as it would be in a normal posterior."""
    shift = _START_SPREAD * metric.times(root, rng.standard_normal(len(mode)))
    points = mode + np.r_[0.7 ** np.arange(15), 0][:, None] * shift
    potentials, _ = kernel.potential(points, data)
    start: Floats = points[np.argmax(potentials - potentials[-1] < _START_SPREAD**2 * (len(mode) + 10))]
    return start


class _Chain:
    """One chain, which keeps its place between calls."""

    def __init__(self, kernel: Kernel, data: Any, rng: np.random.Generator) -> None:
        self._kernel, self._data, self._rng = kernel, data, rng

    def begin(
        self, mode: Floats, root: Floats, sampling: Sampling, report: Callable[[int], None], stop: threading.Event
    ) -> list[Any]:
        """Warm up, and take the first draws."""
        point, log_step, done = _near(mode, root, self._kernel, self._data, self._rng), np.log(0.25), 0
        for length in metric.windows(sampling.warmup):
            self._enter(point, root, log_step, sampling.target_accept, tuning=True)
            points, slopes, *_ = self._advance(length, report, stop)
            point, log_step, done = points[-1], float(self._state.averaging[1]), done + length
            if done < sampling.warmup:
                slopes = slopes / root if root.ndim == 1 else np.linalg.solve(root.T, slopes.T).T
                root = metric.learn(points, slopes, partial(self._kernel.gradient, data=self._data), root)
        self._enter(point, root, log_step, sampling.target_accept, tuning=False)
        return self.draw(sampling.draws, report, stop)

    def draw(self, count: int, report: Callable[[int], None], stop: threading.Event) -> list[Any]:
        """The next draws' points, whether each diverged, and how many steps it took."""
        points, _, *record = self._advance(count, report, stop)
        return [points, *record]

    def _enter(self, point: Floats, root: Floats, log_step: float, target_accept: float, *, tuning: bool) -> None:
        [potential], [slope] = self._kernel.potential(point[None], self._data)
        key = self._rng.integers(2**32, size=2, dtype=np.uint32)
        self._stage = Stage(point, root, key, np.float64(target_accept), np.bool_(tuning))
        self._state: State = state_at(potential, metric.times(root.T, slope), log_step)

    def _advance(self, remaining: int, report: Callable[[int], None], stop: threading.Event) -> list[Any]:
        kept, count = [], 8
        while remaining:
            if stop.is_set():
                raise InterruptedError
            count, began = min(count, remaining), time.perf_counter()
            with our_settings():
                moved = self._kernel.advance(self._data, self._stage, self._state, np.int64(count))
            self._state, batch = jax.block_until_ready(moved)
            pace = _BATCH_SECONDS / max(time.perf_counter() - began, 1e-6)
            kept.append([np.asarray(column)[:count].copy() for column in batch])
            report(count)
            remaining -= count
            count = int(np.clip(count * min(pace, 8), 1, BATCH))
        moves, *record = (np.concatenate(parts) for parts in zip(*kept, strict=True))
        return [self._stage.centre + metric.times(self._stage.root, moves), *record]
