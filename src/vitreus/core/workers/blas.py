"""Keeping linear algebra to one thread."""

from __future__ import annotations

import functools
from contextlib import AbstractContextManager

import scipy.linalg  # noqa: F401  It brings its own BLAS, which must be loaded to be found.
from threadpoolctl import ThreadpoolController

_libraries = functools.cache(ThreadpoolController)


def one_blas_thread() -> AbstractContextManager[object]:
    """From now, until the end of the `with` block if there is one.

    BLAS's idle threads spin, taking cores from JAX and from workers. And its sums depend on how many threads there are.
    """
    limit: AbstractContextManager[object] = _libraries().limit(limits=1, user_api="blas")
    return limit
