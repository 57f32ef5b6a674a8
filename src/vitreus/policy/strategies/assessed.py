"""Where a projection starts: the stock and its fleets as an assessment leaves them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from vitreus.assessment import model
from vitreus.assessment.design import Design
from vitreus.assessment.extension import Extended, extend
from vitreus.assessment.kept import Kept
from vitreus.assessment.quantities import by_year
from vitreus.biology.arrays import Array, Floats
from vitreus.biology.cohorts import spawners
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.policy.strategies.dynamics import CROWDING_YEARS, Stock, Traits


@dataclass(frozen=True)
class Assessed:
    """Arrays are by draw, and the first is the point estimate.

    Attributes
    ----------
    record_sd
        By gear: the SD of its totals where that was estimated, and otherwise 1.
    eggs, abundance, recruits
        By assessed year.
    """

    kept: Kept
    traits: Traits
    stock: Stock
    catchability: Floats
    catchability_sd: Floats
    record_sd: Floats
    eggs: Floats
    abundance: Floats
    recruits: Floats
    recent: int
    in_weight: bool
    last_ssb: float

    @property
    def gears(self) -> list[str]:
        return self.kept.design.gears

    def marks(self, names: Sequence[str]) -> Floats:
        return np.isin([gear.casefold() for gear in self.gears], [name.casefold() for name in names]) * 1.0

    def past(self, draws: Array) -> tuple[Floats, Floats]:
        """The eggs that are yet to recruit, and the abundance that still bears on growth, as (year, replicate)."""
        waiting = np.arange(-self.traits.lag, 0).clip(-self.eggs.shape[1])
        return self.eggs[draws][:, waiting].T, self.abundance[draws, 1 - CROWDING_YEARS :].T


def stock_in(state: model.State, extended: Extended, year: int, recent: int) -> Stock:
    """The stock as this new year opens, from a state of the extended model that has no records for it."""
    design, now = extended.design, extended.past + year
    effort, catchability = design.data.gears.effort, np.exp(state.log_catchability)
    usual = (catchability * effort)[..., extended.past - recent : extended.past].mean(axis=-1)
    fitted = np.array(design.has_catchability) & (np.array(design.processes) != "free")
    return Stock(
        state.numbers[:, now],
        state.natural[:, now],
        state.selectivity[:, :, now],
        np.where(fitted, catchability[..., now] * effort[:, now], usual),
        state.fishing[:, :, now - 1].sum(axis=1),
    )


def assessed_of(kept: Kept, options: Mapping[str, Any], managed: Sequence[str], notes: Notes) -> Assessed:
    design = kept.design
    recent = min(options["recent_years"], len(design.years))
    extended = extend(design, 1, recent)
    longer, biology, eggs = extended.without_records(), extended.design.biology, options["eggs"] or 1.0
    if isinstance(eggs, list) and len(eggs) != len(design.ages):
        raise InputError(f"eggs has {len(eggs)} values for {len(design.ages)} ages. Give one for each age.")
    egg_grid = np.broadcast_to(eggs, biology.fecundity.shape) if isinstance(eggs, list) else eggs * biology.fecundity
    points = np.vstack([kept.point, kept.point_draws])[:, extended.source]
    chunks = []
    for state in longer.states(points, np.vstack([kept.log_bykill, kept.log_bykill_draws])):
        spawning = spawners(
            state.numbers, state.fishing.sum(axis=1), state.natural, biology.fishing_before, biology.natural_before
        )
        series = ((spawning * egg_grid).sum(axis=2), state.numbers.sum(axis=2), state.numbers[..., 0])
        sds = model.sd_factors(state.parameters, longer.data) * kept.sd_correction
        chunks.append(
            (
                *map(np.copy, stock_in(state, extended, 0, recent)),
                np.exp(state.log_catchability[..., -1]),
                sds,
                *(own[:, :-1].copy() for own in series),
            )
        )
    *stock, catchability, sds, past_eggs, abundance, recruits = map(np.concatenate, zip(*chunks, strict=True))

    weights = longer.data.gears.total_weight[:, -1]
    by_weight: Array = ~np.isin(design.data.gears.total_weight, (0, 1)).all(axis=(1, 2))
    own = [index for index, gear in enumerate(design.gears) if gear.casefold() in map(str.casefold, managed)]
    in_weight = options["harvest_in"] == "weight" if options["harvest_in"] else bool(by_weight[own].all())
    traits = Traits(
        design.data.gears.is_fleet,
        np.array(design.processes) == "random_walk",
        np.where(by_weight[:, None] & (weights > 0), weights, biology.catch_weight[-1])
        if in_weight
        else np.ones_like(weights),
        biology.fecundity[-1],
        egg_grid[-1],
        (biology.fishing_before[-1], biology.natural_before[-1]),
        biology.reported,
        design.ages[0],
        design.years[-1] + 1,
    )
    if design.data.immigrants.any():
        notes.inform("immigrants_left_out", "Harvests are of the stock's own fish. Immigrants are not projected.")
    last = by_year(model.state_of(kept.point, kept.log_bykill, design.data), design)
    usual = stock[3][0] * (stock[2][0] @ biology.reported) / biology.reported.sum()
    rates = listed(
        f"{usual[gear]:.2g} for {design.gears[gear]} ({last['fishing_mortality'][gear, -1]:.2g} in {design.years[-1]})"
        for gear in own
    )
    notes.inform(
        "recent_effort", f"Recent effort, the mean of {recent} years, is an F of {rates}. `recent_years` changes that."
    )
    notes.inform(
        "harvest_unit",
        f"Harvests and catch targets are in {'weight' if in_weight else 'numbers'}, in the assessment's own units, "
        f"which may be thousands. `harvest_in` changes that.",
    )
    varying = _catchability_sd(design, sds, options["catchability_sd"] or {}, notes)
    return Assessed(
        kept,
        traits,
        Stock(*stock),
        catchability,
        varying,
        sds,
        past_eggs,
        abundance,
        recruits,
        recent,
        in_weight,
        float(last["ssb"][-1]),
    )


def _catchability_sd(design: Design, sds: Floats, given: Mapping[str, float | str], notes: Notes) -> Floats:
    """As it was fitted. A penalty on the steps of an F with no effort is no process, and is not carried on."""
    varies = np.isin(design.processes, ["white_noise", "random_walk"]) & design.has_catchability
    fitted = sds * design.data.penalties.deviation_sd * varies
    places = {name.casefold(): index for index, name in enumerate(design.gears)}
    chosen = {name.casefold(): value for name, value in given.items()}
    for name in (*given, *(value for value in given.values() if isinstance(value, str))):
        if name.casefold() not in places:
            raise InputError(f"catchability_sd: there is no fleet or survey '{name}'. {suggest(name, design.gears)}")
    traps = [design.gears[gear] for gear in design.fleets if "trap" in design.gears[gear].casefold() and varies[gear]]
    for name, process in zip(design.gears, design.processes, strict=True):
        if process == "bykill" and name.casefold() not in chosen:
            chosen[name.casefold()] = traps[0] if traps else 0.0
            how = f"varies as much as that of {traps[0]}" if traps else "is held constant"
            notes.inform("bykill_variance", f"The catchability of {name} {how}. `catchability_sd` sets that.")
    found: Floats = fitted.copy()
    for name, value in chosen.items():
        found[:, places[name]] = fitted[:, places[value.casefold()]] if isinstance(value, str) else value
    return found
