"""From a stock's records and the options to one model's arrays."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vitreus.assessment.catch_at_age.inputs.gears import Gear, settle_gears
from vitreus.assessment.catch_at_age.inputs.parameters import lay_out
from vitreus.assessment.catch_at_age.inputs.random_effects import asked_of
from vitreus.assessment.catch_at_age.inputs.records import Records
from vitreus.assessment.catch_at_age.inputs.state_space import state_space_of
from vitreus.assessment.catch_at_age.inputs.tags import Returns
from vitreus.assessment.catch_at_age.model.data import Bykill, Data, Gears, Observed, Penalties, Tags
from vitreus.assessment.catch_at_age.model.design import OTHER_COMPONENTS, Biology, Design, weighted
from vitreus.assessment.catch_at_age.model.starting_values import start_for
from vitreus.biology.ageing_error import reading_chances
from vitreus.biology.arrays import Floats
from vitreus.biology.cohorts import per_recruit
from vitreus.core import limits
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.wording import listed

_PROPENSITY = {"3": 0.0, "4": 0.5, "5": 1.0}
_FIRST_REPORTED = 4


def design_of(
    records: Records, migrants: Floats | None, tags: Returns | None, given: Mapping[str, Any], notes: Notes
) -> Design:
    """`given` holds the analysis's options, with one natural mortality. Those that are None take a file's value."""
    defaults = {"max_sample_size": 200, "female_share": 0.5, "recruitment_sd": None} | records.defaults
    options: dict[str, Any] = dict(given) | {name: value for name, value in defaults.items() if given.get(name) is None}
    asked = asked_of(records, given, notes)
    gears = settle_gears(records, asked.fleets(records), options["max_sample_size"], notes)
    layout, blocks, block_of, labels = lay_out(gears, records, options["natural_mortality_sd"])
    grid = records.weight.shape
    fix = "Merge fleets, or use fewer years or ages."
    limits.within("parameters times cells", len(labels) * len(gears) * grid[0] * grid[1], limits.ARRAY_VALUES // 4, fix)
    propensity = _along(
        _PROPENSITY if options["propensity"] is None else options["propensity"], records.ages, "propensity", steps=True
    )
    natural, biology = _natural(options["natural_mortality"], records), _biology(records, gears, options)
    arrays = _gear_arrays(gears, block_of, records, options["residence"])
    arrays = _with_spawner_indices(arrays, gears, biology, natural, notes)
    if options["ageing_error"]:
        arrays = arrays._replace(pooling=_misreading(options["ageing_error"], records.ages) @ arrays.pooling)
    data = Data(
        layout,
        arrays,
        blocks,
        _observed(gears),
        _penalties(gears, records, options["recruitment_sd"]),
        _bykill(gears),
        _tags(tags, gears, records, options),
        natural,
        np.zeros(0) if migrants is None else migrants * propensity,
        np.array(max(options["residence"], 1e-6)),
        np.ones(3 * len(gears) + len(OTHER_COMPONENTS)),
    )
    names, processes = [gear.name for gear in gears], [gear.process for gear in gears]
    design = Design(
        records.years,
        records.ages,
        names,
        processes,
        [gear.has_catchability for gear in gears],
        labels,
        data,
        biology,
    )
    if asked.state_space:
        design = state_space_of(design, gears, asked, notes)
    inherited = {
        name: value
        for name, value in records.defaults.get("weights", {}).items()
        if name in design.components and name not in design.process_components
    }
    design = weighted(design, inherited | (given["weights"] or {}))
    # The weak penalty is toward the starting values, which follow from the data.
    centre, log_bykill = start_for(design.data)
    return design.with_data(
        layout=design.data.layout._replace(centre=centre), bykill=data.bykill._replace(held=log_bykill)
    )


def _gear_arrays(gears: Sequence[Gear], block_of: Any, records: Records, residence: float) -> Gears:
    ones, by_name = np.ones_like(records.weight), {gear.name.casefold(): gear for gear in gears}

    def arrays(gear: Gear) -> tuple[Any, ...]:
        series, settings = gear.series, gear.settings
        lender = by_name[str(settings.get("same_as", gear.name)).casefold()]
        weight = records.weight if series.weight is None else series.weight
        return (
            not series.survey,
            gear.effort,
            (gear.reach & lender.reach) * 1.0,
            gear.time,
            (weight if settings.get("catch_in") == "weight" else ones) * series.counted,
            (ones if series.age_weight is None else series.age_weight) * series.counted * gear.reach,
            gear.pooling,
            1.0 if series.survey else float(settings.get("residence", residence)),
            ~gear.seen & (gear.process == "white_noise"),
        )

    is_fleet, effort, *rest = (np.array(part) for part in zip(*map(arrays, gears), strict=True))
    return Gears(is_fleet, effort, block_of, *rest)


def _with_spawner_indices(
    arrays: Gears, gears: Sequence[Gear], biology: Biology, natural: Floats, notes: Notes
) -> Gears:
    """An index of SSB is a survey that weighs each fish by its fecundity, at the time of spawning.

    exp(−pF × F − pM × M) = exp(−pF × Z) × exp(−(pM − pF) × M), and the second factor joins the weight.
    """
    own = [index for index, gear in enumerate(gears) if gear.settings.get("catch_in") == "ssb"]
    if not own:
        return arrays
    spawning = biology.fecundity * per_recruit(natural)
    time = np.average(biology.fishing_before, axis=1, weights=spawning)
    if (np.abs(biology.fishing_before - time[:, None]) * (spawning > 0)).max() > 1e-6:
        notes.inform(
            "spawning_time_averaged",
            "The share of F that comes before spawning differs by age. Indices of spawning biomass use its mean.",
        )
    arrays.time[own] = time
    arrays.total_weight[own] = biology.fecundity * np.exp((time[:, None] - biology.natural_before) * natural)
    return arrays


def _misreading(given: float | Sequence[Sequence[float]], ages: range) -> Floats:
    """(true age, age as read). A matrix begins at the youngest age, and any ages past the plus group join that."""
    if isinstance(given, float):
        return reading_chances(ages, given)
    if len(matrix := np.array(given)) < len(ages):
        raise InputError(
            f"`ageing_error` has {len(matrix)} rows, for {len(ages)} ages. Give a row and a column for each age from "
            f"{ages[0]} to {ages[-1]}."
        )
    chances: Floats = np.add.reduceat(matrix[: len(ages)], np.arange(len(ages)), axis=1)
    if (never := ~chances.any(axis=0)).any():
        raise InputError(f"In `ageing_error` no fish is read as age {listed(np.array(ages)[never])}. Correct it.")
    chances /= chances.sum(axis=1, keepdims=True)
    return chances


def _observed(gears: Sequence[Gear]) -> Observed:
    return Observed(
        np.array([gear.seen & (gear.process != "bykill") for gear in gears], float),
        np.log([np.where(gear.seen, gear.totals, 1.0) for gear in gears]),
        np.array([np.ones(len(gear.totals)) if gear.sd is None else gear.sd for gear in gears], float),
        np.array([gear.counts for gear in gears]),
    )


def _penalties(gears: Sequence[Gear], records: Records, recruitment_sd: Any) -> Penalties:
    white = np.array([gear.seen & (gear.process == "white_noise") for gear in gears], float)
    walk = np.zeros_like(white)
    for row, gear in zip(walk, gears, strict=True):
        if gear.process == "random_walk":
            years = np.flatnonzero(gear.seen)
            row[years[1:]] = 1 if gear.series.even_steps else np.diff(years)
    ones, (guesses, precision) = np.ones(len(records.years)), records.first_year
    return Penalties(
        np.array([gear.sd is None for gear in gears]),
        white,
        walk,
        np.array([gear.deviation_sd for gear in gears], float),
        ones * (recruitment_sd is not None),
        ones * (1.0 if recruitment_sd is None else recruitment_sd),
        np.array(precision if guesses is None else 0.0),
        np.array(records.decline_weight),
        *map(np.array, records.level),
    )


def _bykill(gears: Sequence[Gear]) -> Bykill:
    own = [index for index, gear in enumerate(gears) if gear.process == "bykill"]
    cell = np.zeros((len(own), len(gears), len(gears[0].totals)))
    for row, index in enumerate(own):
        cell[row, index] = gears[index].seen
    return Bykill(
        cell, np.log([np.nanmax(gears[index].totals) for index in own]), np.ones(len(own), bool), np.zeros(len(own))
    )


def _tags(tags: Returns | None, gears: Sequence[Gear], records: Records, options: Mapping[str, Any]) -> Tags:
    if tags is None:
        return Tags._make(np.zeros(0) for _ in Tags._fields)
    fleets = [gear.name for gear in gears if not gear.series.survey]
    wanted = str(options["tag_fleet"] or (fleets[0] if len(fleets) == 1 else ""))
    marks = np.array([gear.name.casefold() == wanted.casefold() and gear.name in fleets for gear in gears], float)
    if not marks.any():
        raise InputError(f"`tag_fleet` must name the fleet that returns the tags. {suggest(wanted, fleets)}")
    if options["reporting_rate"] is None:
        raise InputError(
            "Tags need `reporting_rate`, as one value or by year. Give 1 if the returns are already expanded."
        )
    if options["tag_first_age"] > records.ages[-1]:
        raise InputError(f"tag_first_age = {options['tag_first_age']} is past the oldest age. Lower it.")
    open_years = np.flatnonzero(tags.open)
    reporting = np.ones(len(records.years))
    reporting[open_years] = _along(
        options["reporting_rate"], records.years[open_years[0] : open_years[-1] + 1], "reporting_rate"
    )
    returned = tags.returned / reporting
    if (over := returned.sum(axis=1) > tags.released).any():
        raise InputError(
            f"Expanded by reporting_rate, more tags of {listed(np.array(records.years)[over])} came back than were "
            f"released. Raise it."
        )
    tagged = (np.array(records.ages) >= options["tag_first_age"]).astype(float)
    # Expanding adds no information, so the sample is scaled back to the returns that were in hand.
    in_hand = tags.returned.sum() / returned.sum() if returned.any() else 1.0
    return Tags(
        in_hand * tags.released, in_hand * returned, tags.open, marks, tagged, np.array(float(options["tag_retention"]))
    )


def _natural(given: Any, records: Records) -> Floats:
    years, ages = records.years, records.ages
    if given is None and "natural_mortality" not in records.natural:
        raise InputError("Give natural mortality, as the option `natural_mortality` or as a column of the biology.")
    if given is None or isinstance(given, str):
        if (values := records.natural.get(given or "natural_mortality")) is None:
            raise InputError(
                f"natural_mortality = '{given}' names a column, which needs a `biology` table. Give numbers."
            )
    elif isinstance(given, list):
        if len(given) != len(ages):
            raise InputError(
                f"natural_mortality has {len(given)} values for {len(ages)} ages. Give one for each age, or "
                f"{{ year = value }}."
            )
        values = np.array(given, float)
    elif isinstance(given, Mapping) and min(map(int, given)) > ages[-1]:
        values = _along(given, years, "natural_mortality")[:, None]
    else:
        values = _along(given, ages, "natural_mortality", steps=True)
    if not ((values > 0) & (values <= 5)).all():
        raise InputError("Natural mortality must be above 0 and at most 5, at every age and in every year. Correct it.")
    return np.broadcast_to(values, (len(years), len(ages))).astype(float)


def _biology(records: Records, gears: Sequence[Gear], options: Mapping[str, Any]) -> Biology:
    ages, ones = np.array(records.ages), np.ones_like(records.weight)
    span = options.get("report_ages") or [_FIRST_REPORTED if ages[0] <= _FIRST_REPORTED <= ages[-1] - 2 else ages[0]]
    if any(age not in records.ages for age in span):
        raise InputError(f"report_ages = {span} is outside the ages, {ages[0]} to {ages[-1]}. Correct it.")
    reported = (ages >= span[0]) & (ages <= (span[1] if len(span) > 1 else ages[-1]))
    before = records.before_spawning if options["spawning_time"] is None else (options["spawning_time"],) * 2
    fecundity = options["female_share"] * records.maturity * records.spawning_weight
    if not fecundity.any(axis=1).all():
        raise InputError("In some year no age is mature and has a weight, so there is no SSB. Correct the biology.")
    return Biology(
        records.weight,
        _catch_weight(records, gears) if records.catch_weight is None else records.catch_weight,
        fecundity,
        ones * before[0],
        ones * before[1],
        reported * 1.0,
    )


def _catch_weight(records: Records, gears: Sequence[Gear]) -> Floats:
    """The fleets' weights at age, each counting as much as it catches of that age."""
    own = [gear.series for gear in gears if not gear.series.survey]
    if all(series.weight is None for series in own):
        return records.weight
    weights = np.array([records.weight if series.weight is None else series.weight for series in own])
    caught = np.array([series.proportions * np.nan_to_num(series.totals)[:, None] for series in own])
    for row, series, weight in zip(caught, own, weights, strict=True):
        if series.settings.get("catch_in") == "weight":
            row /= np.maximum((series.proportions * weight).sum(axis=1, keepdims=True), 1e-100)
    shares = (caught + 1e-9) * (weights > 0) + 1e-100
    mean: Floats = (weights * shares).sum(axis=0) / shares.sum(axis=0)
    return mean


def _along(values: float | Mapping[str, float], keys: range, what: str, *, steps: bool = False) -> Floats:
    """An option's value for each year or age. With `steps`, a value holds until the next, and the first before that."""
    if not isinstance(values, Mapping):
        return np.full(len(keys), float(values))
    given = dict(sorted((int(key), value) for key, value in values.items()))
    if not steps and (lacking := [key for key in keys if key not in given]):
        raise InputError(f"{what} has no value for {listed(lacking)}. Give one for each.")
    return np.array(list(given.values()), float)[np.maximum(np.searchsorted(list(given), keys, side="right") - 1, 0)]
