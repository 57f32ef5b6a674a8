"""The state-space tag-return model of Herbst (2015), chapter 1, whose equations are printed without numbers.

For tags released at site l, in summer site i and year t:

    X[l,i,t] = Σₛ spawners[l,s,t] · φ[s,i,t]                         "Population process model", p. 8
    Z[i,t] = (F[i,t] + M + Ω) · exp(ε[i,t]),  ε ~ Normal(0, σ)       the same
    spawners[l,s,t+1] = (1 − ψ[l]) · X[l,s,t] · exp(−Z[s,t]),        the same
        and at s = l also ψ[l] · Σᵢ X[l,i,t] · exp(−Z[i,t])
    recoveries[l,i,t] ~ Poisson(X[l,i,t] · u[i,t] · γ)               "Tag-recovery observation model", p. 11

φ is `movement`, ψ `fidelity`, Ω tag loss, σ `process_sd`, u exploitation and γ `reporting_rate`. The yearly step is
`biology.migration.move_survive_return`, and Z and u are from `biology.mortality.yearly_fates`. The priors are those of
"Prior distributions for model parameters", p. 12.

These parts are ours: random years, φ[s,·,t] ∝ μ[s,·] · exp(τ·z[s,·,t]); the share that summers outside the sites;
telemetry, which is multinomial on the rows of φ; and live recaptures that count fish which never left.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import jax
import numpy as np

from vitreus.biology.arrays import Array, namespace
from vitreus.biology.migration import as_the_others, move_survive_return, share_at_home, yearly_movement
from vitreus.biology.mortality import ProcessError, yearly_fates
from vitreus.inference.bounded import beta_prior, log_shares, logit_of, off_diagonal, share, with_zero_diagonal
from vitreus.tagging.movement.inputs.priors import MAX_FISHING, MAX_PROCESS_SD, MOVEMENT_SD_SCALE
from vitreus.tagging.observation import TINY, Tally

# Roughly what one return tells about its lake-year's deviation. It tunes speed, never the posterior.
_INFORMATION_PER_RETURN = 0.3
# The yearly SD of movement is sampled on a scale that is logarithmic below this and linear above, as its prior suits.
_SD_UNIT = 0.3


def loop(step: Callable[[Any, Any], Any], carried: Any, _: None, length: int) -> tuple[Any, Any]:
    """`jax.lax.scan` for NumPy."""
    outputs = []
    for _index in range(length):
        carried, output = step(carried, None)
        outputs.append(output)
    return carried, namespace(output).stack(outputs)


def expected_returns(
    released: Array,
    movement: Array,
    fidelity: Array,
    survival: Array,
    return_rate: Array,
    seasons: int,
    scan: Callable[..., Any] = loop,
    outside: Array | None = None,
    first_survival: Array | None = None,
) -> Array:
    """The Poisson means X·u·γ, as (..., years at liberty, release year, release site, recovery site).

    It serves the sampler (JAX) and the checks on its draws (NumPy). Cohorts are indexed by years at liberty, so the
    work does not grow with the square of the years. Cells past the last year hold filler, and must be masked.

    Parameters
    ----------
    released : (year, site)
    movement : (..., year or 1, site, to_site)
    fidelity : (..., site)
    survival, return_rate : (..., year, site)
        `return_rate` is exploitation × reporting.
    seasons
        How many seasons each cohort is followed, that of its release included.
    outside : (..., site)
        The share that summers in no listed site. It returns no tags, and survives as the others do on average.
    first_survival : (..., year, site)
        Survival in the year of release, where that differs.
    """
    xp = namespace(movement, survival)
    years, sites = released.shape

    def season(carried: Any, _: Any) -> tuple[Any, Array]:
        spawners, (moving, surviving, returning, *from_outside) = carried
        summer, spawners = move_survive_return(spawners, moving, surviving, homing, *from_outside)
        # Next season, each cohort meets the rates that the cohort after it met in this one.
        return (spawners, [xp.roll(rates, -1, axis=-1) for rates in carried[1]]), summer * returning

    homing = xp.moveaxis(fidelity, -1, 0)[..., None]
    draw_axes = [1] * (fidelity.ndim - 1)
    at_release_site = xp.eye(sites)[:, :, None] * released.T
    tagged = at_release_site.reshape(sites, sites, *draw_axes, years)

    def rates_with(surviving: Array) -> list[Array]:
        rates = [
            xp.moveaxis(movement, (-2, -1), (0, 1)),
            xp.moveaxis(surviving, -1, 0),
            xp.moveaxis(return_rate, -1, 0),
        ]
        if outside is not None:
            rates.append(xp.moveaxis(outside, -1, 0)[..., None] * as_the_others(rates[0], rates[1]))
        return rates

    if first_survival is None:
        _, returns = scan(season, (tagged, rates_with(survival)), None, seasons)
    else:
        (spawners, _), first = season((tagged, rates_with(first_survival)), None)
        _, later = scan(
            season, (spawners, [xp.roll(own, -1, axis=-1) for own in rates_with(survival)]), None, seasons - 1
        )
        returns = xp.concatenate([first[None], later])
    return xp.moveaxis(returns, (0, 1, 2), (-4, -2, -1))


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
    moves_by_year: Array  # Roughly the precision of each year's log ratios of movement, as `off_diagonal` has them.
    movement_prior: Array  # The Dirichlet weights of typical movement, (site, to_site).
    outside_prior: Array  # Alpha and beta, for each site that has fish outside.
    outside_sites: Array  # (each such site, site), one where they are the same.
    tracked: Array = None  # Telemetry.
    homing: Array = None  # (site, 2) live recaptures at home and astray, if they count fish that never left.
    recorded: Any = None  # For `ProgrammeModel`, which takes no account of `other_losses` and `reporting_prior`.


class Predicted(NamedTuple):
    mean: Array  # As `expected_returns` gives it.
    survival: Array  # Of tags in the year of their release.
    tallies: list[Tally]


@dataclass(frozen=True)
class TagModel:
    """One structure of the model. A rate that does not vary along an axis has length one there."""

    fishing_by: str
    movement_by: str
    process_error: ProcessError
    held: ClassVar[tuple[str, ...]] = ("process_sd", "movement_sd")

    def values(self, free: Mapping[str, Array], data: ModelData) -> dict[str, Array]:
        xp = namespace(free["fidelity"])
        values = self._movement(free, data) | {"fidelity": share(free["fidelity"])}
        fishing = MAX_FISHING * share(free["fishing_mortality"])
        values |= self._recording(free, fishing, data) | {"fishing_mortality": fishing}
        if self.process_error == "none":
            return values | {"deviation": xp.zeros((*free["fidelity"].shape[:-1], *data.released.shape))}
        sd = MAX_PROCESS_SD * share(free["process_sd"])
        each = sd[..., None, None]
        return values | {"process_sd": sd, "deviation": each / _spread(each, data) * free["shock"]}

    def _recording(self, free: Mapping[str, Array], fishing: Array, data: ModelData) -> dict[str, Array]:
        """The values that bear only on what is recorded."""
        return {"reporting_rate": share(free["reporting_rate"])}

    def _recording_prior(self, free: Mapping[str, Array], data: ModelData) -> Array:
        return beta_prior(free["reporting_rate"], *data.reporting_prior)

    def _recording_start(self, shape: tuple[int, int], data: ModelData) -> dict[str, Any]:
        """`shape` is that of fishing mortality."""
        return {"reporting_rate": logit_of(data.reporting_prior[0] / data.reporting_prior.sum())}

    def fates(self, values: Mapping[str, Array], data: ModelData) -> tuple[Array, Array]:
        """Survival and exploitation of tagged fish that have mixed, as (..., year, site)."""
        return yearly_fates(values["fishing_mortality"], data.other_losses, values["deviation"], self.process_error)

    def returns(self, values: Mapping[str, Array], data: ModelData, scan: Callable[..., Any]) -> Predicted:
        survival, exploitation = self.fates(values, data)
        reported = exploitation * values["reporting_rate"][..., None, None]
        rates = (values["movement"], values["fidelity"], survival, reported)
        return Predicted(
            expected_returns(data.released, *rates, len(data.recovered), scan, values.get("outside")), survival, []
        )

    def predict(self, values: Mapping[str, Array], data: ModelData, scan: Callable[..., Any] = loop) -> Predicted:
        """The mean returns, and the chances of all else that was counted."""
        mean, survival, tallies = self.returns(values, data, scan)
        xp, movement = namespace(mean), values["movement"]
        if data.tracked is not None:
            outside = values.get("outside", 0 * values["fidelity"])[..., None, :, None]
            places = xp.concatenate([movement, xp.broadcast_to(outside, (*movement.shape[:-1], 1))], axis=-1)
            tallies.append(Tally(data.tracked[:-1], xp.log(places + TINY)))
            tallies.append(Tally(data.tracked[-1], xp.log(places.mean(axis=-3) + TINY)))
        if data.homing is not None:
            home = share_at_home(movement, survival, values["fidelity"])
            tallies.append(Tally(data.homing, xp.log(xp.stack([home, 1 - home], axis=-1) + TINY)))
        return Predicted(mean, survival, tallies)

    def _movement(self, free: Mapping[str, Array], data: ModelData) -> dict[str, Array]:
        xp, values = namespace(free["fidelity"]), {}
        shares = xp.exp(log_shares(free["movement"]))
        if "outside" in free:
            values["outside"] = share(free["outside"]) @ data.outside_sites
            shares = shares * (1 - values["outside"])[..., None, :, None]
        if self.movement_by != "random_year":
            return values | {"movement": shares}
        sd = xp.logaddexp(0, free["movement_sd"]) * _SD_UNIT
        each = sd[..., None, None, None]
        deviations = with_zero_diagonal(each / _yearly_spread(each, data) * free["movement_shock"])
        return values | {"movement": yearly_movement(shares, deviations), "typical_movement": shares, "movement_sd": sd}

    def _movement_prior(self, free: Mapping[str, Array], values: Mapping[str, Array], data: ModelData) -> Array:
        if self.movement_by != "random_year":
            return log_shares(free["movement"]).sum()
        xp, sd, sites = namespace(free["fidelity"]), values["movement_sd"], len(data.movement_prior)
        density = (data.movement_prior * log_shares(free["movement"])).sum()
        density += -((sd / MOVEMENT_SD_SCALE) ** 2) / 2 - xp.logaddexp(0, -free["movement_sd"])
        # Only differences within a row matter, so each z is sampled less that of staying: Normal(0, I + 11′).
        spread = _yearly_spread(sd, data)
        z = (free["movement_shock"] / spread).reshape(-1, sites - 1)
        return density - ((z**2).sum() - (z.sum(axis=-1) ** 2).sum() / sites) / 2 - xp.log(spread).sum()

    def log_density(self, free: Mapping[str, Array], data: ModelData) -> Array:
        """The priors, with the Jacobians of their bounds, and then the Poisson log likelihood Σ y·ln λ − λ."""
        xp, values = namespace(free["fidelity"]), self.values(free, data)
        fishing, (usual, sd) = values["fishing_mortality"], data.fishing_prior
        density = self._movement_prior(free, values, data) + beta_prior(free["fidelity"], *data.fidelity_prior)
        if "outside" in free:
            density += beta_prior(free["outside"], *data.outside_prior)
        density += self._recording_prior(free, data)
        density += beta_prior(free["fishing_mortality"]) - (((fishing - usual) / sd) ** 2).sum() / 2
        if self.process_error != "none":
            spread = _spread(values["process_sd"], data)
            density += beta_prior(free["process_sd"]) - ((free["shock"] / spread) ** 2 / 2 + xp.log(spread)).sum()

        mean, _, tallies = self.predict(values, data, loop if xp is np else jax.lax.scan)
        for counts, log_chances in tallies:
            density += (counts * log_chances).sum()
        # Poisson. The floor keeps 0 × log(0) out of it, and the order of the axes is that in which they were made.
        mean, recovered, observed = (xp.moveaxis(each, 1, -1) for each in (mean, data.recovered, data.observed))
        mean = xp.where(observed, mean + 1e-300, 1.0)
        return density + xp.sum(recovered * xp.log(mean) - mean)

    def start(self, data: ModelData) -> dict[str, Any]:
        """The returns at face value: fish went where their tags came back, and all sites are fished alike."""
        years, sites = data.released.shape
        moves = np.log(data.recovered[:2].sum(axis=(0, 1)) + 1)
        ratios = off_diagonal(moves - np.diag(moves)[:, None])
        reporting = data.reporting_prior[0] / data.reporting_prior.sum()
        caught = min(data.recovered.sum() / data.released.sum() / reporting, 0.8)
        fishing = np.clip(data.other_losses * caught / (1 - caught), 0.005, 1)
        fishing_shape = (years if "year" in self.fishing_by else 1, sites if "site" in self.fishing_by else 1)
        start = {
            "movement": np.tile(ratios, (years if self.movement_by == "site_year" else 1, 1, 1)),
            "fidelity": logit_of(data.fidelity_prior[0] / data.fidelity_prior.sum(axis=0)),
            **self._recording_start(fishing_shape, data),
            "fishing_mortality": np.full(fishing_shape, logit_of(fishing / MAX_FISHING)),
        }
        if self.process_error != "none":
            start |= {"process_sd": logit_of(0.5 / MAX_PROCESS_SD), "shock": np.zeros((years, sites))}
        if self.movement_by == "random_year":
            sd = np.log(np.expm1(0.2 / _SD_UNIT))
            start |= {"movement_sd": sd, "movement_shock": np.zeros((years, sites - 1, sites))}
        if len(data.outside_sites):
            start["outside"] = logit_of(data.outside_prior[0] / data.outside_prior.sum(axis=0))
        return start


def _yearly_spread(sd: Array, data: ModelData) -> Array:
    """As `_spread`, for the yearly deviations of movement."""
    return namespace(sd).sqrt(1 + data.moves_by_year * sd**2)


def _spread(sd: Array, data: ModelData) -> Array:
    """The prior SD of the shocks, through which Normal(0, sd) deviations are sampled on their posterior's scale.

    Sampling deviations directly fails where the SD is small, and sampling them as multiples of the SD fails where
    returns are many. This scaling passes smoothly from the one form to the other.
    """
    return namespace(sd).sqrt(1 + _INFORMATION_PER_RETURN * data.returns_by_year * sd**2)
