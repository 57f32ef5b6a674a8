"""One water's distributions: the walleye's, moved by its own values and by the options."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.errors import InputError
from vitreus.demography.leslie_sensitivity.model import FOLLOWS, WALLEYE, Distributions
from vitreus.demography.waters import Water


def distributions_of(options: Mapping[str, Any], water: Water) -> Distributions:
    found: Distributions = {}
    for name, usual in WALLEYE.items():
        own = ({"mean": water.values[name]} if name in water.values else {}) | (options[name] or {})
        if name in FOLLOWS and "mean" in own:
            own["at"] = found[FOLLOWS[name]]["mean"]
        if name == "linf" and "mean" in own:  # The floor keeps its place under the mean.
            own.setdefault("min", own["mean"] * usual["min"] / usual["mean"])
        if name == "k" and "mean" in own:
            own.setdefault("half_width", own["mean"] * usual["half_width"] / usual["mean"])
        found[name] = usual | own
    if found["k"]["half_width"] >= found["k"]["mean"]:
        raise InputError("k's half_width is as large as its mean, so some fish would not grow. Lower it.")
    if not found["survival"]["min"] <= found["survival"]["mean"] <= found["survival"]["max"] <= 0.99:
        raise InputError("survival needs min ≤ mean ≤ max ≤ 0.99. Correct it.")
    return found


def walleye_defaults(options: Mapping[str, Any], water: Water) -> list[str]:
    """A distribution is the walleye's until its centre and spread are both given, or a linked result replaces it."""
    used = []
    for name in WALLEYE:
        given = {*(options[name] or ()), *["mean"] * (name in water.values)}
        if not (
            given >= {"mean", "half_width" if name == "k" else "sd"} or (name in water.draws and not options[name])
        ):
            used.append(name)
    return [*used, *water.spawning_defaults(), *(end for end in ("age0_lower", "age0_upper") if not options[end])]


def linked_draws(options: Mapping[str, Any], water: Water, count: int) -> dict[str, Floats]:
    """The draws of linked results. Each takes the place of a distribution, unless an option sets that."""
    drawn = water.drawn(np.arange(count))
    return {name: values for name, values in drawn.items() if name in water.draws and not options[name]}
