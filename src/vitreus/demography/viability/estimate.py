"""The risk of collapse in one water, under one scenario."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, proportion, single
from vitreus.core.streams import BLOCK, blocks, stream
from vitreus.core.wording import counted, listed, percent
from vitreus.core.workers import each
from vitreus.demography.schedules import schedule_of
from vitreus.demography.viability import figures
from vitreus.demography.viability.simulation import Counts, count_collapses, multiples, relative_numbers
from vitreus.demography.viability.status import SAFE, Zone, status_of, zones_of
from vitreus.demography.waters import Water

Case = tuple[int | None, float]
"""A stocking rule, and the years between strong year classes."""
_MEASURES = {"ever": "has ever collapsed", "in_year": "is collapsed in that year"}


class Settings(NamedTuple):
    strong_every: Sequence[float]
    stock_after: Sequence[int | None]
    measure: str
    threshold: float
    years: int
    replicates: int
    seed: int

    def keys(self, rule: int | None, every: float | None = None) -> Row:
        shown = int(every) if every is not None and every % 1 == 0 else every
        return ({"stock_after": rule} if len(self.stock_after) > 1 else {}) | {"strong_every": shown}


def form(settings: Settings) -> Form:
    order = sorted(_MEASURES, key=lambda name: name != settings.measure)
    charts = {
        f"risk_{name}": Chart(
            f"The share of futures in which the population {_MEASURES[name]}, with no stocking. Each line is labelled "
            f"with the years between strong year "
            f"classes.{' The status is judged on this measure.' * (name == settings.measure)}",
            "Year",
            "Risk",
            3.8,
        )
        for name in order
    }
    charts["stocking"] = Chart(
        f"The risk in year {settings.years} under each stocking rule.",
        "Years between natural strong year classes",
        "Risk",
    )
    return Form(
        list(settings.keys(None)),
        ("longest_safe_interval", "Longest safe interval between strong year classes (years)"),
        charts,
        (
            "The population starts at its stable ages, with age-0 survival solved for λ = 1 (Kill 2013, A population "
            "model for walleye in Nebraska irrigation reservoirs; MS thesis, University of Nebraska). That survival is "
            "multiplied by Uniform(1, strong_max) in a strong or stocked year, and by Uniform(0, 1) in any other. Each "
            "scenario has its own equilibrium, so it changes how fast the population turns over, not whether it "
            "replaces itself. There is no density dependence.",
            f"It has collapsed when fish of age 1 and up are at most {percent(settings.threshold)} of the start. With "
            f"G the peak spawning age, it is critical if the risk reaches 50% within max(5, 2G) years, endangered if "
            f"20% within max(20, 10G), and vulnerable if 10% within 100. All cases meet the same "
            f"{settings.replicates:,} futures, each with its own draw of any linked result. Intervals are Monte Carlo "
            f"error.",
        ),
        {
            "risk": (
                f"In year {settings.years}, the share of futures in which the population {_MEASURES[settings.measure]}."
            ),
            "longest_safe_interval": (
                "The most years between strong year classes, of those tried, up to which the status is safe."
            ),
            "share_stocked": "The share of years that are stocked.",
            "status": "The class of threat, and the best and worst that Monte Carlo error allows.",
            "risk_curves": "Each year's risk, by both measures.",
        },
    )


def _simulate(settings: Settings, water: Water, years: int) -> dict[Case, Counts]:
    cases = list(itertools.product(settings.stock_after, settings.strong_every))

    def one(these: tuple[int, int]) -> Floats:
        block, count = these
        luck = stream(settings.seed, "year classes", block).random((years, 2, BLOCK))[..., :count]
        schedule = schedule_of(water.drawn(block * BLOCK + np.arange(count)))
        counts = np.zeros((len(cases), len(Counts._fields), years))
        for own, (rule, every) in zip(counts, cases, strict=True):
            factors, stocked = multiples(luck, every, water.values["strong_max"], rule)
            own[:] = count_collapses(relative_numbers(schedule, factors), settings.threshold, stocked)
        return counts

    totals = reduce(np.add, each("Simulating year classes", one, list(blocks(settings.replicates))))
    return {case: Counts(*total) for case, total in zip(cases, totals, strict=True)}


def estimate(settings: Settings, water: Water, notes: Notes) -> Piece:
    zones, count, last = (
        zones_of(int(schedule_of(water.values).lifetime.argmax()) + 1),
        settings.replicates,
        settings.years - 1,
    )
    counts = _simulate(settings, water, max(settings.years, *(zone.years for zone in zones)))
    risks = {case: proportion(getattr(own, settings.measure), count) for case, own in counts.items()}
    status = {
        case: [status_of(risk[end], zones) for end in ("estimate", "lower", "upper")] for case, risk in risks.items()
    }
    records = [
        single("risk", {end: values[last] for end, values in risk.items()}, **settings.keys(*case))
        for case, risk in risks.items()
    ]
    longest = {
        rule: _longest_safe(settings, [status[rule, every] for every in settings.strong_every])
        for rule in settings.stock_after
    }
    records += [single("longest_safe_interval", own, **settings.keys(rule)) for rule, own in longest.items()]
    records += [
        single("share_stocked", {"estimate": own.stocked[: last + 1].mean() / count}, **settings.keys(*case))
        for case, own in counts.items()
        if case[0]
    ]
    own = longest[None]
    if not np.isclose(own["lower"], own["upper"], equal_nan=True):
        ends = listed(("none" if np.isnan(own[end]) else f"{own[end]:g}" for end in ("lower", "upper")), last="or")
        notes.warn(
            "too_few_replicates",
            f"A risk is so near its line that the longest safe interval could be {ends}. Raise `replicates`.",
        )
    tables = {
        "status": [
            settings.keys(*case) | dict(zip(("status", "at_best", "at_worst"), own, strict=True))
            for case, own in status.items()
        ],
        "risk_curves": [
            settings.keys(*case) | {"year": year, "ever": ever / count, "in_year": below / count}
            for case, own in counts.items()
            for year, (ever, below) in enumerate(zip(own.ever.tolist(), own.in_year.tolist(), strict=True), 1)
        ],
    }
    panels = {
        f"risk_{name}": partial(
            figures.risk, {every: getattr(counts[None, every], name) / count for every in settings.strong_every}, zones
        )
        for name in _MEASURES
    }
    if len(settings.stock_after) > 1:
        by_rule = {
            rule: [risks[rule, every]["estimate"][last] for every in settings.strong_every]
            for rule in settings.stock_after
        }
        panels["stocking"] = partial(figures.stocking, settings.strong_every, by_rule)
    return Piece(records, _finding(settings, status, longest, counts, zones), panels, tables)


def _longest_safe(settings: Settings, status: Sequence[Sequence[str]]) -> dict[str, float]:
    """A lower risk allows a longer interval, so the ends change places."""
    found = {}
    for end, own in zip(("estimate", "upper", "lower"), zip(*status, strict=True), strict=True):
        safe = len(list(itertools.takewhile(SAFE.__eq__, own)))
        found[end] = settings.strong_every[safe - 1] if safe else np.nan
    return found


def _finding(
    settings: Settings,
    status: Mapping[Case, Sequence[str]],
    longest: Mapping[int | None, Row],
    counts: Mapping[Case, Counts],
    zones: list[Zone],
) -> str:
    every, needed = settings.strong_every, longest[None]["estimate"]
    if np.isnan(needed):
        text = f"Even with a strong year class every {every[0]:g} years, the population is {status[None, every[0]][0]}."
    elif needed == every[-1]:
        text = f"The population is safe with a strong year class every {needed:g} years, the longest that was tried."
    else:
        following = every[every.index(needed) + 1]
        text = (
            f"The population needs a strong year class every {needed:g} years on average; at {following:g} it is "
            f"{status[None, following][0]}."
        )
    other = next(name for name in _MEASURES if name != settings.measure)
    curves: list[Floats] = [getattr(counts[None, each], other) / settings.replicates for each in every]
    theirs = _longest_safe(settings, [[status_of(curve, zones)] * 3 for curve in curves])["estimate"]
    if not np.isclose(theirs, needed, equal_nan=True):
        verdict = "none of these is safe" if np.isnan(theirs) else f"the longest safe interval is {theirs:g} years"
        text += f" By the measure `{other}`, {verdict}."
    enough = [rule for rule in settings.stock_after if rule and longest[rule]["estimate"] == every[-1]]
    if len(settings.stock_after) > 1 and needed != every[-1]:
        text += (
            f" Stocking after {counted(max(enough), 'weak year')} keeps it safe at every interval tried."
            if enough
            else " No stocking rule keeps it safe at every interval tried."
        )
    return text
