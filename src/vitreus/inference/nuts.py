"""The shared sampler: chains of NUTS on threads, each learning its own metric.

NumPyro's `MCMC.run` is not used, because it compiles again on each call and cannot be interrupted.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import jax
import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.blas import one_blas_thread
from vitreus.core.progress import progress
from vitreus.core.streams import stream
from vitreus.inference import metric
from vitreus.inference.kernel import BATCH, Kernel, Stage, State, kernel_of, state_at
from vitreus.inference.modes import climb
from vitreus.inference.posterior import Layout, Model, Posterior, Sampling
from vitreus.inference.runtime import Signature, on_device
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
    """Sample the posterior around the peak nearest the start. The draws depend on the seed, never on `workers`."""
    with progress(label, sampling.chains * (sampling.warmup + sampling.draws)) as advance, one_blas_thread():
        peak = climb(model, data, start or model.start(data)).free
        layout, given = Layout.of(peak), on_device(data)
        kernel, point = kernel_of(model, layout, Signature.of(data)), layout.flat(peak)
        root = metric.from_hessian(point, partial(kernel.gradient, data=given), 0.1 * metric.identity(len(point)))
        jobs = [
            partial(_run_chain, kernel, given, point, root, stream(sampling.seed, "chain", chain), sampling, advance)
            for chain in range(sampling.chains)
        ]
        points, diverging, steps = (np.stack(each) for each in zip(*run_on_threads(jobs, workers), strict=True))
    return Posterior(model.values(layout.named(points), data), diverging, steps)


def _near(peak: Floats, root: Floats, kernel: Kernel, data: Any, rng: np.random.Generator) -> Floats:
    """A random start, drawn in toward the peak until it is about as probable as it would be in a normal posterior."""
    shift = _START_SPREAD * metric.times(root, rng.standard_normal(len(peak)))
    points = peak + np.r_[0.7 ** np.arange(15), 0][:, None] * shift
    potentials, _ = kernel.potential(points, data)
    start: Floats = points[np.argmax(potentials - potentials[-1] < _START_SPREAD**2 * (len(peak) + 10))]
    return start


def _run_chain(
    kernel: Kernel,
    data: Any,
    peak: Floats,
    root: Floats,
    rng: np.random.Generator,
    sampling: Sampling,
    report: Callable[[int], None],
    stop: threading.Event,
) -> Any:
    def run(stage: Stage, state: State, remaining: int) -> tuple[State, list[Any]]:
        kept, count = [], 8
        while remaining:
            if stop.is_set():
                raise InterruptedError
            count, began = min(count, remaining), time.perf_counter()
            state, batch = jax.block_until_ready(kernel.advance(data, stage, state, np.int64(count)))
            pace = _BATCH_SECONDS / max(time.perf_counter() - began, 1e-6)
            kept.append([np.asarray(column)[:count].copy() for column in batch])
            report(count)
            remaining -= count
            count = int(np.clip(count * min(pace, 8), 1, BATCH))
        return state, [np.concatenate(parts) for parts in zip(*kept, strict=True)]

    point, log_step, done = _near(peak, root, kernel, data, rng), np.log(0.25), 0
    for length in (*metric.windows(sampling.warmup), sampling.draws):
        [potential], [slope] = kernel.potential(point[None], data)
        key, tuning = rng.integers(2**32, size=2, dtype=np.uint32), np.bool_(done < sampling.warmup)
        stage = Stage(point, root, key, np.float64(sampling.target_accept), tuning)
        with jax.enable_x64(True):
            state, (moves, slopes, *record) = run(
                stage, state_at(potential, metric.times(root.T, slope), log_step), length
            )
        points = point + metric.times(root, moves)
        point, log_step, done = points[-1], float(state.averaging[1]), done + length
        if done < sampling.warmup:
            slopes = slopes / root if root.ndim == 1 else np.linalg.solve(root.T, slopes.T).T
            root = metric.learn(points, slopes, partial(kernel.gradient, data=data), root)
    return points, *record
