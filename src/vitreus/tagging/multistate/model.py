"""The tag-return model of Herbst (2015): its log density, and where to start sampling it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from vitreus.biology.arrays import Array, namespace
from vitreus.biology.mortality import ProcessError, yearly_fates
from vitreus.inference.bounded import beta_prior, log_shares, logit_of, share
from vitreus.tagging.multistate.bounds import MAX_FISHING, MAX_PROCESS_SD
from vitreus.tagging.multistate.expected import expected_returns

# Roughly what one return tells about its lake-year's deviation. It tunes speed, never the posterior.
_INFORMATION_PER_RETURN = 0.3


class ModelData(NamedTuple):
    """All that may change from fit to fit without compiling again. Shapes are as in `Cohorts`."""

    released: Array
    recovered: Array
    observed: Array
    returns_by_year: Array
    other_losses: Array  # Natural mortality plus tag loss.
    fishing_prior: Array  # Mean and SD.
    reporting_prior: Array  # Alpha and beta.
    fidelity_prior: Array  # Alpha and beta, by site.


@dataclass(frozen=True)
class TagModel:
    """One structure of the model. A rate that does not vary along an axis has length one there."""

    fishing_by: str
    movement_by: str
    process_error: ProcessError
    held: ClassVar[tuple[str, ...]] = ("process_sd",)

    def values(self, free: Mapping[str, Array], data: ModelData) -> dict[str, Array]:
        xp = namespace(free["fidelity"])
        values = {
            "movement": xp.exp(log_shares(free["movement"])),
            "fidelity": share(free["fidelity"]),
            "reporting_rate": share(free["reporting_rate"]),
            "fishing_mortality": MAX_FISHING * share(free["fishing_mortality"]),
        }
        if self.process_error == "none":
            return values | {"deviation": xp.zeros((*free["reporting_rate"].shape, *data.released.shape))}
        sd = MAX_PROCESS_SD * share(free["process_sd"])
        each = sd[..., None, None]
        return values | {"process_sd": sd, "deviation": each / _spread(each, data) * free["shock"]}

    def log_density(self, free: Mapping[str, Array], data: ModelData) -> Array:
        values = self.values(free, data)
        fishing, (usual, sd) = values["fishing_mortality"], data.fishing_prior
        density = log_shares(free["movement"]).sum() + beta_prior(free["fidelity"], *data.fidelity_prior)
        density += beta_prior(free["reporting_rate"], *data.reporting_prior)
        density += beta_prior(free["fishing_mortality"]) - (((fishing - usual) / sd) ** 2).sum() / 2
        if self.process_error != "none":
            spread = _spread(values["process_sd"], data)
            density += beta_prior(free["process_sd"]) - ((free["shock"] / spread) ** 2 / 2 + jnp.log(spread)).sum()

        survival, exploitation = yearly_fates(fishing, data.other_losses, values["deviation"], self.process_error)
        rates = (values["movement"], values["fidelity"], survival, exploitation * values["reporting_rate"])
        mean = expected_returns(data.released, *rates, len(data.recovered), jax.lax.scan)
        # Poisson. The floor keeps 0 × log(0) out of it, and the order of the axes is that in which they were made.
        mean, recovered, observed = (jnp.moveaxis(each, 1, -1) for each in (mean, data.recovered, data.observed))
        mean = jnp.where(observed, mean + 1e-300, 1.0)
        return density + jnp.sum(recovered * jnp.log(mean) - mean)

    def start(self, data: ModelData) -> dict[str, Any]:
        """The returns at face value: fish went where their tags came back, and all sites are fished alike."""
        years, sites = data.released.shape
        moves = np.log(data.recovered[:2].sum(axis=(0, 1)) + 1)
        ratios = (moves - np.diag(moves)[:, None])[~np.eye(sites, dtype=bool)].reshape(sites - 1, sites)
        reporting = data.reporting_prior[0] / data.reporting_prior.sum()
        caught = min(data.recovered.sum() / data.released.sum() / reporting, 0.8)
        fishing = np.clip(data.other_losses * caught / (1 - caught), 0.005, 1)
        fishing_shape = (years if "year" in self.fishing_by else 1, sites if "site" in self.fishing_by else 1)
        start = {
            "movement": np.tile(ratios, (years if "year" in self.movement_by else 1, 1, 1)),
            "fidelity": logit_of(data.fidelity_prior[0] / data.fidelity_prior.sum(axis=0)),
            "reporting_rate": logit_of(reporting),
            "fishing_mortality": np.full(fishing_shape, logit_of(fishing / MAX_FISHING)),
        }
        if self.process_error != "none":
            start |= {"process_sd": logit_of(0.5 / MAX_PROCESS_SD), "shock": np.zeros((years, sites))}
        return start


def _spread(sd: Array, data: ModelData) -> Array:
    """The prior SD of the shocks, through which Normal(0, sd) deviations are sampled on their posterior's scale.

    Sampling deviations directly fails where the SD is small, and sampling them as multiples of the SD fails where
    returns are many. This scaling passes smoothly from the one form to the other.
    """
    return namespace(sd).sqrt(1 + _INFORMATION_PER_RETURN * data.returns_by_year * sd**2)
