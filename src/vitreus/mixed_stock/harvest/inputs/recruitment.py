"""The `recruitment` option: `steady`, or a Ricker curve whose values may differ by site."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from vitreus.core.declarations.options import by_name, keyed, number
from vitreus.core.declarations.shapes import Choice, Field, Fixed, ListOf, Number, Record, Text, one_of
from vitreus.core.declarations.shapes import by_site as for_each_site
from vitreus.core.errors import InputError
from vitreus.core.wording import listed

STEADY = "steady"
_EXAMPLE = '"steady", or { name = "average", alpha = 2.8, beta = 0.05, sd = 0.65, per = "hectare" }'
_VALUE = one_of(("For all sites", Number()), ("By site", for_each_site(Number(), "Value")))
_CURVE = (
    Field("name", "Name", Text(), default="ricker"),
    Field("alpha", "Alpha", _VALUE, "Recruits for each spawner, when spawners are few.", needed=True),
    Field("beta", "Beta", _VALUE, "The strength of density dependence.", needed=True),
    Field("sd", "Log SD", _VALUE, "Of recruits about the curve. Without it, 0."),
    Field("per", "Beta is for each", Choice(("fish", "hectare")), default="fish"),
)
RULES = ListOf(
    one_of(("Steady", Fixed(STEADY)), ("A Ricker curve", Record(_CURVE))),
    "a rule to compare",
    help="Steady recruitment replaces each year's deaths, and is used if no rule is given.",
)


def check_recruitment(value: object) -> str | dict[str, Any]:
    if value == STEADY:
        return STEADY
    curve = {"name": "ricker", "sd": 0.0, "per": "fish"} | keyed(
        value, ("name", "alpha", "beta", "sd", "per"), _EXAMPLE
    )
    if curve["per"] not in ("fish", "hectare"):
        raise ValueError('\'per\' must be "fish" or "hectare".')
    checked: dict[str, Any] = {"name": str(curve["name"]), "per": curve["per"]}
    for key in ("alpha", "beta", "sd"):
        given = curve.get(key)
        if isinstance(given, Mapping):
            checked[key] = {str(site): _value(key, item) for site, item in given.items()}
        else:
            checked[key] = _value(key, given)
    return checked


def _value(key: str, given: object) -> float:
    value = number(key, given, zero=key == "sd")
    if key == "sd" and value > 5:
        raise ValueError("'sd' must be at most 5. It is the SD of the logarithm of recruitment, like 0.65.")
    return value


def names_of(rules: Sequence[str | Mapping[str, Any]]) -> list[str]:
    names = [rule if isinstance(rule, str) else str(rule["name"]) for rule in rules]
    if len(set(names)) < len(names):
        raise InputError(f"recruitment: two rules share a name ({listed(names)}). Give each its own `name`.")
    return names


def by_site(curve: Mapping[str, Any], key: str, sites: Sequence[str]) -> list[float]:
    """One of a curve's values for each site, matched by name."""
    given = curve[key]
    if not isinstance(given, Mapping):
        return [given] * len(sites)
    where = f"recruitment '{curve['name']}': {key}"
    values = by_name(given, sites, where)
    if lacking := [site for site in sites if site not in values]:
        raise InputError(f"{where} has no value for {listed(lacking)}. Give one for every site.")
    return list(values.values())
