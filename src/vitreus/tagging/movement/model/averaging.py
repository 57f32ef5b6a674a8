"""One posterior from several models: each gives a share of the draws."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from vitreus.biology.arrays import Floats

_ORDER = ("chain", "draw", "year", "site", "to_site", "fishery", "block")


def shares_of(weights: Floats, draws: int) -> list[int]:
    """Whole numbers of draws in those proportions."""
    return [int(count) for count in np.diff(np.r_[0, np.cumsum(weights) * draws].round())]


def mixed(posteriors: Sequence[xr.Dataset], counts: Sequence[int]) -> xr.Dataset:
    """So many draws of each, evenly spaced. A rate varies along any axis that it does in one of them.

    What a model lacks is a variation that it takes as 0.
    """
    parts = [
        own.isel(draw=np.arange(count) * own.sizes["draw"] // count)
        for own, count in zip(posteriors, counts, strict=True)
    ]
    variables = {}
    for name in dict.fromkeys(name for part in parts for name in part.data_vars):
        each: list[Any] = [part[name].variable if name in part else _zeros(part) for part in parts]
        sizes = {axis: size for own in each for axis, size in own.sizes.items()}
        axes = [axis for axis in _ORDER if axis in sizes]
        whole = [own.set_dims({axis: own.sizes.get(axis, sizes[axis]) for axis in axes}) for own in each]
        variables[name] = xr.Variable(axes, np.concatenate([own.to_numpy() for own in whole], axis=1))
    return xr.Dataset(variables, parts[0].coords)


def _zeros(part: xr.Dataset) -> xr.Variable:
    return xr.Variable(("chain", "draw"), np.zeros((part.sizes["chain"], part.sizes["draw"])))


def stacked(
    draws: Sequence[xr.Dataset], yearly: Sequence[xr.Dataset], counts: Sequence[int]
) -> tuple[xr.Dataset, xr.Dataset]:
    """The draws and yearly rates of several fits as those of one. The first gives the most draws."""
    forms = [own.attrs["process_error"] for own in draws]
    attrs = draws[0].attrs | {"process_error": next((form for form in forms if form != "none"), "none")}
    if any("first_mixed_year" in own.attrs for own in draws):
        attrs["first_mixed_year"] = int(draws[0]["year"][1])
    if any("typical_movement" in own for own in draws):
        draws = [own if "typical_movement" in own else own.assign(typical_movement=own["movement"]) for own in draws]
    if any("year" in own["movement"].dims for own in draws):
        draws = [own.assign(movement=years["movement"]) for own, years in zip(draws, yearly, strict=True)]
    return mixed(draws, counts).assign_attrs(attrs), mixed(yearly, counts)
