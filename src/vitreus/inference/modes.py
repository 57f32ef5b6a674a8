"""Finding a posterior's modes: where sampling starts, and whether it has missed one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from vitreus.biology.arrays import Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.workers.blas import one_blas_thread
from vitreus.inference.kernel import kernel_of
from vitreus.inference.optimiser import IMPOSSIBLE, finite_cost
from vitreus.inference.posterior import Layout, Model
from vitreus.inference.runtime import Signature, on_device

_ROUGHLY: Any = {"maxfun": 2000, "ftol": 1e-7}


class Mode(NamedTuple):
    free: dict[str, Floats]
    log_density: float


def find_mode(model: Model, data: Any, start: Mapping[str, Any]) -> Mode:
    """The mode nearest the start, with the model's `held` parameters left where they are."""
    layout = Layout.of(start)
    potential, data = kernel_of(model, layout, Signature.of(data)).potential, on_device(data)
    moves = layout.flat({name: np.full(np.shape(value), name not in model.held) for name, value in start.items()})

    def cost(point: Any, /) -> tuple[float, Any]:
        [value], [slope] = potential(point[None], data)
        value, slope = finite_cost(value, slope)
        return value, slope * moves

    with one_blas_thread():
        found = minimize(cost, layout.flat(start), jac=True, method="L-BFGS-B", options=_ROUGHLY)
    if found.fun >= IMPOSSIBLE:
        raise AnalysisError(
            "The data are impossible at the sampler's starting values. Check the priors and fixed rates against the "
            "data."
        )
    return Mode(layout.named(found.x), -float(found.fun))
