"""A stock's records with its oldest ages pooled."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import logsumexp

from vitreus.assessment.catch_at_age.inputs.records import Curve, Records, Series
from vitreus.biology.arrays import Floats
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import spaced


def with_plus_group(records: Records, age: int, fleets: Mapping[str, Mapping[str, Any]], notes: Notes) -> Records:
    """Catches and indices are summed. The group's biology is the mean of its ages', weighted by that year's catch."""
    ages = records.ages
    if not ages[2] <= age <= ages[-1]:
        raise InputError(
            f"plus_group = {age} is outside the ages that could be one, {ages[2]} to {ages[-1]}. Correct it."
        )
    if age == ages[-1]:
        return records
    at = ages.index(age)
    mix = _mix(records, at)

    def mean(values: Any, by: Floats = mix) -> Any:
        return _mean(values, by, at)

    notes.inform(
        "plus_group",
        f"Ages {age} to {ages[-1]} were pooled. Their weight, maturity and natural mortality are means, weighted by "
        "each year's catch of them.",
    )
    declared = {name.casefold() for name, own in fleets.items() if {"plus_age", "last_age"} & own.keys()}
    for each in records.series:
        oldest = int(np.array(ages)[_counted(each)[each.totals > 0].any(axis=0)][-1])
        if age <= oldest < ages[-1] and each.name.casefold() not in declared and "plus_age" not in each.settings:
            notes.warn(
                "plus_group_partial",
                f"The records of {spaced(each.name)} stop at age {oldest}, but now stand for all fish of {age} and up. "
                f"Under `fleets`, set last_age = {age - 1} to leave those out, or plus_age = {age} to confirm it.",
            )
    curves: dict[int, Curve] = {}
    guesses, precision = records.first_year
    reported = {key: np.minimum(own, age).tolist() for key, own in records.defaults.items() if key == "report_ages"}
    return replace(
        records,
        ages=ages[: at + 1],
        series=[_pooled(each, age, at, mix, curves) for each in records.series],
        weight=mean(records.weight),
        # By the mature fish, so that maturity × weight keeps its mean.
        spawning_weight=mean(records.spawning_weight, mix * (records.maturity[:, at:] + 1e-12)),
        maturity=mean(records.maturity),
        natural={name: mean(values) for name, values in records.natural.items()},
        length=mean(records.length),
        catch_weight=mean(records.catch_weight),
        before_spawning=(mean(records.before_spawning[0]), mean(records.before_spawning[1])),
        first_year=(None if guesses is None else np.r_[guesses[:at], logsumexp(guesses[at:])], precision),
        defaults=records.defaults | reported,
    )


def _counted(series: Series) -> Any:
    return np.broadcast_to(series.counted, series.proportions.shape)


def _mix(records: Records, at: int) -> Floats:
    """How the pooled ages compare in number (year, age). A year with none of them caught takes the usual mix."""
    caught = np.sum([each.proportions[:, at:] for each in records.series if not each.survey], axis=0)
    usual = caught.sum(axis=0) if caught.any() else 0.5 ** np.arange(caught.shape[1])
    return np.where(caught.any(axis=1, keepdims=True), caught, usual)


def _mean(values: Any, mix: Floats, at: int) -> Any:
    """One value for all ages, or None, stays as it is."""
    if np.ndim(values) < 2:
        return values
    return np.column_stack([values[:, :at], np.average(values[:, at:], axis=1, weights=mix)])


def _pooled(series: Series, age: int, at: int, mix: Floats, curves: dict[int, Curve]) -> Series:
    counted = series.counted
    if counted is not True:
        # The group is missing in any year that lacks one of the ages that the series usually has.
        counted = _counted(series).copy()
        usual = counted[series.totals > 0, at:].any(axis=0)
        counted[:, at:] = (counted[:, at:] >= usual).all(axis=1, keepdims=True) & usual.any()
        series, counted = series.within(counted), counted[:, : at + 1]
    old = series.proportions[:, at:]
    mix = np.where(old.any(axis=1, keepdims=True), old, mix)
    ages = {key: min(own, age) for key, own in series.settings.items() if key in ("first_age", "last_age", "plus_age")}
    return replace(
        series,
        proportions=np.column_stack([series.proportions[:, :at], old.sum(axis=1)]),
        listed=series.listed and (min(series.listed[0], age), min(series.listed[1], age)),
        weight=_mean(series.weight, mix, at),
        age_weight=_mean(series.age_weight, mix, at),
        counted=counted,
        curves=series.curves and [curves.setdefault(id(curve), _cut(curve, at)) for curve in series.curves],
        settings=series.settings | ages,
    )


def _cut(curve: Curve, at: int) -> Curve:
    """A selectivity by age gives the group that of its first age, or that of a later one which sets the scale."""
    if curve.form != "bounded":
        return curve
    scale = np.flatnonzero(curve.fixed & (curve.values > 0))
    kept = np.r_[:at, scale[0] if len(scale) and scale[0] > at else at]
    precision = np.broadcast_to(curve.precision, len(curve.values))
    return replace(curve, values=curve.values[kept], fixed=curve.fixed[kept], precision=precision[kept])
