"""The distributions from which life histories are drawn."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.errors import InputError
from vitreus.core.streams import stream
from vitreus.demography.waters import Water

# Kill's table 2-1. The thesis does not print its own line of t0 on k.
_T0_SLOPE, _T0_INTERCEPT = np.polyfit([0.19, 0.21, 0.08, 0.05, 0.7282], [-2.33, -2.48, -2.91, -4.37, -0.6848], 1)
# A line passes through `mean` where the value that it follows is `at`. Those points are ours.
_WALLEYE: dict[str, dict[str, float]] = {
    "survival": {"mean": 0.5155, "sd": 0.1427, "min": 0.0001, "max": 0.99},
    "k": {"mean": 0.24, "half_width": 0.08},
    "linf": {"mean": 700, "at": 0.24, "slope": -810, "sd": 105, "min": 600},
    "t0": {"mean": _T0_INTERCEPT, "at": 0, "slope": _T0_SLOPE, "sd": 0},
    "weight_b": {"mean": 3.14, "sd": 0.24},
    "weight_a": {"mean": 10**-5.453, "at": 3.18, "slope": -2.64, "sd": 0.05},
}
_FOLLOWS = {"linf": "k", "t0": "k", "weight_a": "weight_b"}
Distributions = dict[str, dict[str, float]]


def distributions_of(options: Mapping[str, Any], water: Water) -> Distributions:
    found: Distributions = {}
    for name, usual in _WALLEYE.items():
        own = ({"mean": water.values[name]} if name in water.values else {}) | (options[name] or {})
        if name in _FOLLOWS and "mean" in own:
            own["at"] = found[_FOLLOWS[name]]["mean"]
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


def draw_lives(options: Mapping[str, Any], water: Water, eggs_spread: float, count: int, seed: int) -> dict[str, Any]:
    given = distributions_of(options, water)
    linked = {
        name: values
        for name, values in water.drawn(np.arange(count)).items()
        if name in water.draws and not options[name]
    }

    def normal(name: str, mean: Any) -> Floats:
        return mean + given[name]["sd"] * stream(seed, name).standard_normal(count)  # type: ignore[no-any-return]

    def line(name: str, mean: float) -> Floats:
        return normal(name, mean + given[name]["slope"] * (life[_FOLLOWS[name]] - given[name]["at"]))

    life, own, k = dict(water.values), given["survival"], given["k"]
    life["survival"] = linked.get("survival", normal("survival", own["mean"]).clip(own["min"], own["max"]))
    # Fish that live long grow slowly.
    off = life["survival"] - own["mean"]
    low, high = np.where(off < -own["sd"], 0, -1), np.where(off > own["sd"], 0, 1)
    life["k"] = linked.get("k", k["mean"] + k["half_width"] * stream(seed, "k").uniform(low, high))
    life["linf"] = linked.get("linf", np.maximum(line("linf", given["linf"]["mean"]), given["linf"]["min"]))
    life["t0"] = linked.get("t0", line("t0", given["t0"]["mean"]))
    life["weight_b"] = linked.get("weight_b", normal("weight_b", given["weight_b"]["mean"]))
    life["weight_a"] = linked.get("weight_a", 10 ** line("weight_a", np.log10(given["weight_a"]["mean"])))
    for name in ("eggs_per_gram", "eggs_intercept"):
        life[name] = life[name] * stream(seed, name).uniform(1 - eggs_spread, 1 + eggs_spread, count)
    return life
