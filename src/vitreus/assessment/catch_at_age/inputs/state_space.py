"""From an ordinary design to a state-space one: which parameters become random effects, and which are added."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vitreus.assessment.catch_at_age.inputs.gears import Gear
from vitreus.assessment.catch_at_age.inputs.random_effects import Asked
from vitreus.assessment.catch_at_age.model.data import Effects, Layout, Parameters, Penalties, StateSpace
from vitreus.assessment.catch_at_age.model.design import Design, has_priors
from vitreus.assessment.catch_at_age.model.parameters import pack, parts_of, renumbered
from vitreus.biology.arrays import Array, Floats
from vitreus.core import limits
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed, spaced

_PULL = 10.0**-2
_UNSEEN_PULL = 5.0**-2


class _Builder:
    """The design's parameters, and a list of the estimated ones that grows. `years` is -1 for a fixed effect."""

    def __init__(self, design: Design) -> None:
        layout, self.design = design.data.layout, design
        self.index, self.fixed, self.precision = (
            Parameters(*map(np.copy, parts_of(flat, design.data)))
            for flat in (layout.index, layout.fixed, layout.prior_precision)
        )
        self.labels, self.starts, self.pulls = list(design.labels), list(layout.centre), list(layout.pull)
        self.years = [-1] * len(self.labels)
        self.effects: dict[str, tuple[Array, Floats]] = {
            name: (np.zeros(0, int), np.zeros(0)) for name in Effects._fields
        }

    def add(self, label: str, start: float = 0.0, pull: float = _PULL, year: int = -1) -> int:
        self.labels.append(label)
        self.starts.append(start)
        self.pulls.append(pull)
        self.years.append(year)
        return len(self.labels) - 1

    def yearly(self, label: str) -> list[int]:
        """A random effect for each year."""
        return [self.add(f"{label} in {year}", pull=0.0, year=place) for place, year in enumerate(self.design.years)]

    def sd(self, label: str, start: float, given: float | None) -> tuple[int, float]:
        return (self.add(label, np.log(start)), 1.0) if given is None else (-1, float(given))

    def sds_by_age(self, label: str, start: float, ages: Array, firsts: Sequence[int], given: float | None) -> Array:
        """As (index or fixed value, age), with one SD for each group of the marked ages."""
        each, found = np.array(self.design.ages), np.repeat([[-1.0], [1.0]], len(ages), axis=1)
        group_of = np.searchsorted([age for age in firsts if age > each[ages][0]], each, side="right")
        for group in np.unique(group_of[ages]):
            own = ages & (group_of == group)
            span = f" from age {each[own][0]}" * (len(np.unique(group_of[ages])) > 1)
            found[:, own] = np.array(self.sd(label + span, start, given))[:, None]
        return found

    def put(self, name: str, index: Any, fixed: Any = 0.0) -> None:
        index = np.asarray(index).astype(int)
        self.effects[name] = index, np.zeros(index.shape) + fixed


def state_space_of(design: Design, gears: Sequence[Gear], asked: Asked, notes: Notes) -> Design:
    built, data, options = _Builder(design), design.data, asked.options
    names = [gear.name.casefold() for gear in gears]
    walking, varying = ([names.index(name) for name in each] for each in (asked.walking, asked.varying))
    if "recruitment" in asked.random:
        built.index.recruits[:] = built.yearly("recruitment")
        built.put("mean_recruits", [built.add("mean recruitment") if options["recruitment_process"] == "mean" else -1])
        built.put("recruitment_sd", *np.transpose([built.sd("recruitment's SD", 0.7, options["recruitment_sd"])]))
    if "survival" in asked.random:
        _add_survival(built, options["survival_sd"], notes)
    own_walk, equal = _add_fishing(built, [(row, gears[row]) for row in walking], asked)
    tied = _add_catchability(built, [(row, gears[row]) for row in varying], asked)
    if asked.lognormal:
        _add_age_sds(built, gears, asked, notes)
    _add_unreported(built, gears)
    built.put("bykill", [built.add(f"{gear.name}'s catchability") for gear in gears if gear.process == "bykill"])

    penalised = ~np.isin(np.arange(len(gears)), varying)[:, None]
    penalties = data.penalties._replace(
        white=data.penalties.white * penalised,
        walk=data.penalties.walk * penalised,
        estimated_sd=built.index.sd >= 0,
    )
    penalties = _without_replaced_penalties(penalties, asked.random, notes)
    precision = pack(built.precision)
    held = has_priors(precision, penalties), penalties.recruit_weight, penalties.white, penalties.walk
    space = StateSpace(
        index=Effects(**{name: index for name, (index, _) in built.effects.items()}),
        fixed=Effects(**{name: fixed for name, (_, fixed) in built.effects.items()}),
        states=np.array([np.flatnonzero(np.equal(built.years, year)) for year in range(len(design.years))]),
        recruitment_walks=np.array(options["recruitment_process"] == "random_walk"),
        walking=np.eye(len(gears))[walking],
        own_walk=own_walk,
        equal_correlation=equal,
        varying=np.eye(len(gears))[varying],
        catchability_walks=np.array([gears[row].process == "random_walk" for row in varying], bool),
        tied=tied,
        has_penalties=np.ones(int(any(map(np.any, held)))),
    )
    starts, pulls = np.array(built.starts), np.array(built.pulls)
    data = data._replace(
        layout=Layout(pack(built.index), pack(built.fixed), starts, pulls, data.layout.prior_mean, precision),
        gears=data.gears._replace(at_mean=data.gears.at_mean & penalised),
        penalties=penalties,
        weights=np.ones(len(data.weights) + 2),
        state_space=space,
    )
    data, source = renumbered(data)
    # The covariance holds every pair of parameters, and the residuals' filter every pair of records.
    records = int(np.count_nonzero(data.observed.counts) + data.observed.has_total.sum()) * bool(asked.random)
    fix = "Use fewer years or fleets, a younger `plus_group`, or less in `random`."
    limits.within("pairs of parameters or records", max(len(source), records) ** 2, limits.ARRAY_VALUES, fix)
    return replace(design, labels=[built.labels[index] for index in source], data=data)


def _without_replaced_penalties(penalties: Penalties, random: Sequence[str], notes: Notes) -> Penalties:
    if "recruitment" in random and (penalties.level_precision or penalties.level_weight):
        notes.inform(
            "asap_passed_over",
            "The file's hold on mean recruitment is not used, since random recruitment is a model of its own.",
        )
    replaced = ["recruit_weight", "level_precision", "level_weight"] * ("recruitment" in random)
    replaced += ["decline_precision", "decline_weight"] * ("survival" in random)
    return penalties._replace(**{name: np.zeros_like(getattr(penalties, name)) for name in replaced})


def _add_survival(built: _Builder, sd: float | None, notes: Notes) -> None:
    design = built.design
    if (
        (built.index.first_year < 0).any()
        or built.precision.first_year.any()
        or design.data.penalties.decline_precision
    ):
        notes.inform(
            "first_year_free",
            "The file's hold on the first year's numbers is not used, since with random survival they have flat "
            "priors.",
        )
    numbers = np.transpose([built.yearly(f"age {age}") for age in design.ages[1:]])
    built.index.first_year[:], built.precision.first_year[:] = numbers[0], 0
    built.precision.recruits[0] = 0
    # With a flat prior, an age that was not seen in the first year could have no fish at all, and so no mode.
    for index in numbers[0][~design.data.observed.counts[:, 0, 1:].any(axis=0)]:
        built.pulls[index] = _UNSEEN_PULL
    built.put("numbers", numbers[1:])
    built.put("survival_sd", *np.transpose([built.sd("survival's SD", 0.15, sd)]))


def _add_fishing(built: _Builder, fleets: Sequence[tuple[int, Gear]], asked: Asked) -> tuple[Array, Array]:
    """Returns the ages that have a walk of their own, and whether the correlation is `equal`, for each fleet."""
    ages, walks, sds, correlations, own_walk, equal = np.array(built.design.ages), [], [], [], [], []
    for row, gear in fleets:
        given, reached = asked.given.get(gear.name.casefold(), {}), ages[gear.reach]
        level = min(given.get("flat_from", ages[-2]), gear.settings.get("plus_age", ages[-1]), reached[-1])
        own = gear.reach & (ages <= (level := max(level, reached[0])))
        if beyond := [age for age in given.get("walk_groups", []) if age > level]:
            raise InputError(
                f"{gear.name}: walk_groups has {beyond[0]}, but ages from {level} on share one walk. Take it out, or "
                "raise flat_from."
            )
        each = {age: built.yearly(f"{gear.name}'s F at age {age}") for age in ages[own]}
        none = [-1] * len(built.design.years)
        walks.append(np.transpose([each[min(age, level)] if age in reached else none for age in ages]))
        label = f"{gear.name}'s fishing SD"
        sds.append(built.sds_by_age(label, 0.2, own, given.get("walk_groups", []), given.get("fishing_sd")))
        form = given.get("correlation", "ar1") if own.sum() > 1 else "none"
        correlations.append(-1 if form == "none" else built.add(f"{gear.name}'s correlation", 1.0))
        own_walk.append(own * 1.0)
        equal.append(form == "equal")
        built.index.catchability[row], built.fixed.catchability[row], built.precision.catchability[row] = -1, 0, 0
    if fleets:
        built.put("fishing", walks)
        built.put("fishing_sd", *np.swapaxes(sds, 0, 1))
        built.put("correlation", correlations)
    return np.reshape(own_walk, (len(fleets), len(ages))), np.array(equal, bool)


def _add_catchability(built: _Builder, gears: Sequence[tuple[int, Gear]], asked: Asked) -> Array:
    """Returns which of their SDs are tied to those of the totals."""
    means, sds, tied = [], [], []
    for row, gear in gears:
        given = asked.given.get(gear.name.casefold(), {})
        held = gear.deviation_sd if "variance_ratio" in given else given.get("catchability_sd")
        both_free = held is None and gear.sd is None and gear.name.casefold() not in asked.by_age
        if both_free and gear.series.survey and gear.process == "white_noise":
            raise InputError(
                f"{gear.name}: white noise in a survey's catchability cannot be told from the error of its index. "
                'Give index_sd or variance_ratio, or use catchability = "constant", whose SD covers both.'
            )
        built.index.catchability[row] = built.yearly(f"{gear.name}'s catchability")
        means.append(built.add(f"{gear.name}'s mean catchability") if gear.process == "white_noise" else -1)
        sds.append(built.sd(f"{gear.name}'s catchability SD", 0.15, held))
        tied.append("variance_ratio" in given)
    if gears:
        built.put("mean_catchability", means)
        built.put("catchability_sd", *np.transpose(sds))
    return np.array(tied, bool)


def _add_age_sds(built: _Builder, gears: Sequence[Gear], asked: Asked, notes: Notes) -> None:
    sds, years = np.ones((len(gears), 2, len(built.design.ages))) * [[-1], [1]], np.array(built.design.years)
    for row, gear in enumerate(gears):
        if gear.name.casefold() not in asked.by_age:
            continue
        given, aged = asked.given.get(gear.name.casefold(), {}), gear.counts.any(axis=1)
        if not (seen := gear.counts[gear.seen].any(axis=0)).any():
            raise InputError(
                f"{gear.name}: no year has both its ages and its total, which lognormal ages need. Add the totals."
            )
        ages = np.array(built.design.ages)[seen]
        if beyond := [age for age in given.get("sd_groups", []) if age > ages[-1]]:
            raise InputError(f"{gear.name}: sd_groups has {beyond[0]}, but its ages stop at {ages[-1]}. Take it out.")
        span = (np.array(built.design.ages) >= ages[0]) & (np.array(built.design.ages) <= ages[-1])
        sds[row] = built.sds_by_age(f"{gear.name}'s SD", 0.35, span, given.get("sd_groups", []), given.get("catch_sd"))
        if gear.sd is None:  # For any year with a total and no ages, and for `variance_ratio`.
            built.index.sd[row] = sds[row, 0][span][-1]
        if (lost := aged & ~gear.seen).any():
            notes.warn(
                "rows_left_out",
                f"The ages of {spaced(gear.name)} in {listed(years[lost])} were left out, since lognormal ages need "
                "that year's total too.",
            )
        if (alone := gear.seen & ~aged).any():
            notes.inform(
                "totals_used",
                f"{spaced(gear.name)} has no ages in {listed(years[alone])}, so its total was fitted then.",
            )
        cells = (gear.series.counted * np.ones_like(gear.counts) > 0)[aged & gear.seen][:, span]
        if (zeros := int((cells & (gear.counts[aged & gear.seen][:, span] == 0)).sum())) > 0.05 * cells.sum():
            notes.warn(
                "zeros_left_out",
                f"{zeros} of the {cells.sum()} values at age of {spaced(gear.name)} are 0, and lognormal ages take "
                "them as missing. That makes scarce ages seem commoner than they are. Pool the oldest with "
                '`plus_group`, or use age_likelihood = "multinomial".',
            )
    built.put("age_sd", *np.swapaxes(sds, 0, 1))


def _add_unreported(built: _Builder, gears: Sequence[Gear]) -> None:
    index = [
        [
            built.add(f"{gear.name}'s unreported catch in {year}")
            if year in gear.settings.get("unreported_years", [])
            else -1
            for year in built.design.years
        ]
        for gear in gears
    ]
    if np.max(index) >= 0:
        built.put("unreported", index)
