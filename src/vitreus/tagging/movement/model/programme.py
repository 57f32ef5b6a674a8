"""The model of `equations`, for a programme that records more than counts: see `tagging.observation`.

F, the rate of the fish that are kept, has its prior as before, and the other rates of capture are reckoned from it.
Where F varies by site or year, so does each of these:

    each fishery's share of F ~ Dirichlet(1)
    ln(F′ / F) ~ Normal(0, 2), for the fish released
    ln(rate in the release year / rate later) ~ Normal(0, 1.5), with a mixing year

Returns of both kinds of tag together are Poisson, and the kind of each is then binomial.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Array, namespace
from vitreus.biology.mortality import yearly_fates
from vitreus.biology.tag_returns import fishing_deaths
from vitreus.tagging import observation
from vitreus.tagging.movement.inputs.priors import MIXING_SD, RELEASE_SD
from vitreus.tagging.movement.model.equations import ModelData, Predicted, TagModel, expected_returns
from vitreus.tagging.observation import TINY, Records, Tally


class Recorded(NamedTuple):
    records: Records
    released: Array  # (kind, year, site)
    recovered: Array  # (years at liberty, release year, release site, recovery site, kind)


@dataclass(frozen=True)
class ProgrammeModel(TagModel):
    """Its data have `recorded`."""

    def _recording(self, free: Mapping[str, Array], fishing: Array, data: ModelData) -> dict[str, Array]:
        xp = namespace(fishing)
        capture = (fishing[..., None] * xp.exp(_log_shares(free["fisheries"])))[..., None]
        if "release" in free:
            capture = xp.concatenate([capture, capture * xp.exp(free["release"])], axis=-1)
        stages = [capture * xp.exp(free["unmixed"]), capture] if "unmixed" in free else [capture]
        return observation.quantities(free, data.recorded.records) | {"capture": xp.stack(stages, axis=-5)}

    def _recording_prior(self, free: Mapping[str, Array], data: ModelData) -> Array:
        density = sum(own.sum() for own in observation.log_priors(free, data.recorded.records).values())
        for name, sd in (("release", RELEASE_SD), ("unmixed", MIXING_SD)):
            density -= ((free[name] / sd) ** 2).sum() / 2 if name in free else 0
        return density + _log_shares(free["fisheries"]).sum()

    def _recording_start(self, shape: tuple[int, int], data: ModelData) -> dict[str, Any]:
        records: Records = data.recorded.records
        stages, _, _, fisheries, fates = records.by_fate.shape
        sent, by_fate = (
            np.log(records.by_fishery.sum(axis=(0, 1, 2, 3)) + 1),
            np.log(records.by_fate.sum(axis=(0, 1, 2)) + 1),
        )
        start = {"fisheries": np.tile(sent[1:] - sent[0], (*shape, 1))}
        if fates > 1:
            start["release"] = np.tile(np.diff(by_fate), (*shape, 1, 1))
        if stages > 1:
            start["unmixed"] = np.zeros((*shape, fisheries, fates))
        return start | observation.first_guesses(records)

    def fates(self, values: Mapping[str, Array], data: ModelData, *, shedding: bool = True) -> tuple[Array, Array]:
        records: Records = data.recorded.records
        released = values["capture"][..., -1, :, :, :, 1:].sum(axis=(-2, -1))
        natural = values["natural_mortality"] @ records.blocks + shedding * values["tag_loss"]
        others = fishing_deaths(0, released, records.release_mortality) + natural[..., None]
        return yearly_fates(values["fishing_mortality"], others, values["deviation"], self.process_error)

    def returns(self, values: Mapping[str, Array], data: ModelData, scan: Callable[..., Any]) -> Predicted:
        records, released, recovered = data.recorded
        xp, (seasons, years, sites, _) = namespace(values["capture"]), data.recovered.shape
        natural = (values["natural_mortality"] @ records.blocks)[..., None, :, None]
        deviation = values["deviation"][..., None, :, :]
        survival, returned, tallies = observation.observe(
            values["capture"], natural, values, deviation, self.process_error, records
        )
        first, later, stages = survival[..., 0, :, :], survival[..., -1, :, :], survival.shape[-3]
        rates = (values["movement"], values["fidelity"], later, xp.ones_like(later))
        at_large = expected_returns(
            np.ones((years, sites)), *rates, seasons, scan, values.get("outside"), first if stages > 1 else None
        )
        lag = np.arange(seasons)[:, None]
        met = returned[..., np.minimum(lag, stages - 1), np.minimum(lag + np.arange(years), years - 1), None, :]
        by_kind = released[:, None, :, :, None] * at_large[..., None, :, :, :, :] * met
        mean = by_kind.sum(axis=-5)
        if len(released) > 1:
            shares = xp.moveaxis(xp.log(by_kind + TINY), -5, -1) - xp.log(mean + TINY)[..., None]
            tallies.append(Tally(recovered, shares))
        return Predicted(mean, first, tallies)


def _log_shares(ratios: Array) -> Array:
    """From each share's log ratio to the first. Their sum is the log density of a flat Dirichlet."""
    xp = namespace(ratios)
    logs = xp.concatenate([xp.zeros((*ratios.shape[:-1], 1)), ratios], axis=-1)
    return logs - xp.log(xp.exp(logs).sum(axis=-1, keepdims=True))
