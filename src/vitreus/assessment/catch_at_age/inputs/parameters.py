"""Which of the model's parameters are estimated, tied together or fixed, and what each is called."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vitreus.assessment.catch_at_age.inputs.gears import Gear, sizes_of
from vitreus.assessment.catch_at_age.inputs.records import Curve, Records
from vitreus.assessment.catch_at_age.model.data import FORMS, Blocks, Layout, Parameters
from vitreus.assessment.catch_at_age.model.parameters import shapes_of
from vitreus.biology.arrays import Floats
from vitreus.core.errors import InputError

# The SDs of the weak penalty toward the starting values, on the log scale: a factor of 150 for selectivity and
# first-year numbers, which can go to 0, and of 22,000 for the rest.
_SHAPE_PENALTY_SD, _PENALTY_SD = 5.0, 10.0
_CURVE_PARTS = {
    "logistic": ("midpoint", "width"),
    "dome": ("peak", "width"),
    "double_logistic": ("midpoint", "width", "falling midpoint", "falling width"),
}


class _Builder:
    """Arrays shaped as the model's parameters, and a list of the estimated ones that grows."""

    def __init__(self, shapes: Parameters) -> None:
        self.index = Parameters(*(np.full(shape, -1) for shape in shapes))
        self.fixed, self.mean, self.precision = (Parameters(*map(np.zeros, shapes)) for _ in range(3))
        self.labels: list[str] = []
        self.starts: list[float] = []
        self.precisions: list[float] = []

    def add(self, label: str, start: float = 0.0, penalty_sd: float = _PENALTY_SD) -> int:
        self.labels.append(label)
        self.starts.append(start)
        self.precisions.append(penalty_sd**-2)
        return len(self.labels) - 1

    def layout(self) -> Layout:
        index, fixed, mean, precision = (
            np.concatenate([part.ravel() for part in each])
            for each in (self.index, self.fixed, self.mean, self.precision)
        )
        return Layout(index, fixed, np.array(self.starts), np.array(self.precisions), mean, precision)


def lay_out(
    gears: Sequence[Gear], records: Records, natural_sd: float | None
) -> tuple[Layout, Blocks, NDArray[np.intp], list[str]]:
    """The layout, the blocks of selectivity, each gear's block in each year, and the parameters' names."""
    curves, names, block_of = _blocks(gears, records)
    shapes = shapes_of((len(gears), *records.weight.shape), len(curves))
    built = _Builder(shapes)
    built.index.recruits[:] = [built.add(f"recruitment in {year}") for year in records.years]
    guesses, precision = records.first_year
    if guesses is not None and np.isinf(precision):
        built.fixed.first_year[:] = guesses[1:]
    else:
        built.index.first_year[:] = [
            built.add(f"age {age} in {records.years[0]}", penalty_sd=_SHAPE_PENALTY_SD) for age in records.ages[1:]
        ]
        if guesses is not None:
            built.mean.first_year[:], built.precision.first_year[:] = guesses[1:], precision
            built.mean.recruits[0], built.precision.recruits[0] = guesses[0], precision
    for row, gear in enumerate(gears):
        _add_catchability(built, row, gear, records.years)
        if gear.sd is None:
            built.index.sd[row] = built.add(f"{gear.name}'s SD", np.log(0.25))
    is_given, given = np.ones(shapes.selectivity, bool), np.ones(shapes.selectivity)
    for row, (curve, name) in enumerate(zip(curves, names, strict=True)):
        is_given[row, : len(curve.values)], given[row, : len(curve.values)] = curve.fixed, curve.values
        _add_curve(built, row, curve, name, records.ages)
    if natural_sd:
        built.index.natural[0], built.precision.natural[0] = built.add("natural mortality"), natural_sd**-2
    forms = np.array([FORMS.index(curve.form) for curve in curves])
    return (
        built.layout(),
        Blocks(
            forms,
            _sizes(gears, records, block_of, forms),
            np.array([curve.scaled for curve in curves]),
            is_given,
            given,
        ),
        block_of,
        built.labels,
    )


def _blocks(gears: Sequence[Gear], records: Records) -> tuple[list[Curve], list[str], NDArray[np.intp]]:
    by_name: dict[str, Any] = {gear.name.casefold(): gear.curves for gear in gears}
    places: dict[int, int] = {}
    curves: list[Curve] = []
    names = []
    for gear in gears:
        for year, curve in zip(records.years, gear.curves or [], strict=False):
            if places.setdefault(id(curve), len(curves)) == len(curves):
                curves.append(curve)
                several = len({id(each) for each in gear.curves or []}) > 1
                names.append(f"{gear.name}'s selectivity{f' from {year}' * several}")
    rows = [gear.curves or by_name[str(gear.settings["same_as"]).casefold()] for gear in gears]
    return curves, names, np.array([[places[id(curve)] for curve in row] for row in rows])


def _sizes(gears: Sequence[Gear], records: Records, block_of: NDArray[np.intp], forms: NDArray[np.intp]) -> Floats:
    sizes = np.ones((len(forms), *records.weight.shape))
    for gear, own in zip(gears, block_of, strict=True):
        if gear.curves:
            sizes[own] = sizes_of(gear.settings, records)
    return sizes[:, : 0 if (forms <= 1).all() else 1 if (sizes == sizes[:, :1]).all() else None]


def _add_catchability(built: _Builder, row: int, gear: Gear, years: range) -> None:
    if gear.process == "bykill":
        return
    what = "catchability" if gear.has_catchability else "F"
    seen = np.flatnonzero(gear.seen)[: 1 if gear.process == "constant" else None]
    mean, precision = gear.series.prior
    own = [
        -1
        if np.isinf(precision) and year == seen[0]
        else built.add(f"{gear.name}'s {what}{f' in {years[year]}' * (len(seen) > 1)}")
        for year in seen.tolist()
    ]
    # A year with no total has the value of the last that had one.
    built.index.catchability[row] = np.array(own)[
        np.maximum(np.searchsorted(seen, np.arange(len(years)), "right") - 1, 0)
    ]
    built.fixed.catchability[row] = built.mean.catchability[row] = mean
    built.precision.catchability[row, seen[0]] = 0 if np.isinf(precision) else precision


def _add_curve(built: _Builder, row: int, curve: Curve, name: str, ages: range) -> None:
    count, fixed = len(curve.values), np.broadcast_to(curve.fixed, len(curve.values))
    parts = _CURVE_PARTS.get(curve.form) or [f"age {age}" for age in ages]
    if (curve.values[fixed] < 0).any() or (curve.form in _CURVE_PARTS and (curve.values[fixed] == 0).any()):
        raise InputError(f"{name} has a fixed value that is negative, or a curve's that is 0. Correct it.")
    share, size = np.clip(curve.values, 0.02, 0.9), np.maximum(curve.values, 0.01)
    starts = np.log(share / (1 - share) if curve.form == "bounded" else size)
    for index in np.flatnonzero(~fixed).tolist():
        leader = index if curve.tied is None else curve.tied[index]
        own = (
            built.add(f"{name} ({parts[index]})", starts[index], _SHAPE_PENALTY_SD)
            if leader == index
            else built.index.selectivity[row, leader]
        )
        built.index.selectivity[row, index] = own
    built.mean.selectivity[row, :count], built.precision.selectivity[row, :count] = (
        np.log(np.maximum(curve.values, 1e-6)),
        curve.precision,
    )
