"""The checks of the options of `catch_at_age` that are tables of values. Each returns plain data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from vitreus.core.declarations.options import keyed, many, number
from vitreus.core.errors import suggest

CHOICES = {
    "catchability": ("constant", "white_noise", "random_walk", "free"),
    "selectivity": ("free", "logistic", "dome", "double_logistic", "flat"),
    "selectivity_by": ("age", "length"),
    "catch_in": ("numbers", "weight", "ssb"),
    "correlation": ("ar1", "equal", "none"),
}
_POSITIVE = ("catch_sd", "catchability_sd", "variance_ratio", "catch_multiplier", "sample_size", "month", "fishing_sd")
_AGES = ("flat_from", "first_age", "last_age", "plus_age")
_LISTS = ("blocks", "walk_groups", "sd_groups", "unreported_years")
_KEYS = (*CHOICES, *_POSITIVE, *_AGES, *_LISTS, "same_as", "residence", "bykill")
_SURVEY_WORDS = {"index_in": "catch_in", "index_sd": "catch_sd"}
RANDOM = ("recruitment", "survival", "fishing", "catchability")
_ROUNDING = 0.05
PROFILES = ("recruitment", "natural_mortality")
CHANGEABLE = (
    *("fleets", "natural_mortality", "natural_mortality_sd", "recruitment_sd", "max_sample_size", "weights"),
    *("residence", "propensity", "reporting_rate", "tag_retention", "tag_first_age", "female_share", "spawning_time"),
    *("random", "recruitment_process", "survival_sd", "age_likelihood"),
    "ageing_error",
)


def _table(value: object, example: str) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise ValueError(f"Write it like {example}.")
    return {str(key): item for key, item in value.items()}


def _whole(name: str, value: object) -> int:
    if (found := number(name, value, zero=True)) % 1:
        raise ValueError(f"'{name}' must be a whole number.")
    return int(found)


def check_fleets(value: object) -> dict[str, dict[str, Any]]:
    checked = {}
    for name, given in _table(value, '{ anglers = { selectivity = "logistic" } }').items():
        try:
            own = keyed(given, (*_KEYS, *_SURVEY_WORDS), '{ selectivity = "logistic" }')
            checked[name] = {
                _SURVEY_WORDS.get(key, key): _setting(_SURVEY_WORDS.get(key, key), item) for key, item in own.items()
            }
        except ValueError as error:
            raise ValueError(f"for {name}, {error}") from None
    return checked


def _setting(key: str, value: Any) -> Any:
    if key == "selectivity" and isinstance(value, list):
        values = [item if item == "free" else number(key, item, zero=True) for item in value]
        if not any(item != "free" and item > 0 for item in values):
            raise ValueError("a given selectivity needs some age fixed above 0.")
        return values
    if key in CHOICES:
        if value not in CHOICES[key]:
            raise ValueError(f"{key} cannot be '{value}'. {suggest(str(value), CHOICES[key])}")
        return value
    if key == "bykill" and not isinstance(value, bool):
        raise ValueError("'bykill' must be true or false.")
    if key == "month" and not 1 <= number(key, value) <= 13:
        raise ValueError("'month' must be from 1 to 13; 9.5 is the middle of September.")
    if key == "residence" and number(key, value, zero=True) > 1:
        raise ValueError("'residence' is a share, from 0 to 1.")
    if key in _LISTS:
        return sorted({_whole(key, year) for year in many(value)})
    return _whole(key, value) if key in _AGES else number(key, value) if key in _POSITIVE else value


def by_number(name: str, *, most: float, zero: bool = False) -> Callable[[Any], Any]:
    """A check for one value, or a table of values by year or age."""

    def one(value: object) -> float:
        if (found := number(name, value, zero=zero)) > most:
            raise ValueError(f"No value can be above {most:g}.")
        return found

    def check(value: object) -> float | dict[str, float]:
        if not isinstance(value, Mapping):
            return one(value)
        if not value or not all(str(key).isdecimal() for key in value):
            raise ValueError("Its keys must be years or ages, like { 4 = 0.5, 5 = 1 }.")
        return {str(key): one(item) for key, item in value.items()}

    return check


def is_set_of_alternatives(value: object) -> bool:
    return isinstance(value, Mapping) and bool(value) and not all(str(key).isdecimal() for key in value)


def check_mortality(value: Any) -> Any:
    rate = by_number("natural_mortality", most=5)

    def one(given: object) -> Any:
        return (
            given
            if isinstance(given, str)
            else [rate(item) for item in given]
            if isinstance(given, list)
            else rate(given)
        )

    if is_set_of_alternatives(value) and {"sd", "log_sd", "median"} & set(value):
        raise ValueError("For a prior, give its median here and its log SD as natural_mortality_sd.")
    return {str(name): one(given) for name, given in value.items()} if is_set_of_alternatives(value) else one(value)


def check_weights(value: object) -> dict[str, float]:
    return {name: number(name, item, zero=True) for name, item in _table(value, "{ anglers_ages = 0.5 }").items()}


def check_report_ages(value: object) -> list[int]:
    ages = [_whole("report_ages", age) for age in many(value)]
    if not ages or ages != sorted(ages) or (len(ages) > 2 and ages != list(range(ages[0], ages[-1] + 1))):
        raise ValueError("Give the first age, or the first and the last: [4, 13].")
    return ages if len(ages) == 1 else [ages[0], ages[-1]]


def check_random(value: object) -> list[str]:
    for name in many(value):
        if name not in RANDOM:
            raise ValueError(f"'{name}' cannot be random. {suggest(str(name), RANDOM)}")
    return [name for name in RANDOM if name in many(value)]


def check_ageing_error(value: Any) -> float | list[list[float]]:
    value = value.to_numpy() if hasattr(value, "to_numpy") else value
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple):
        if (cv := number("ageing_error", value, zero=True)) >= 1:
            raise ValueError("A CV is a share, under 1: write 0.08 for 8%.")
        return cv
    if not value or any(not isinstance(row, list | tuple) or len(row) != len(value) for row in value):
        raise ValueError("Give a CV, or a square matrix: a row for each true age, with a value for each age as read.")
    rows = [[number("ageing_error", item, zero=True) for item in row] for row in value]
    for place, row in enumerate(rows, 1):
        if abs(sum(row) - 1) > _ROUNDING:
            raise ValueError(
                f"Row {place} sums to {sum(row):.3g}, not 1. Each row is one true age, and holds its chance of being "
                "read as each age."
            )
    return rows


def check_profile(value: object) -> list[str]:
    names = [PROFILES[0]] * value if isinstance(value, bool) else many(value)
    for name in names:
        if name not in PROFILES:
            raise ValueError(f"'{name}' cannot be profiled. {suggest(str(name), PROFILES)}")
    return list(dict.fromkeys(names))


def check_changes(value: object) -> dict[str, dict[str, Any]]:
    example = "{ low_m = { natural_mortality = 0.15 } }"
    return {name: _table(changes, example) for name, changes in _table(value, example).items()}
