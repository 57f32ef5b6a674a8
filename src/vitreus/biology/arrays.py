"""What lets one equation serve both NumPy and JAX."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Array: TypeAlias = Any
"""A NumPy array, a JAX array or a plain number."""


def namespace(*arrays: Array) -> Any:
    """`jax.numpy` if any argument is a JAX array, otherwise `numpy`. Never imports JAX."""
    for array in arrays:
        if hasattr(array, "__array_namespace__") and (module := array.__array_namespace__()) is not np:
            return module
    return np
