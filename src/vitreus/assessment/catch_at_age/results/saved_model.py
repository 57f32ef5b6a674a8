"""The draws of an assessment, and the model that is saved with them so that a result on disk can be projected.

The model is stored by the names of its fields. Changing one of those needs a migration in `saved_model_in`.
"""

from __future__ import annotations

import json
from dataclasses import fields
from typing import TYPE_CHECKING, Any, NamedTuple, get_args, get_type_hints

import numpy as np

from vitreus.assessment.catch_at_age.model import equations
from vitreus.assessment.catch_at_age.model.data import Data, StateSpace
from vitreus.assessment.catch_at_age.model.derived import by_year
from vitreus.assessment.catch_at_age.model.design import Biology, Design
from vitreus.assessment.catch_at_age.model.parameters import effects_of
from vitreus.biology.arrays import Floats

if TYPE_CHECKING:
    import xarray as xr

_LATER_PENALTIES = ("decline_weight", "level_mean", "level_precision", "level_weight")
"""A model that was saved without these had none of them."""


class SavedModel(NamedTuple):
    """The point estimate, and draws of it. `sd_correction` is by gear."""

    design: Design
    point: Floats
    log_bykill: Floats
    sd_correction: Floats
    point_draws: Floats
    log_bykill_draws: Floats

    @property
    def survival_sds(self) -> Floats:
        """At the estimate, and then in each draw. They are 0 unless survival is random."""
        points, space = np.vstack([self.point, self.point_draws]), self.design.data.state_space
        sds: Floats = effects_of(points, space).survival_sd.sum(axis=1) if space else np.zeros(len(points))
        return sds


def draws_of(saved: SavedModel) -> xr.Dataset:
    """The stock's series, its last numbers at age, and the parameters behind them."""
    import xarray as xr

    design, chunks = saved.design, []
    for state in equations.states_of(saved.point_draws, saved.log_bykill_draws, design.data):
        series = {name: values for name, values in by_year(state, design).items() if values.ndim == 2}
        variables = {name: (("replicate", "year"), values) for name, values in series.items()}
        chunks.append(xr.Dataset(variables | {"last_numbers": (("replicate", "age"), state.numbers[:, -1])}))
    draws = xr.concat(chunks, "replicate").assign_coords(year=list(design.years), age=list(design.ages))
    draws["parameters"] = ("replicate", "parameter"), np.hstack([saved.point_draws, saved.log_bykill_draws])
    bykill = [f"{design.gears[gear]}'s catchability" for gear in np.nonzero(design.data.bykill.cell)[1]]
    record = {item.name: _plain(getattr(design, item.name)) for item in fields(design)}
    record |= {name: _plain(getattr(saved, name)) for name in ("point", "log_bykill", "sd_correction")}
    return draws.assign_coords(parameter=design.labels + bykill).assign_attrs(model=json.dumps(record))


def saved_model_in(draws: xr.Dataset) -> SavedModel:
    record = json.loads(draws.attrs["model"])
    for name in _LATER_PENALTIES:
        record["data"]["penalties"].setdefault(name, _plain(np.array(0.0)))
    record["data"].setdefault("state_space", None)
    design = Design(
        range(record["years"][0], record["years"][-1] + 1),
        range(record["ages"][0], record["ages"][-1] + 1),
        record["gears"],
        record["processes"],
        record["has_catchability"],
        record["labels"],
        _rebuilt(record["data"], Data),
        _rebuilt(record["biology"], Biology),
    )
    point, log_bykill, correction = (_rebuilt(record[name]) for name in ("point", "log_bykill", "sd_correction"))
    values = draws["parameters"].to_numpy()
    return SavedModel(design, point, log_bykill, correction, values[:, : len(point)], values[:, len(point) :])


def _plain(value: Any) -> Any:
    if hasattr(value, "_asdict"):
        return {name: _plain(item) for name, item in value._asdict().items()}
    if value is None:
        return None
    if isinstance(value, np.ndarray):
        return {"shape": value.shape, "type": value.dtype.name, "values": value.ravel().tolist()}
    return list(value)


def _rebuilt(value: Any, kind: Any = None) -> Any:
    if value is None:
        return None
    kind = StateSpace if StateSpace in get_args(kind) else kind
    if hasattr(kind, "_fields"):
        return kind(**{name: _rebuilt(value[name], hint) for name, hint in get_type_hints(kind).items()})
    return np.array(value["values"], value["type"]).reshape(value["shape"])
