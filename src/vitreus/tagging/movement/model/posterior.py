"""One model fitted to the returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr

from vitreus.biology.arrays import Floats
from vitreus.core.results.estimates import Row
from vitreus.core.streams import stream
from vitreus.inference.bounded import off_diagonal
from vitreus.inference.diagnostics import converged, summarise
from vitreus.inference.nuts import ever_longer
from vitreus.inference.posterior import Posterior, Sampling
from vitreus.tagging.marks import STANDARD
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.inputs.priors import TAG_LOSS_MEAN, Priors
from vitreus.tagging.movement.model.draws import named_draws, pool, summary_of
from vitreus.tagging.movement.model.equations import ModelData, Predicted, TagModel
from vitreus.tagging.movement.model.goodness_of_fit import GoodnessOfFit, goodness_of_fit
from vitreus.tagging.movement.model.modes import OtherMode, best_other_mode, find_modes
from vitreus.tagging.movement.model.programme import ProgrammeModel, Recorded
from vitreus.tagging.observation import SHARES
from vitreus.tagging.programme import Programme, known


@dataclass(frozen=True)
class Fit:
    """`survival` and `exploitation` are (pooled draw, year, site). `summary` has every rate that must converge.

    `yearly` has each year's movement and exploitation.
    """

    model: TagModel
    posterior: Posterior
    draws: xr.Dataset
    yearly: xr.Dataset
    summary: list[Row]
    survival: Floats
    exploitation: Floats
    goodness: GoodnessOfFit
    other_mode: OtherMode | None

    def pooled(self, name: str) -> Floats:
        return pool(self.draws[name].to_numpy())


def fit_model(
    choice: Mapping[str, Any], cohorts: Cohorts, programme: Programme, priors: Priors, sampling: Sampling, solution: str
) -> Fit:
    """`choice` holds one value of fishing_by, movement_by, process_error and tag_loss."""
    model, data = model_of(choice, cohorts, programme, priors)
    modes = find_modes(model, data, sampling.seed)
    mode = max(modes, key=lambda own: own.log_density) if solution == "best" else modes[0]
    for posterior in ever_longer(model, data, sampling, label="Fitting the tag returns", start=mode.free):
        pooled = {name: pool(values) for name, values in posterior.draws.items()}
        survival, exploitation = model.fates(pooled, data)
        draws, yearly = named_draws(model, data, cohorts, programme, posterior.draws, exploitation)
        summary = summary_of(draws, priors, summarise)
        if all(map(converged, summary)):
            break

    @lru_cache(maxsize=1)
    def predicted(start: int, stop: int) -> Predicted:
        return model.predict({name: values[start:stop] for name, values in pooled.items()}, data)

    def tallied(some: slice) -> list[Floats]:
        tallies = predicted(some.start, some.stop).tallies
        return [(counts * logs).sum(axis=-1)[:, counts.any(axis=-1)] for counts, logs in tallies]

    shape, rng = (sampling.chains, draws.sizes["draw"]), stream(sampling.seed, "replicate")
    goodness = goodness_of_fit(cohorts, lambda some: predicted(some.start, some.stop).mean, *shape, rng, tallied)
    # For a rate that was estimated these are its mean, and for natural mortality the latest block's.
    given = {"natural_mortality": programme.known("natural_mortality"), "tag_loss": choice["tag_loss"]}
    draws.attrs |= {"process_error": model.process_error}
    draws.attrs |= {name: float(pooled[name][:, -1].mean()) if name in draws else own for name, own in given.items()}
    other_mode = best_other_mode(model, data, modes, mode, pooled["movement"])
    return Fit(model, posterior, draws, yearly, summary, survival, exploitation, goodness, other_mode)


def model_of(
    choice: Mapping[str, Any], cohorts: Cohorts, programme: Programme, priors: Priors
) -> tuple[TagModel, ModelData]:
    """A study of counts alone gets the plain model, and pays nothing for the rest."""
    form = (choice["fishing_by"], choice["movement_by"], choice["process_error"])
    given = dict(programme.records.quantities)
    if not programme.estimates("tag_loss"):
        given["tag_loss"] = known(choice["tag_loss"])
    other_losses = given["natural_mortality"].centre.mean() + given["tag_loss"].centre[0]
    if _is_plain(programme) or cohorts.by_kind is None:
        return TagModel(*form), _model_data(cohorts, priors, other_losses, given["reporting_rate"].prior[:, 0])
    for name, own in given.items():
        vague = [[1.0], [1.0 if name in SHARES else 1 / TAG_LOSS_MEAN]]
        given[name] = own._replace(prior=np.where(own.prior > 0, own.prior, vague))
    (released, recovered), reporting = cohorts.by_kind, given["reporting_rate"].centre.mean()
    recorded = Recorded(programme.records._replace(quantities=given), released, np.moveaxis(recovered, 0, -1))
    data = _model_data(cohorts, priors, other_losses, np.array([reporting, 1 - reporting]))
    return ProgrammeModel(*form), data._replace(recorded=recorded)


def _is_plain(programme: Programme) -> bool:
    return (
        programme.kinds == [STANDARD]
        and not (programme.has_fates or programme.mixing_year or programme.levels or len(programme.blocks) > 1)
        and not any(map(programme.estimates, ("natural_mortality", "initial_retention", "tag_loss")))
        and programme.known("initial_retention") == 1
    )


def _model_data(cohorts: Cohorts, priors: Priors, other_losses: float, reporting: Floats) -> ModelData:
    same, moves = np.eye(len(cohorts.sites)), cohorts.moves_by_year()
    staying = (moves * same).sum(axis=-1, keepdims=True)
    return ModelData(
        cohorts.released,
        cohorts.recovered,
        cohorts.observed,
        cohorts.returns_by_year(),
        other_losses=np.array(other_losses, float),
        fishing_prior=np.array(priors.fishing, float),
        reporting_prior=np.array(reporting, float),
        fidelity_prior=cohorts.homing * (not cohorts.homing_of_all) + 1,
        moves_by_year=off_diagonal(moves * staying / np.maximum(moves + staying, 1)),
        movement_prior=np.where(same, 1.0, priors.moving),
        outside_prior=np.reshape(list(priors.outside.values()), (-1, 2)).T,
        outside_sites=same[[cohorts.sites.index(site) for site in priors.outside]],
        tracked=cohorts.tracked,
        homing=cohorts.homing.T if cohorts.homing_of_all else None,
    )
