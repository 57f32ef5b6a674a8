"""An assessment's posterior, by NUTS, on parameters whitened by the Hessian."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.data import Data, State
from vitreus.assessment.catch_at_age.model.design import label_in_words
from vitreus.assessment.catch_at_age.model.fitting import Fit, problem_of
from vitreus.assessment.catch_at_age.model.objective import objective
from vitreus.biology.arrays import Array, Floats
from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.inference.comparison import dic
from vitreus.inference.diagnostics import check_convergence, summarise
from vitreus.inference.nuts import sample
from vitreus.inference.posterior import Posterior, Sampling


class _Whitened(NamedTuple):
    data: Data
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
    fit: Fit
    posterior: Posterior
    notes: Notes

    def _pooled(self, name: str) -> Array:
        values = self.posterior.draws[name]
        return values.reshape(values.shape[0] * values.shape[1], values.shape[2])

    def draws(self) -> tuple[Array, Array]:
        return self._pooled("point"), self._pooled("log_bykill")

    def states(self) -> Iterator[State]:
        return equations.states_of(*self.draws(), self.fit.design.data)

    def scores(self) -> Row:
        """DIC, from the deviance of the totals, ages and tags: Fielder (2014), chapter 2, "Model selection"."""
        data, points, done, deviance = self.fit.design.data, self._pooled("point"), 0, []
        # Each gear's totals, deviations and ages; then recruitment, tags, priors and the weak penalty.
        is_likelihood = np.r_[np.repeat([1, 0, 1], len(data.gears.is_fleet)), 0, 1, 0, 0]
        weights = data.weights * is_likelihood
        for state in self.states():
            deviance.append(
                2 * equations.components(points[done : (done := done + len(state.total))], state, data) @ weights
            )
        value, error = dic(np.concatenate(deviance).reshape(self.posterior.diverging.shape))
        return {"dic": value, "delta_dic": np.nan, "dic_error": error}


def sample_posterior(sampling: Sampling, model: tuple[Fit, Floats, str]) -> Sampled:
    """`model` is a fit, its covariance, and the name that tells it from its alternatives, if it has any."""
    (fit, covariance, name), notes = model, Notes()
    if not np.isfinite(covariance).all():
        raise AnalysisError(
            f"The fit{f' with {name}' * bool(name)} has no minimum to sample around. Fit it alone, without NUTS, to "
            f"see why."
        )
    given = _Whitened(fit.design.data, fit.optimum.point, np.linalg.cholesky(covariance))
    posterior = sample(_Model(), given, sampling, label=f"Sampling {name or 'the assessment'}")
    points = posterior.draws["point"]
    _, _, log_bykill = problem_of(fit.design).at_each(points.reshape(-1, points.shape[-1]))
    posterior.draws["log_bykill"] = log_bykill.reshape(*points.shape[:2], log_bykill.shape[1]).astype(float)
    summary = summarise("", {"label": fit.design.labels}, points)
    check_convergence(
        [row | {"parameter": label_in_words(row["label"])} for row in summary], (), posterior, notes, name
    )
    return Sampled(fit, posterior, notes)
