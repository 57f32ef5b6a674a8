"""An assessment's posterior, by NUTS, on parameters that the Hessian has made round."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from vitreus.assessment import model
from vitreus.assessment.fitting import problem_of
from vitreus.assessment.objective import objective
from vitreus.assessment.uncertainty import Curvature
from vitreus.biology.arrays import Array
from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.inference.comparison import dic
from vitreus.inference.diagnostics import check_convergence, summarise
from vitreus.inference.nuts import sample
from vitreus.inference.posterior import Posterior, Sampling


class _Whitened(NamedTuple):
    data: model.Data
    mode: Array
    root: Array


@dataclass(frozen=True)
class _Model:
    held: ClassVar[tuple[str, ...]] = ()

    def values(self, free: Mapping[str, Array], given: _Whitened) -> dict[str, Array]:
        return {"point": given.mode + free["shift"] @ given.root.T}

    def log_density(self, free: Mapping[str, Array], given: _Whitened) -> Array:
        return -objective(self.values(free, given)["point"], given.data)[0]

    def start(self, given: _Whitened) -> dict[str, Any]:
        return {"shift": np.zeros(len(given.mode))}


@dataclass(frozen=True)
class Sampled:
    curvature: Curvature
    posterior: Posterior
    notes: Notes

    def _pooled(self, name: str) -> Array:
        values = self.posterior.draws[name]
        return values.reshape(values.shape[0] * values.shape[1], values.shape[2])

    def draws(self) -> tuple[Array, Array]:
        return self._pooled("point"), self._pooled("log_bykill")

    def states(self) -> Iterator[model.State]:
        return self.curvature.fit.design.states(*self.draws())

    def scores(self) -> Row:
        """DIC, from the deviance of the data alone: the totals, the ages and the tags."""
        data, points, done, deviance = self.curvature.fit.design.data, self._pooled("point"), 0, []
        weights = data.weights * np.r_[np.repeat([1, 0, 1], len(data.gears.is_fleet)), 0, 1, 0, 0]
        for state in self.states():
            deviance.append(
                2 * model.components(points[done : (done := done + len(state.total))], state, data) @ weights
            )
        value, error = dic(np.concatenate(deviance).reshape(self.posterior.diverging.shape))
        return {"dic": value, "delta_dic": np.nan, "dic_error": error}


def sample_posterior(curvature: Curvature, sampling: Sampling, name: str) -> Sampled:
    """`name` tells this model from its alternatives, if it has any."""
    fit, notes = curvature.fit, Notes()
    if not curvature.positive_definite:
        raise AnalysisError(
            f"The fit{f' with {name}' * bool(name)} has no minimum to sample around. Fit it alone, without NUTS, to "
            f"see why."
        )
    given = _Whitened(fit.design.data, fit.optimum.point, np.linalg.cholesky(curvature.covariance))
    posterior = sample(_Model(), given, sampling, label=f"Sampling {name or 'the assessment'}")
    points = posterior.draws["point"]
    _, _, log_bykill = problem_of(fit.design).at_each(points.reshape(-1, points.shape[-1]))
    posterior.draws["log_bykill"] = log_bykill.reshape(*points.shape[:2], log_bykill.shape[1]).astype(float)
    summary = summarise("", {"label": fit.design.labels}, points)
    check_convergence([row | {"parameter": row["label"]} for row in summary], (), posterior, notes, name)
    return Sampled(curvature, posterior, notes)
