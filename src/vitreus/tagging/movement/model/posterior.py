"""One model fitted to the returns, and its draws under the public names."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import xarray as xr

from vitreus.biology.arrays import Floats
from vitreus.biology.mortality import yearly_fates
from vitreus.core.declarations.layout import OUTSIDE
from vitreus.core.results.estimates import Row
from vitreus.core.streams import stream
from vitreus.inference.bounded import off_diagonal
from vitreus.inference.diagnostics import converged, summarise
from vitreus.inference.nuts import ever_longer
from vitreus.inference.posterior import Posterior, Sampling
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.inputs.priors import Priors
from vitreus.tagging.movement.model.equations import ModelData, TagModel, expected_returns
from vitreus.tagging.movement.model.goodness_of_fit import GoodnessOfFit, goodness_of_fit
from vitreus.tagging.movement.model.modes import OtherMode, best_other_mode, find_modes

KEYS = ("site", "to_site", "year")


@dataclass(frozen=True)
class Fit:
    """`survival` and `exploitation` are (pooled draw, year, site). `summary` has every rate that must converge."""

    model: TagModel
    posterior: Posterior
    draws: xr.Dataset
    summary: list[Row]
    survival: Floats
    exploitation: Floats
    goodness: GoodnessOfFit
    other_mode: OtherMode | None

    def pooled(self, name: str) -> Floats:
        return _pool(self.draws[name].to_numpy())


def fit_model(
    model: TagModel,
    cohorts: Cohorts,
    priors: Priors,
    natural_mortality: float,
    tag_loss: float,
    sampling: Sampling,
    solution: str,
) -> Fit:
    data = model_data(cohorts, priors, natural_mortality + tag_loss)
    modes = find_modes(model, data, sampling.seed)
    mode = max(modes, key=lambda own: own.log_density) if solution == "best" else modes[0]
    for posterior in ever_longer(model, data, sampling, label="Fitting the tag returns", start=mode.free):
        pooled = {name: _pool(values) for name, values in posterior.draws.items()}
        survival, exploitation = yearly_fates(
            pooled["fishing_mortality"], data.other_losses, pooled["deviation"], model.process_error
        )
        draws = _named_draws(model, cohorts, posterior, exploitation)
        summary = _summary(draws, priors)
        if all(map(converged, summary)):
            break

    def expected(some: slice) -> Floats:
        return_rate = exploitation[some] * pooled["reporting_rate"][some, None, None]
        rates = (pooled["movement"][some], pooled["fidelity"][some], survival[some], return_rate)
        outside = pooled["outside"][some] if "outside" in pooled else None
        means: Floats = expected_returns(cohorts.released, *rates, len(cohorts.recovered), outside=outside)
        return means

    goodness = goodness_of_fit(
        cohorts, expected, sampling.chains, draws.sizes["draw"], stream(sampling.seed, "replicate")
    )
    draws.attrs = {
        "process_error": model.process_error,
        "natural_mortality": natural_mortality,
        "tag_loss": tag_loss,
    }
    other_mode = best_other_mode(model, data, modes, mode, pooled["movement"])
    return Fit(model, posterior, draws, summary, survival, exploitation, goodness, other_mode)


def model_data(cohorts: Cohorts, priors: Priors, other_losses: float) -> ModelData:
    same, moves = np.eye(len(cohorts.sites)), cohorts.moves_by_year()
    staying = (moves * same).sum(axis=-1, keepdims=True)
    return ModelData(
        cohorts.released,
        cohorts.recovered,
        cohorts.observed,
        cohorts.returns_by_year(),
        other_losses=np.array(other_losses, float),
        fishing_prior=np.array(priors.fishing, float),
        reporting_prior=np.array(priors.reporting, float),
        fidelity_prior=cohorts.homing + 1,
        moves_by_year=off_diagonal(moves * staying / np.maximum(moves + staying, 1)),
        movement_prior=np.where(same, 1.0, priors.moving),
        outside_prior=np.reshape(list(priors.outside.values()), (-1, 2)).T,
        outside_sites=same[[cohorts.sites.index(site) for site in priors.outside]],
    )


def _summary(draws: xr.Dataset, priors: Priors) -> list[Row]:
    summary = []
    for name, values in draws.drop_vars("deviation", errors="ignore").items():
        keys = {key: values[key].to_numpy().tolist() for key in KEYS if key in values.dims}
        summary += summarise(str(name), keys, values.transpose("chain", "draw", *keys).to_numpy())
    # A site that was given no fish outside has no rate to estimate there.
    absent = set(draws["site"].to_numpy()) - set(priors.outside) if priors.outside else set()
    return [row for row in summary if not (row.get("to_site") == OUTSIDE and row["site"] in absent)]


def with_outside(posterior: Posterior, name: str) -> Floats:
    """Draws of movement, (chain, draw, year, site, to_site), with a last column for outside if the model has one."""
    shares = posterior.draws[name]
    if "outside" not in posterior.draws:
        return shares
    outside = np.broadcast_to(posterior.draws["outside"][:, :, None, :, None], (*shares.shape[:-1], 1))
    return np.concatenate([shares, outside], axis=-1)


def _pool(draws: Floats) -> Floats:
    return draws.reshape(-1, *draws.shape[2:])


def _named_draws(model: TagModel, cohorts: Cohorts, posterior: Posterior, exploitation: Floats) -> xr.Dataset:
    """The draws with named axes, less the axes along which a rate does not vary."""
    raw = posterior.draws
    exploitation = exploitation.reshape(raw["deviation"].shape)

    def variable(values: Floats, *axes: str, by: str | None = None) -> xr.Variable:
        full = xr.Variable(("chain", "draw", *axes), values)
        return full.isel({axis: 0 for axis in ("year", "site") if by is not None and axis not in by})

    spawners = (raw["movement"] * exploitation[..., None, :]).sum(axis=-1)
    movement = with_outside(posterior, "movement")
    variables = {
        "movement": variable(movement, "year", "site", "to_site")
        if model.movement_by == "site_year"
        else variable(movement.mean(axis=2), "site", "to_site"),
        "fidelity": variable(raw["fidelity"], "site"),
        "fishing_mortality": variable(raw["fishing_mortality"], "year", "site", by=model.fishing_by),
        "exploitation": variable(exploitation.mean(axis=2), "site"),
        "spawner_exploitation": variable(spawners.mean(axis=2), "site"),
        "reporting_rate": variable(raw["reporting_rate"]),
    }
    if model.process_error != "none":
        variables["process_sd"] = variable(raw["process_sd"])
        variables["deviation"] = variable(raw["deviation"], "year", "site")
    if model.movement_by == "random_year":
        variables["movement_sd"] = variable(raw["movement_sd"])
        variables["typical_movement"] = variable(
            with_outside(posterior, "typical_movement")[:, :, 0], "site", "to_site"
        )
    to_sites = [*cohorts.sites, OUTSIDE][: movement.shape[-1]]
    return xr.Dataset(variables, {"site": cohorts.sites, "to_site": to_sites, "year": cohorts.years})
