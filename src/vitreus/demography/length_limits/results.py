"""What each regulation gives in one water."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from vitreus.biology.arrays import Array
from vitreus.biology.life_table import LifeHistory
from vitreus.biology.mortality import baranov
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, open_spread, single
from vitreus.demography.length_limits import checks, figures, model
from vitreus.demography.length_limits.findings.names import regulation_key, slot_key
from vitreus.demography.length_limits.inputs.regulations import Settings
from vitreus.demography.length_limits.model import Regulation
from vitreus.demography.waters import Water


def of_water(settings: Settings, water: Water, notes: Notes) -> Piece:
    life, drawn, longest = water.values, water.drawn(), model.length_at_max_age(water.values)
    checks.warn_of_limits(settings, longest, notes)
    checks.note_catchable_length(settings, water, notes)
    measures = partial(_measures, settings, settings.caught_from(life))
    # Each fishing mortality, with its draws.
    rates: dict[float, Any] = {rate: rate for rate in settings.fishing}
    today = round(float(model.present_fishing(life)), 3)
    checks.check_present_fishing(today, water, notes)
    if today > 0:
        rates[today] = np.maximum(model.present_fishing(drawn), 0)
    fishing = sorted(rates)
    points = [measures(life, rule, np.array(fishing)) for rule in settings.rules]
    records: dict[str, list[Row]] = {name: [] for name in points[0] if not (name == "spr" and water.is_male)}
    table: list[Row] = []
    yields: list[list[Any]] = [[] for _ in fishing]
    for rule, point in zip(settings.rules, points, strict=True):
        for index, rate in enumerate(fishing):
            draws = measures(drawn, rule, rates[rate]) if water.draws else {}
            keys = {"min_length": float(rule.minimum), "fishing_mortality": float(rate)} | (
                {"slot": slot_key(rule)} if settings.has_slots else {}
            )
            for name, rows in records.items():
                errors = open_spread(draws[name]) if np.ndim(draws.get(name, 0)) else {}
                rows.append(single(name, {"estimate": point[name][index]} | errors, **keys))
            yields[index].append(draws.get("yield_kg", 0))
            table.append(
                {"size_regulation": regulation_key(rule), "fishing_mortality": float(rate)}
                | {"is_today": bool(0 < today == rate)}
                | {"exploitation": float(baranov(rate, rate + life["natural_mortality"]))}
                | _side_by_side([rows[-1] for rows in records.values()])
            )
    for index, own in enumerate(yields):
        if len(own) > 1 and np.ndim(own[0]):
            for row, chance in zip(table[index :: len(fishing)], model.chances_of_most(np.array(own)), strict=True):
                row["chance_best"] = chance

    def contours(name: str, axes: Any) -> None:
        lengths = np.linspace(min(0.3 * longest, *(rule.minimum for rule in settings.rules)), 0.98 * longest, 70)
        grid = np.linspace(0, max(1.0, 1.5 * fishing[-1]), 70)
        marked = [rule for rule in settings.rules if np.isinf(rule.low) and rule.minimum < longest]
        values = measures(life, Regulation(lengths[:, None]), grid)[name]
        figures.contours(grid, lengths, values, marked, fishing, name == "spr", axes)

    panels = {"yield": partial(contours, "yield_kg")}
    if not water.is_male:
        lines = [(rule, own["spr"], own["yield_kg"]) for rule, own in zip(settings.rules, points, strict=True)]
        panels |= {"spr": partial(contours, "spr"), "regulations": partial(figures.regulations, lines, fishing)}
    return Piece([row for rows in records.values() for row in rows], "", panels, {"regulations": table})


def _side_by_side(rows: list[Row]) -> Row:
    """One case's estimates. Those that a choice turns on keep their intervals."""
    found = {}
    for row in rows:
        found[name := row["parameter"]] = row["estimate"]
        if name in ("yield_kg", "spr") and not np.isnan(row["lower"]):
            found |= {f"{name}_{end}": row[end] for end in ("lower", "upper")}
    return found


def _measures(
    settings: Settings, catchable: float, life: LifeHistory, rule: Regulation, fishing: Array
) -> dict[str, Any]:
    found = model.per_recruit(model.unfished(life), rule, fishing, settings.release_mortality, catchable)
    return {
        "yield_kg": settings.recruits * found.weight / 1000,
        "harvested": settings.recruits * found.harvested,
        "mean_weight": found.weight / np.where(found.harvested > 0, found.harvested, np.nan),
        **({"released_dead": settings.recruits * found.released_dead} if settings.release_mortality else {}),
        "spr": found.spr,
    }
