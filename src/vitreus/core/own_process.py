"""Time saved in the processes that are ours alone. A host program's is left as it was."""

from __future__ import annotations

import atexit
import gc
import sys
from typing import Any


def sweep_seldom() -> None:
    """The libraries make many lasting objects. Sweeping them often costs a second, and on the way out another."""
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)


def do_without_dask() -> None:
    """Have it seem not to be installed, or xarray takes a second to load it, and finds no array of its kind."""
    modules: dict[str, Any] = sys.modules
    for name in ("dask", "distributed"):
        modules.setdefault(name, None)
