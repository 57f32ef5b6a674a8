"""A posterior's draws under the public names."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import OUTSIDE
from vitreus.core.results.estimates import Row
from vitreus.tagging.movement.inputs.cohorts import Cohorts
from vitreus.tagging.movement.inputs.priors import Priors
from vitreus.tagging.movement.model.equations import ModelData, TagModel
from vitreus.tagging.movement.model.programme import ProgrammeModel
from vitreus.tagging.programme import Programme

KEYS = ("site", "to_site", "year")
_KEY_OF_AXIS = {"site": "site", "to_site": "to_site", "fishery": "fishery", "year": "year", "block": "year"}


def pool(draws: Floats) -> Floats:
    return draws.reshape(-1, *draws.shape[2:])


def named_draws(
    model: TagModel,
    data: ModelData,
    cohorts: Cohorts,
    programme: Programme,
    raw: Mapping[str, Floats],
    exploitation: Floats,
) -> tuple[xr.Dataset, xr.Dataset]:
    """The draws with named axes, less the axes along which a rate does not vary; and each year's rates.

    With a mixing year, no tag has mixed in the study's first. If fishing varies by year, the attribute
    `first_mixed_year` says where the rates of mixed fish begin, and means over the years begin there too.
    """
    exploitation = exploitation.reshape(raw["deviation"].shape)
    first = int(programme.mixing_year and "year" in model.fishing_by)

    def variable(values: Floats, *axes: str, by: str | None = None) -> xr.Variable:
        full = xr.Variable(("chain", "draw", *axes), values)
        return full.isel({axis: 0 for axis in ("year", "site") if by is not None and axis not in by})

    def like_fishing(values: Floats) -> xr.Variable:
        return variable(values, "year", "site", by=model.fishing_by)

    spawners = (raw["movement"] * exploitation[..., None, :]).sum(axis=-1)
    movement = _with_outside(raw, "movement")
    variables = {
        "movement": variable(movement, "year", "site", "to_site")
        if model.movement_by == "site_year"
        else variable(movement.mean(axis=2), "site", "to_site"),
        "fidelity": variable(raw["fidelity"], "site"),
        "fishing_mortality": like_fishing(raw["fishing_mortality"]),
        "exploitation": variable(exploitation[:, :, first:].mean(axis=2), "site"),
        "spawner_exploitation": variable(spawners[:, :, first:].mean(axis=2), "site"),
    }
    to_sites = [*cohorts.sites, OUTSIDE][: movement.shape[-1]]
    coords: dict[str, Sequence[Any]] = {"site": cohorts.sites, "to_site": to_sites, "year": cohorts.years}
    attrs: dict[str, float] = {"first_mixed_year": cohorts.years[first]} if first else {}
    if isinstance(model, ProgrammeModel):
        axes = {
            "reporting_rate": (programme.reporting_by, programme.levels),
            "natural_mortality": ("block", programme.blocks),
        }
        for name in filter(programme.estimates, programme.records.quantities):
            axis, levels = axes.get(name, ("", []))
            keyed = len(levels) > (axis == "block")
            variables[name] = variable(raw[name], axis) if keyed else variable(raw[name][..., 0])
            coords |= {axis: levels} if keyed else {}
        if programme.has_fates:
            variables["release_rate"] = like_fishing(raw["capture"][:, :, -1, ..., 1].sum(axis=-1))
            variables["survival"] = variable(
                model.fates(raw, data, shedding=False)[0][:, :, first:].mean(axis=2), "site"
            )
            attrs["release_mortality"] = float(programme.records.release_mortality)
        if programme.mixing_year:
            variables["first_year_fishing_mortality"] = like_fishing(raw["capture"][:, :, 0, ..., 0].sum(axis=-1))
    else:
        variables["reporting_rate"] = variable(raw["reporting_rate"])
    if model.process_error != "none":
        variables["process_sd"] = variable(raw["process_sd"])
        variables["deviation"] = variable(raw["deviation"], "year", "site")
    if model.movement_by == "random_year":
        variables["movement_sd"] = variable(raw["movement_sd"])
        variables["typical_movement"] = variable(_with_outside(raw, "typical_movement")[:, :, 0], "site", "to_site")
    each_year = np.broadcast_to(movement, (*exploitation.shape, len(to_sites)))
    yearly = {
        "movement": variable(each_year, "year", "site", "to_site"),
        "exploitation": variable(exploitation, "year", "site"),
    }
    return xr.Dataset(variables, coords, attrs), xr.Dataset(yearly, {key: coords[key] for key in KEYS})


def _with_outside(raw: Mapping[str, Floats], name: str) -> Floats:
    """Draws of movement, (chain, draw, year, site, to_site), with a last column for outside if the model has one."""
    shares = raw[name]
    if "outside" not in raw:
        return shares
    outside = np.broadcast_to(raw["outside"][:, :, None, :, None], (*shares.shape[:-1], 1))
    return np.concatenate([shares, outside], axis=-1)


def summary_of(
    draws: xr.Dataset, priors: Priors, summarise: Callable[[str, Mapping[str, Sequence[Any]], Any], list[Row]]
) -> list[Row]:
    summary = []
    for name, values in draws.drop_vars("deviation", errors="ignore").items():
        if name in ("fishing_mortality", "release_rate") and "first_mixed_year" in draws.attrs:
            values = values.isel(year=slice(1, None))
        axes = [axis for axis in _KEY_OF_AXIS if axis in values.dims]
        keys = {_KEY_OF_AXIS[axis]: values[axis].to_numpy().tolist() for axis in axes}
        summary += summarise(str(name), keys, values.transpose("chain", "draw", *axes).to_numpy())
    # A site that was given no fish outside has no rate to estimate there.
    absent = set(draws["site"].to_numpy()) - set(priors.outside) if priors.outside else set()
    return [row for row in summary if not (row.get("to_site") == OUTSIDE and row["site"] in absent)]
