"""Which inputs λ follows, for one set of distributions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single, spread
from vitreus.core.streams import stream
from vitreus.demography.leslie_sensitivity import checks, figures, model
from vitreus.demography.leslie_sensitivity.inputs.distributions import distributions_of, linked_draws
from vitreus.demography.leslie_sensitivity.inputs.options import Age0, Settings
from vitreus.demography.waters import Water

_INPUTS = ("survival", "linf", "k", "t0", "weight_a", "weight_b", "eggs_per_gram", "eggs_intercept")


def life_histories_of(
    options: Mapping[str, Any], water: Water, eggs_spread: float, count: int, seed: int
) -> dict[str, Any]:
    given, linked = distributions_of(options, water), linked_draws(options, water, count)
    return model.draw_life_histories(given, water.values, linked, eggs_spread, count, seed)


def of_water(settings: Settings, water: Water, notes: Notes) -> Piece:
    count = settings.replicates
    life = life_histories_of(settings.options, water, settings.eggs_spread, count, settings.seed)
    groups = model.lifetime_eggs(life, count)
    checks.check_eggs(groups, count, notes)
    # Every range of age-0 survival meets the same random numbers.
    uniform = stream(settings.seed, "age-0 survival").random(count)
    varying = [name for name in _INPUTS if np.ptp(life[name]) > 1e-12 * np.abs(life[name]).max()]
    ranks = {name: model.ranks_of(life[name]) for name in varying}
    found: dict[str, list[Row]] = {"rank_correlation": [], "variance_share": [], "lambda": []}
    for age0 in dict.fromkeys([settings.headline, *settings.sweep]):
        growth = model.growth_rates(groups, age0.lower + (age0.upper - age0.lower) * uniform)
        found["lambda"].append(single("lambda", {"estimate": growth.mean()} | spread(growth), **age0.keys))
        order = model.ranks_of(growth)
        age0_ranks = {"age0_survival": model.ranks_of(uniform)} if age0.upper > age0.lower else {}
        for name, own in (ranks | age0_ranks).items():
            keys = {"input": name} | age0.keys
            found["rank_correlation"].append(single("rank_correlation", model.rank_correlation(own, order), **keys))
            found["variance_share"].append(single("variance_share", model.variance_share(own, growth), **keys))
    ranked = sorted(_within(found["rank_correlation"], [settings.headline]), key=lambda row: -abs(row["estimate"]))
    checks.check_inputs_vary(ranked)
    panels, swept = {"ranked": partial(figures.ranked, ranked)}, _within(found["rank_correlation"], settings.sweep)
    if len(settings.sweep) > 1:
        panels["sweep"] = partial(figures.sweep, swept)
    return Piece([row for rows in found.values() for row in rows], "", panels)


def _within(rows: Sequence[Row], ranges: Sequence[Age0]) -> list[Row]:
    return [row for row in rows if Age0(row["age0_lower"], row["age0_upper"]) in ranges]
