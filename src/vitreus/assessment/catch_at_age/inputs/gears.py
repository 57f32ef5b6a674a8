"""Each fleet and survey as it will be modelled: its records, with every setting settled."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vitreus.assessment.catch_at_age.inputs.records import Curve, Records, Series
from vitreus.biology.arrays import Floats
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError, raise_together, suggest
from vitreus.core.notes import Notes
from vitreus.core.wording import listed, percent, spaced

_FREE_F_SD = 0.1
_SOURCE_MONTH = 9.5
_FLAT_FROM = 10
_MUCH_LEFT_OUT = 0.02  # Of a gear's aged fish.
_OF_WEIGHT = re.compile(r"\b(yield|biomass|kg|kilograms?|lbs?|pounds|tonnes|tons|mt)\b|\(t\)", re.IGNORECASE)
_REPLACED_BY = {"same_as": "selectivity", "catchability_sd": "variance_ratio"}
"""A file's setting, and the user's other one that would have no effect beside it."""


@dataclass(frozen=True)
class Gear:
    """Arrays are by year, then age.

    Attributes
    ----------
    process
        How its catchability, or with no effort its F, varies: a choice of `catchability`, or `bykill`.
    effort
        0 where it is closed. For a survey, or with no effort recorded, 1.
    sd
        Its total's log SD in each year, or None if that is estimated.
    deviation_sd
        Where the SD is estimated, this is the ratio to it.
    curves
        None where it takes the selectivity of the gear named in `same_as`.
    """

    series: Series
    settings: Mapping[str, Any]
    process: str
    totals: Floats
    effort: Floats
    sd: Floats | None
    deviation_sd: float
    time: Floats
    reach: NDArray[np.bool_]
    pooling: Floats
    counts: Floats
    curves: list[Curve] | None

    @property
    def name(self) -> str:
        return self.series.name

    @property
    def has_catchability(self) -> bool:
        return self.series.survey or bool((self.series.effort > 0).any())

    @property
    def seen(self) -> NDArray[np.bool_]:
        return (self.totals > 0) & (self.effort > 0)


def settle_gears(records: Records, fleets: Mapping[str, Mapping[str, Any]], cap: float, notes: Notes) -> list[Gear]:
    names = {series.name.casefold(): series.name for series in records.series}
    problems = [
        f"fleets: there is no fleet or survey '{name}'. {suggest(name, names.values())}"
        for name in fleets
        if name.casefold() not in names
    ]
    given, gears = {name.casefold(): own for name, own in fleets.items()}, []
    for series in records.series:
        own = given.get(series.name.casefold(), {})
        inherited = {key: value for key, value in series.settings.items() if _REPLACED_BY.get(key) not in own}
        try:
            covered, settings = _covered(series, inherited | dict(own), own, records.ages)
            gears.append(_settle(covered, settings, records, cap, notes))
        except InputError as error:
            problems.append(f"{series.name}: {error}")
    raise_together(problems)
    lending = [gear.name for gear in gears if gear.curves]
    for gear in gears:
        if gear.curves is None and names.get((other := str(gear.settings["same_as"])).casefold()) not in lending:
            raise InputError(
                f"{gear.name}: same_as names '{other}', which has no selectivity of its own. {suggest(other, lending)}"
            )
    if not any(gear.counts.any() for gear in gears):
        raise InputError("No fleet or survey has an age sample. Add some, with sample sizes above 0.")
    return gears


def _covered(
    series: Series, settings: dict[str, Any], own: Mapping[str, Any], ages: range
) -> tuple[Series, dict[str, Any]]:
    """The series and its settings, once the user's `own` ages are set against those that a file's records cover."""
    for key in ("first_age", "last_age", "plus_age", "flat_from"):
        if key in settings and settings[key] not in ages:
            raise InputError(f"{key} = {settings[key]} is outside the ages, {ages[0]} to {ages[-1]}. Correct it.")
    if settings.get("catch_in") == "ssb":
        if not series.survey or series.sample_size.any():
            raise InputError('"ssb" is for a survey with no ages. Use "weight" or "numbers".')
        settings = {"selectivity": "flat"} | settings
    if settings.get("catch_in") == "weight" and series.summed and series.sample_size.any():
        raise InputError(
            'its totals are the sums of its numbers at age, so they cannot be in "weight". Take that setting out.'
        )
    if series.counted is not True:
        each, counted = np.array(ages), np.broadcast_to(series.counted, series.proportions.shape).copy()
        oldest = int(each[counted[series.totals > 0].any(axis=0)][-1])
        if own.get("plus_age", 0) > oldest or (own.get("last_age", 0) > oldest and "plus_age" not in settings):
            raise InputError(
                f"its records stop at age {oldest}. Set plus_age = {oldest} if that age includes older fish, and give "
                "no older age otherwise."
            )
        if "plus_age" in settings:
            if settings["plus_age"] == oldest or own.get("last_age", 0) > oldest:
                counted[:, each > oldest] = counted[:, each == oldest]
                settings = settings | {"last_age": own.get("last_age", ages[-1])}
            # A pool is missing in any year that lacks one of its ages.
            pool = (each >= settings["plus_age"]) & (each <= max(oldest, settings.get("last_age", oldest)))
            counted[:, pool] = counted[:, pool].all(axis=1, keepdims=True)
            series = replace(series.within(counted), counted=counted)
    if series.summed:
        taken = range(settings.get("first_age", ages[0]), settings.get("last_age", ages[-1]) + 1)
        series = series.within(np.isin(ages, taken)) if taken else series
        if not (series.totals > 0).any():
            raise InputError("it has no fish from first_age to last_age. Correct them.")
    return series, settings


def _settle(series: Series, settings: dict[str, Any], records: Records, cap: float, notes: Notes) -> Gear:
    totals = series.totals * settings.get("catch_multiplier", 1.0)
    _warn_of_weights_as_numbers(series, settings, notes)
    process = _process(series, settings, notes)
    effort = np.ones(len(totals)) if series.survey else _effort(series, records, notes)
    sd, deviation_sd = _errors(series, settings, process, notes)
    reach, pooling = _ages_taken(series, settings, records.ages, notes)
    pooled = (series.proportions * reach) @ pooling
    sizes = np.where(series.sample_size > 0, settings.get("sample_size", series.sample_size), 0)
    if settings.get("lognormal"):
        _check_weighed_pool(series, settings, reach, records.ages)
        # A sample size of 0 still switches a year's ages off, unless it is 0 only because the year has one age.
        sizes = 1.0 * ((series.sample_size > 0) | (series.summed & (np.count_nonzero(series.proportions, axis=1) == 1)))
    _warn_of_fish_left_out(series, reach, records.ages, notes)
    counts = pooled / np.maximum(pooled.sum(axis=1, keepdims=True), 1e-300) * np.minimum(sizes, cap)[:, None]
    if (stray := counts.any(axis=1) & (effort == 0)).any():
        raise InputError(
            f"it has ages in {_years(records, stray)}, but no catch. Add the catch, or take those ages out."
        )
    curves = None if "same_as" in settings else _curves(series, settings, process, reach, counts, records, notes)
    return Gear(
        series,
        settings,
        process,
        totals,
        effort,
        sd,
        deviation_sd,
        _time(series, settings, notes),
        reach,
        pooling,
        counts,
        curves,
    )


def _warn_of_weights_as_numbers(series: Series, settings: Mapping[str, Any], notes: Notes) -> None:
    heading = next((each for each in series.headings if _OF_WEIGHT.search(each.replace("_", " "))), None)
    if heading and "catch_in" not in settings:
        key = "index_in" if series.survey else "catch_in"
        notes.warn(
            "weight_as_numbers",
            f"The totals of {spaced(series.name)} were taken as numbers of fish, though they stand under '{heading}'. "
            f"If they are weights, set {setting('fleets', {series.name: {key: 'weight'}})}, with its ages in numbers. "
            f'If not, confirm it with {key} = "numbers".',
        )


def _check_weighed_pool(series: Series, settings: Mapping[str, Any], reach: NDArray[np.bool_], ages: range) -> None:
    """Lognormal ages turn a weight into numbers by each age's own weight, which is too low for a pool of ages."""
    pooled = settings.get("plus_age", ages[-1])
    if pooled < np.array(ages)[reach][-1] and (settings.get("catch_in") == "weight") != (series.age_weight is not None):
        raise InputError(
            f"lognormal ages need numbers at age, which a weight cannot give while ages {pooled} and up are pooled by "
            f"plus_age. Give its totals and ages in numbers, pool the whole model with plus_group = {pooled}, or use "
            'age_likelihood = "multinomial".'
        )


def _warn_of_fish_left_out(series: Series, reach: NDArray[np.bool_], ages: range, notes: Notes) -> None:
    """Totals that are given apart from the ages cannot be cut to match them."""
    sampled = series.proportions[(series.sample_size > 0) & (series.totals > 0)]
    if len(sampled) and (share := sampled[:, ~reach].sum(axis=1).mean()) > _MUCH_LEFT_OUT:
        first, last = np.array(ages)[reach][[0, -1]]
        notes.warn(
            "ages_left_out",
            f"{percent(share)} of the aged fish of {spaced(series.name)} are outside its ages, {first} to {last}, and "
            "were left out, but its totals were taken to be all of those ages. If the totals include the other fish, "
            "take them out of the totals too, or widen `first_age` and `last_age`.",
        )


def _years(records: Records, marked: NDArray[np.bool_]) -> str:
    return listed(np.array(records.years)[marked])


def _process(series: Series, settings: Mapping[str, Any], notes: Notes) -> str:
    has_effort, catches = (series.effort > 0).any(), int((series.totals > 0).sum())
    if settings.get("bykill", catches == 1 and (series.effort > 0).sum() > 1):
        if catches != 1 or not has_effort:
            raise InputError(
                f"a by-kill fleet has effort in every year and one catch, but this has {catches} "
                f"catches{' and no effort' * (not has_effort)}. Correct its rows, or set bykill = false."
            )
        notes.inform(
            "bykill",
            f"{spaced(series.name)} has one observed catch, which is matched exactly and taken as free of error.",
        )
        return "bykill"
    process: str = settings.get("catchability", "constant" if has_effort or series.survey else "free")
    if process == "free" and series.survey:
        raise InputError(
            'a survey whose catchability is free in every year says nothing. Use "random_walk", with an SD.'
        )
    if not (has_effort or series.survey) and process == "constant" and "catchability" not in series.settings:
        raise InputError(
            "it has no effort, so it has no catchability to hold constant. Add the effort, or take the setting out."
        )
    return process


def _effort(series: Series, records: Records, notes: Notes) -> Floats:
    """Years that a fleet skips are filled from their neighbours. Before its first and after its last it is closed."""
    effort = series.effort.copy() if (series.effort > 0).any() else np.where(np.isnan(series.totals), np.nan, 1.0)
    effort[series.totals == 0] = 0
    known, index = ~np.isnan(effort), np.arange(len(effort))
    fleets = [each for each in records.series if not each.survey]
    recorded = np.any([~np.isnan(each.totals) | ~np.isnan(each.effort) for each in fleets], axis=0)
    outside = ((index < index[known][0]) | (index > index[known][-1])) & recorded
    if outside.any():
        notes.warn(
            "fleet_closed",
            f"{spaced(series.name)} has no record for {_years(records, outside)}, and was taken as closed then. Write "
            "a catch of 0 to confirm it; if it fished, add its effort or catch.",
        )
    if (gaps := ~known & ~outside).any():
        (notes.warn if gaps[:-1].any() or recorded[-1] else notes.inform)(
            "catch_missing",
            f"{spaced(series.name)} has no catch or effort for {_years(records, gaps)}, so its fishing mortality then "
            "is taken from the years beside. If it was closed, write a catch of 0.",
        )
    fished = effort > 0
    return np.where(gaps, np.interp(index, index[fished], effort[fished]), np.nan_to_num(effort))


def _errors(series: Series, settings: Mapping[str, Any], process: str, notes: Notes) -> tuple[Floats | None, float]:
    sd = np.full(len(series.totals), settings["catch_sd"]) if "catch_sd" in settings else series.log_sd
    ratio, varies = float(settings.get("variance_ratio", 1.0)) ** 0.5, process in ("white_noise", "random_walk")
    if not varies and (
        idle := [key for key in ("catchability_sd", "variance_ratio") if key in settings and key not in series.settings]
    ):
        raise InputError(
            f'{idle[0]} has no effect unless catchability is "white_noise" or "random_walk". Set that, or take it out.'
        )
    if np.isnan(sd).all():
        if settings.get("sd_estimable"):
            return None, ratio
        if process in ("free", "bykill") or not (series.survey or (series.effort > 0).any()):
            if process != "bykill":
                notes.inform(
                    "sd_assumed",
                    f"With a free F the error of the catch by {spaced(series.name)} cannot be estimated, and was taken "
                    f"as a log SD of {_FREE_F_SD}. `catch_sd` sets it.",
                )
            sd = np.full(len(sd), _FREE_F_SD)
        elif "catchability_sd" in settings:
            raise InputError(
                "with catchability_sd given, the catch's SD would shrink to 0. Give catch_sd too, or use "
                "variance_ratio."
            )
        else:
            return None, ratio
    typical = float(np.nanmean(sd[series.totals > 0]))
    return np.nan_to_num(sd, nan=typical), settings.get("catchability_sd", ratio * typical)


def _time(series: Series, settings: Mapping[str, Any], notes: Notes) -> Floats:
    if not series.survey:
        return np.full(len(series.totals), -1.0)
    if settings.get("catch_in") == "ssb":
        if "month" in settings:
            raise InputError("an index of spawning biomass is at the time of spawning. Take its month out.")
        return np.zeros(len(series.totals))
    month = np.full(len(series.totals), settings["month"]) if "month" in settings else series.month
    if np.isnan(month).all():
        notes.warn(
            "month_assumed",
            f"{spaced(series.name)} has no month, and was taken to be in mid-September ({_SOURCE_MONTH}). Give its "
            "`month`.",
        )
    month = np.nan_to_num(month, nan=_SOURCE_MONTH if np.isnan(month).all() else float(np.nanmedian(month)))
    if len(odd := month[(month != -1) & ((month < 1) | (month > 13))]):
        guess = f" If it is a share of the year, that is month = {1 + 12 * odd[0]:.3g}." * bool(0 < odd[0] < 1)
        notes.warn(
            "month_impossible",
            f"{spaced(series.name)} has the month {odd[0]:g}, where 1 to 13 was expected, or -1 for the year's "
            f"average. It was taken to be at the {'start' if odd[0] < 1 else 'end'} of the year. Correct it, or give "
            f"its `month` under `fleets`.{guess}",
        )
    return np.where(month == -1, -1, (month.clip(1, 13) - 1) / 12)


def _ages_taken(
    series: Series, settings: Mapping[str, Any], ages: range, notes: Notes
) -> tuple[NDArray[np.bool_], Floats]:
    youngest, oldest = series.listed or (ages[0], ages[-1])
    if oldest < ages[-1] and not {"last_age", "plus_age"} & settings.keys():
        raise InputError(
            f"its ages stop at {oldest}, while the biology's go on to {ages[-1]}. Under `fleets`, set plus_age = "
            f"{oldest} if that age includes older fish, or last_age = {oldest} if it takes none; or add the older ages."
        )
    if youngest > ages[0] and "first_age" not in settings:
        notes.inform(
            "first_age_assumed",
            f"The ages of {spaced(series.name)} begin at {youngest}, so it was taken to catch no younger fish.",
        )
    each = np.array(ages)
    reach = (each >= settings.get("first_age", youngest)) & (each <= settings.get("last_age", ages[-1]))
    if not reach.any():
        raise InputError("first_age is above last_age. Correct one of them.")
    if settings.get("plus_age", ages[-1]) < each[reach][0]:
        raise InputError("plus_age is below first_age. Correct one of them.")
    return reach, (np.minimum(each, settings.get("plus_age", ages[-1]))[:, None] == each).astype(float)


def _curves(
    series: Series,
    settings: Mapping[str, Any],
    process: str,
    reach: NDArray[np.bool_],
    counts: Floats,
    records: Records,
    notes: Notes,
) -> list[Curve]:
    if series.curves and not {"selectivity", "blocks", "flat_from"} & settings.keys():
        return series.curves
    form = settings.get("selectivity", "free" if counts.any() else "flat")
    if "selectivity" not in settings and form == "flat" and process != "bykill":
        notes.warn(
            "selectivity_assumed",
            f"{spaced(series.name)} has no ages, and was taken to catch all ages alike. Give its `selectivity`, or "
            "`same_as`.",
        )
    if settings.get("selectivity_by") == "length" and (
        records.length is None or form in ("free", "flat") or isinstance(form, list)
    ):
        raise InputError(
            'selectivity_by = "length" needs a length column in the biology, and a curve such as "logistic".'
        )
    if "flat_from" in settings and form != "free":
        raise InputError('flat_from is for selectivity = "free". Take it out.')
    starts: Sequence[int] = [year for year in settings.get("blocks", []) if year != records.years[0]]
    if outside := [year for year in starts if year not in records.years]:
        raise InputError(
            f"a block begins in {outside[0]}, outside the years {records.years[0]} to {records.years[-1]}. Correct it."
        )
    block_of = np.searchsorted(starts, records.years, side="right")
    blocks = [_curve(form, settings, reach, counts, records) for _ in range(len(starts) + 1)]
    for index, curve in enumerate(blocks):
        if not np.all(curve.fixed) and not counts[block_of == index].any():
            raise InputError(
                f"it has no ages in {_years(records, block_of == index)} to estimate selectivity from. Give it, or use "
                f"same_as."
            )
    return [blocks[index] for index in block_of]


def _curve(form: Any, settings: Mapping[str, Any], reach: NDArray[np.bool_], counts: Floats, records: Records) -> Curve:
    """A block's form, with starting values from where the catch peaks."""
    ages, peak = len(records.ages), int(counts.sum(axis=0).argmax())
    if form == "flat":
        return Curve("bounded", np.ones(ages), True)
    if isinstance(form, list):
        if len(form) != ages:
            raise InputError(f"its selectivity has {len(form)} values, for {ages} ages. Give one for each age.")
        values = np.array([0.5 if value == "free" else value for value in form])
        if (unfished := (values == 0) & counts.any(axis=0)).any():
            raise InputError(
                f"its selectivity is 0 at age {listed(np.array(records.ages)[unfished])}, where it has fish. Correct "
                f"it, or set first_age."
            )
        return Curve("bounded", values, np.array([value != "free" for value in form]) | ~reach)
    if form == "free":
        # One age sets the scale. It is one that is well sampled and, if possible, fully selected.
        # A plus group with a selectivity of its own can hide any number of fish that nothing catches.
        usual = min(records.ages[-2], max(_FLAT_FROM, records.ages[peak] + 1))
        if settings.get("catchability_by_age"):  # Each age has its own catchability.
            usual = records.ages[-1]
        level = min(settings.get("flat_from", usual), settings.get("plus_age", records.ages[-1])) - records.ages[0]
        anchor = min(peak + 1, level, int(np.flatnonzero(counts.any(axis=0))[-1]))
        tied = np.minimum(np.arange(ages), level)
        return Curve("free", np.minimum(2.0 ** (tied - anchor), 1), (tied == anchor) | ~reach, tied=tied)
    sizes = sizes_of(settings, records).mean(axis=0)
    step = max(float(np.ptp(sizes)) / (ages - 1), 1e-3)
    shapes = {
        "logistic": [max(sizes[peak] - step / 2, step / 2), step / 2],
        "dome": [sizes[min(peak + 1, ages - 1)], max(float(np.log(sizes).std()), 0.1)],
        "double_logistic": [max(sizes[peak] - step / 2, step / 2), step / 2, sizes[-1], 2 * step],
    }
    return Curve(form, np.array(shapes[form]), False)


def sizes_of(settings: Mapping[str, Any], records: Records) -> Floats:
    """What selectivity follows, as (year, age). Age 0 counts as a half, since a dome takes its logarithm."""
    if settings.get("selectivity_by") == "length" and records.length is not None:
        return records.length
    return np.tile(np.maximum(np.array(records.ages), 0.5), (len(records.years), 1))
