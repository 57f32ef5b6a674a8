"""The checks of the options of `strategies` that are tables of values, and the defaults of the model's parts."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from vitreus.core.declarations.options import keyed, number
from vitreus.core.errors import suggest
from vitreus.core.results.result import Result
from vitreus.policy.probabilities import check_probabilities

NEEDED = "needed"
CURVES = {"ricker": "Ricker", "beverton_holt": "Beverton-Holt"}
# Numbers are the source's. A key with None may be left out.
PARTS: dict[str, dict[str, Any]] = {
    "recruitment": {"alpha": NEEDED, "beta": NEEDED, "sd": NEEDED, "model": "ricker"},
    "prey": {
        **{"start": NEEDED, "growth": 1.5, "capacity": 600.0, "floor": 0.01, "recruit_effect": None, "covariate": None},
        **{"attack_rate": None, "handling": 1.0, "days": 270.0, "area": 1_522_618.0},
    },
    "stocking": {
        "fingerlings": NEEDED,
        "alpha": NEEDED,
        "beta": 0.0,
        "wild_effect": 0.0,
        "sd": NEEDED,
        "threshold": 20.0,
        "past_fingerlings": 0.0,
    },
    "growth": {"maximum": 505.0, "coefficient": 2.78247866e-9, "power": 1.6213477, "limit": 425.0},
}
_POSITIVE = ("alpha", "capacity", "floor", "area", "maximum", "power", "limit")
_MOST = {
    "sd": 3,
    "implementation_sd": 3,
    "growth": 3,
    "days": 366,
    "power": 10,
    "exploitation": 1,
    "prey_cut": 1,
    "multiplier": 1000,
}
_RESULTS = {"assessment": "catch_at_age", "recruitment": "stock_recruit"}
_RULES = ("multiplier", "catch", "exploitation", "function")
_POLICY_KEYS = (*_RULES, "returns", "fleets", "ramp", "prey_cut", "prey_threshold", "fingerlings")


def _amount(key: str, value: object) -> float:
    if (found := number(key, value, zero=key not in _POSITIVE)) > _MOST.get(key, 1e30):
        raise ValueError(f"'{key}' can be at most {_MOST.get(key, 1e30):g}.")
    return found


def _choice(key: str, value: Any, choices: tuple[str, ...]) -> Any:
    if value not in choices:
        raise ValueError(f"{key} cannot be '{value}'. {suggest(str(value), choices)}")
    return value


def _named(value: object, check: Callable[[Any], Any], example: str) -> dict[str, Any]:
    if not isinstance(value, Mapping) or not value:
        raise ValueError(f"Write it like {example}.")
    checked = {}
    for name, given in value.items():
        try:
            checked[str(name)] = check(given)
        except ValueError as error:
            raise ValueError(f"for {name}, {error}") from None
    return checked


def check_part(part: str) -> Callable[[Any], Any]:
    """Keys that are needed may still come from a state, so they are asked for later."""

    def check(value: Any) -> Any:
        if isinstance(value, Result) or part == "assessment":
            if not isinstance(value, Result) or value.analysis != _RESULTS.get(part):
                kind = f'a result of {_RESULTS[part]}: {{ from = "section" }}' if part in _RESULTS else "values"
                raise ValueError(f"{part} takes {kind}.")
            return value
        if value == "average" if part == "recruitment" else isinstance(value, bool):
            return {} if value is True else value
        own = keyed(value, PARTS[part], f"{{ {' = ..., '.join(list(PARTS[part])[:3])} = ... }}")
        if part == "stocking" and _amount("alpha", own.get("alpha", 1)) > 1:
            raise ValueError("'alpha' is the share of fingerlings that live to recruit, so it is at most 1.")
        return {
            key: _choice(key, item, tuple(CURVES))
            if key == "model"
            else str(item)
            if key == "covariate"
            else _amount(key, item)
            for key, item in own.items()
        }

    return check


def _state(value: object, *, top: bool = True) -> dict[str, Any]:
    own = keyed(
        value, ("assessment", *PARTS, "when", *["probability"] * top), "{ probability = 0.5, prey = { growth = 0 } }"
    )
    if top:
        own["probability"] = number("probability", own.get("probability"), zero=True)
    if "when" in own:
        example = "when = { mortality = { high = { assessment = ... } } }"
        own["when"] = _named(
            own["when"], lambda states: _named(states, lambda each: _state(each, top=False), example), example
        )
    return {key: item if key in ("when", "probability") else check_part(key)(item) for key, item in own.items()}


def check_states(value: object) -> dict[str, dict[str, dict[str, Any]]]:
    example = (
        "{ alewife = { scarce = { probability = 0.75, prey = { growth = 0 } }, recover = { probability = 0.25 } } }"
    )
    states = _named(value, lambda own: _named(own, _state, example), example)
    chances = check_probabilities(
        {name: {state: each["probability"] for state, each in own.items()} for name, own in states.items()}
    )
    return {
        name: {state: each | {"probability": chances[name][state]} for state, each in own.items()}
        for name, own in states.items()
    }


def _fleets(value: object) -> list[str] | dict[str, float]:
    if not isinstance(value, Mapping):
        names = [str(name) for name in (value if isinstance(value, list) else [value])]
        if not names:
            raise ValueError("'fleets' is empty. Name a fleet.")
        return names
    shares = {str(name): number(str(name), share, zero=True) for name, share in value.items()}
    if abs((total := sum(shares.values())) - 1) > 0.0011:
        raise ValueError(f"the fleets' shares sum to {total:g}, not 1. Correct them.")
    return {name: share / total for name, share in shares.items()}


def _policy(value: object) -> dict[str, Any]:
    own = keyed({"function": value} if callable(value) else value, _POLICY_KEYS, "{ catch = 200000 }")
    if len(rules := own.keys() & set(_RULES)) > 1:
        raise ValueError(f"give one of {', '.join(_RULES)}, not several.")
    if "function" in own and not callable(own["function"]):
        raise ValueError(
            "'function' takes a Python function, so it cannot be set in a study file. Run this from Python."
        )
    if "returns" in own and "function" not in own:
        raise ValueError("'returns' says what a function gives. Add the function, or take it out.")
    kind = _choice("returns", own.get("returns", next(iter(rules - {"function"}), "multiplier")), _RULES[:3])
    if "fleets" in own:
        own["fleets"] = _fleets(own["fleets"])
    if isinstance(own.get("fleets"), dict) and kind == "multiplier":
        raise ValueError("shares divide a catch or an exploitation rate. For a multiplier, list the fleets.")
    if "ramp" in own:
        ends = [number("ramp", end, zero=True) for end in own["ramp"]] if isinstance(own["ramp"], list) else []
        if len(ends) != 2 or not ends[0] <= ends[1] <= 1:
            raise ValueError("'ramp' is the shares of unfished SSB at which fishing stops and is full: [0.1, 0.4].")
    numbers = ("multiplier", "catch", "exploitation", "prey_cut", "prey_threshold", "fingerlings")
    return own | {key: _amount(key, own[key]) for key in numbers if key in own}


def check_policies(value: object) -> dict[str, dict[str, Any]]:
    return _named(value, _policy, "{ quota = { catch = 200000 } }")


def check_closed_loop(value: object) -> dict[str, float] | bool:
    if value is False:
        return False
    own = {"every": 5, "implementation_sd": 0.1} | keyed(
        {} if value is True else value, ("every", "implementation_sd"), "true, or { every = 3 }"
    )
    if number("every", own["every"]) % 1:
        raise ValueError("'every' is a whole number of years.")
    return {"every": int(own["every"]), "implementation_sd": _amount("implementation_sd", own["implementation_sd"])}


def check_catchability_sd(value: object) -> dict[str, float | str]:
    return _named(value, lambda own: own if isinstance(own, str) else _amount("sd", own), '{ bykill = "trap_nets" }')


def check_eggs(value: object) -> float | list[float]:
    return [number("eggs", item, zero=True) for item in value] if isinstance(value, list) else number("eggs", value)
