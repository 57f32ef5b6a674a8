"""The risk of collapse in one water, under one scenario."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import partial, reduce

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.biology.life_table import schedule_of
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import proportion, single
from vitreus.core.streams import BLOCK, blocks, stream
from vitreus.core.workers import each
from vitreus.demography.viability import checks, figures, model
from vitreus.demography.viability.findings.conclusions import OTHER_MEASURE
from vitreus.demography.viability.findings.presentation import MEASURES
from vitreus.demography.viability.inputs.options import Case, Settings
from vitreus.demography.waters import Water


def of_water(settings: Settings, water: Water, notes: Notes) -> Piece:
    peak_spawning_age = int(schedule_of(water.values).lifetime.argmax()) + 1
    zones, count, last = model.zones_of(peak_spawning_age), settings.replicates, settings.years - 1
    counts = _simulate(settings, water, max(settings.years, *(zone.years for zone in zones)))
    risks = {case: proportion(getattr(own, settings.measure), count) for case, own in counts.items()}
    status = {
        case: [model.status_of(risk[end], zones) for end in ("estimate", "lower", "upper")]
        for case, risk in risks.items()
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
    checks.warn_of_few_replicates(longest[None], notes)
    other = next(name for name in MEASURES if name != settings.measure)
    theirs = (model.status_of(getattr(counts[None, every], other) / count, zones) for every in settings.strong_every)
    tables = {
        OTHER_MEASURE: [{"estimate": float(model.longest_safe_interval(settings.strong_every, theirs))}],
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
        for name in MEASURES
    }
    if len(settings.stock_after) > 1:
        by_rule = {
            rule: [risks[rule, every]["estimate"][last] for every in settings.strong_every]
            for rule in settings.stock_after
        }
        panels["stocking"] = partial(figures.stocking, settings.strong_every, by_rule)
    return Piece(records, "", panels, tables)


def _simulate(settings: Settings, water: Water, years: int) -> dict[Case, model.Counts]:
    cases = list(itertools.product(settings.stock_after, settings.strong_every))

    def one(these: tuple[int, int]) -> Floats:
        block, count = these
        uniform = stream(settings.seed, "year classes", block).random((years, 2, BLOCK))[..., :count]
        schedule = schedule_of(water.drawn(block * BLOCK + np.arange(count)))
        counts = np.zeros((len(cases), len(model.Counts._fields), years))
        for own, (rule, every) in zip(counts, cases, strict=True):
            multipliers, stocked = model.age0_multipliers(uniform, every, water.values["strong_max"], rule)
            own[:] = model.count_collapses(model.relative_numbers(schedule, multipliers), settings.threshold, stocked)
        return counts

    totals = reduce(np.add, each("Simulating year classes", one, list(blocks(settings.replicates))))
    return {case: model.Counts(*total) for case, total in zip(cases, totals, strict=True)}


def _longest_safe(settings: Settings, status: Sequence[Sequence[str]]) -> dict[str, float]:
    """A lower risk allows a longer interval, so the ends change places."""
    by_end = zip(("estimate", "upper", "lower"), zip(*status, strict=True), strict=True)
    return {end: model.longest_safe_interval(settings.strong_every, own) for end, own in by_end}
