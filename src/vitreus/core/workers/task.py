"""What a worker does with one piece of work, on this computer or on a cluster."""

from __future__ import annotations

import os

from vitreus.core.workers.blas import one_blas_thread
from vitreus.core.workers.progress import silence
from vitreus.core.workers.setting import Setting, using


def carry_out(work: bytes) -> bytes:
    """An error travels as a value, so that it arrives as it was raised."""
    import cloudpickle

    silence()
    one_blas_thread()  # For good, since other tasks may be running on other threads.
    try:
        function, jobs = cloudpickle.loads(work)
        with using(Setting(jobs, here=True)):
            return bytes(cloudpickle.dumps((function(), None)))
    except Exception as error:
        if os.environ.get("VITREUS_DEBUG"):
            raise
        return bytes(cloudpickle.dumps((None, error)))
