"""One model fitted to the returns, and its draws under the public names."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import xarray as xr

from vitreus.biology.arrays import Floats
from vitreus.biology.mortality import yearly_fates
from vitreus.core.streams import stream
from vitreus.inference.nuts import sample
from vitreus.inference.posterior import Posterior, Sampling
from vitreus.tagging.multistate.checks import Checks, check_fit
from vitreus.tagging.multistate.cohorts import Cohorts
from vitreus.tagging.multistate.expected import expected_returns
from vitreus.tagging.multistate.model import ModelData, TagModel
from vitreus.tagging.multistate.priors import Priors
from vitreus.tagging.multistate.rivals import Rival, best_rival, peaks_of


@dataclass(frozen=True)
class Fit:
    """`survival` and `exploitation` are (pooled draw, year, site)."""

    model: TagModel
    posterior: Posterior
    draws: xr.Dataset
    survival: Floats
    exploitation: Floats
    checks: Checks
    rival: Rival | None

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
    data = ModelData(
        cohorts.released,
        cohorts.recovered,
        cohorts.observed,
        cohorts.returns_by_year(),
        other_losses=np.array(natural_mortality + tag_loss, float),
        fishing_prior=np.array(priors.fishing, float),
        reporting_prior=np.array(priors.reporting, float),
        fidelity_prior=cohorts.homing + 1,
    )
    peaks = peaks_of(model, data, sampling.seed)
    peak = max(peaks, key=lambda own: own.log_density) if solution == "best" else peaks[0]
    posterior = sample(model, data, sampling, label="Fitting the tag returns", start=peak.free)
    pooled = {name: _pool(values) for name, values in posterior.draws.items()}
    survival, exploitation = yearly_fates(
        pooled["fishing_mortality"], data.other_losses, pooled["deviation"], model.process_error
    )

    def expected(some: slice) -> Floats:
        return_rate = exploitation[some] * pooled["reporting_rate"][some, None, None]
        rates = (pooled["movement"][some], pooled["fidelity"][some], survival[some], return_rate)
        means: Floats = expected_returns(cohorts.released, *rates, len(cohorts.recovered))
        return means

    checks = check_fit(cohorts, expected, sampling.chains, sampling.draws, stream(sampling.seed, "replicate"))
    draws = _named_draws(model, cohorts, posterior, exploitation)
    draws.attrs = {
        "process_error": model.process_error,
        "natural_mortality": natural_mortality,
        "tag_loss": tag_loss,
    }
    rival = best_rival(model, data, peaks, peak, pooled["movement"])
    return Fit(model, posterior, draws, survival, exploitation, checks, rival)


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
    variables = {
        "movement": variable(raw["movement"], "year", "site", "to_site", by=model.movement_by),
        "fidelity": variable(raw["fidelity"], "site"),
        "fishing_mortality": variable(raw["fishing_mortality"], "year", "site", by=model.fishing_by),
        "exploitation": variable(exploitation.mean(axis=2), "site"),
        "spawner_exploitation": variable(spawners.mean(axis=2), "site"),
        "reporting_rate": variable(raw["reporting_rate"]),
    }
    if model.process_error != "none":
        variables["process_sd"] = variable(raw["process_sd"])
        variables["deviation"] = variable(raw["deviation"], "year", "site")
    return xr.Dataset(variables, {"site": cohorts.sites, "to_site": cohorts.sites, "year": cohorts.years})
