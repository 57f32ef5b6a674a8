"""The options that `movement` and `brownie` share, with their checks and their shapes in a form."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeAlias

from annotated_types import Interval

from vitreus.core.declarations.options import Check, Help, keyed, number
from vitreus.core.declarations.shapes import (
    SHARE,
    WHOLE,
    ByName,
    Field,
    Number,
    Record,
    by_site,
    mean_and_sd,
    one_of,
)

_COUNTS = ("standard_released", "standard_returned", "reward_released", "reward_returned")
_REPORTING_FORMS = (("alpha", "beta"), ("mean", "sd"), _COUNTS)
_REPORTING_EXAMPLE = f"{{ mean = 0.75, sd = 0.04 }}, {{ alpha, beta }} or {{ {', '.join(_COUNTS)} }}"
_MOST_MORTALITY = 5


def is_by_name(prior: Mapping[str, Any] | None) -> bool:
    return bool(prior) and all(isinstance(item, Mapping) for item in (prior or {}).values())


def check_reporting_prior(value: object) -> dict[str, Any]:
    """One prior, or one for each site, year or fishery named."""
    if not isinstance(value, Mapping) or not is_by_name(value):
        return _one_reporting_prior(value)
    priors = {}
    for name, item in value.items():
        try:
            priors[str(name)] = _one_reporting_prior(item)
        except ValueError as error:
            raise ValueError(f"For {name}: {error}") from None
    return priors


def _one_reporting_prior(value: object) -> dict[str, float]:
    if isinstance(value, Mapping):
        value = {str(key).removeprefix("high_"): item for key, item in value.items()}
    given = keyed(value, [key for form in _REPORTING_FORMS for key in form], _REPORTING_EXAMPLE)
    form = next((form for form in _REPORTING_FORMS if set(form) == set(given)), None)
    if form is None:
        raise ValueError(f"Give all the keys of one form: {_REPORTING_EXAMPLE}.")
    prior = {key: number(key, given[key]) for key in form}
    reporting_shapes(prior)
    return prior


def reporting_shapes(prior: Mapping[str, float]) -> tuple[float, float]:
    """The beta distribution for any of the three forms."""
    if "alpha" in prior:
        return prior["alpha"], prior["beta"]
    mean, sd = (prior["mean"], prior["sd"]) if "mean" in prior else _return_ratio(*(prior[k] for k in _COUNTS))
    if mean >= 1:
        raise ValueError(
            f"The reporting rate comes to {mean:.3g}, and must be below 1. "
            "For nearly full reporting, give { mean = 0.98, sd = 0.01 }."
        )
    return beta_shapes(mean, sd)


def beta_shapes(mean: float, sd: float) -> tuple[float, float]:
    """α = μ²((1 − μ)/σ² − 1/μ) and β = α(1/μ − 1). Herbst (2015), chapter 1, prints both with brackets misplaced."""
    if sd**2 >= mean * (1 - mean):
        raise ValueError(
            f"An SD of {sd:.3g} is too wide for a rate near {mean:.3g}. "
            f"Give {{ mean, sd }} with an SD below {(mean * (1 - mean)) ** 0.5:.3g}."
        )
    alpha = mean**2 * ((1 - mean) / sd**2 - 1 / mean)
    return alpha, alpha * (1 / mean - 1)


def _return_ratio(standard: float, standard_back: float, reward: float, reward_back: float) -> tuple[float, float]:
    """The ratio of return rates and its delta-method SD. Every high-reward tag is taken to be reported."""
    if standard_back >= standard or reward_back >= reward:
        raise ValueError("Fewer tags must be returned than were released. Check which count is which.")
    ratio = (standard_back / standard) / (reward_back / reward)
    return ratio, ratio * (1 / standard_back - 1 / standard + 1 / reward_back - 1 / reward) ** 0.5


def _known_or_not(name: str, value: object, most: float, example: str) -> float | dict[str, float]:
    if isinstance(value, Mapping):
        given = keyed(value, ("mean", "sd"), example)
        return {"mean": _at_most(number("mean", given.get("mean")), most, example), "sd": number("sd", given.get("sd"))}
    with suppress(ValueError):
        value = float(value) if isinstance(value, str) else value
    return _at_most(number(name, value), most, example)


def _at_most(value: float, most: float, example: str) -> float:
    if value > most:
        raise ValueError(f"It should be at most {most:g}. Write it like {example}.")
    return value


def check_initial_retention(value: object) -> float | dict[str, float]:
    given = _known_or_not("initial_retention", value, 1, "0.95 or { mean = 0.95, sd = 0.02 }")
    if isinstance(given, dict):
        if given["mean"] == 1:
            raise ValueError("A mean of 1 leaves no room for an SD. Give 1 alone, or { mean = 0.98, sd = 0.01 }.")
        beta_shapes(given["mean"], given["sd"])
    return given


def check_natural_mortality(value: object) -> float | dict[str, Any]:
    """A number or { mean, sd }; or one of those for each year in which a block begins."""

    def one(item: object) -> float | dict[str, float]:
        given = _known_or_not("natural_mortality", item, _MOST_MORTALITY, "0.3 or { mean = 0.3, sd = 0.05 }")
        if isinstance(given, dict) and given["sd"] > 2 * given["mean"]:
            raise ValueError(f"That SD puts nearly all of the prior at 0. Give one of at most {2 * given['mean']:g}.")
        return given

    if not isinstance(value, Mapping) or not value or not all(str(key).isdecimal() for key in value):
        return one(value)
    blocks = {str(year): one(value[year]) for year in sorted(value, key=int)}
    if len({type(item) for item in blocks.values()}) > 1:
        raise ValueError("Give every year a number, or every year { mean, sd }. A small SD holds one nearly fixed.")
    return blocks


_REWARD_STUDY = (
    Field("standard_released", "Standard tags released", WHOLE, needed=True),
    Field("standard_returned", "Standard tags returned", WHOLE, needed=True),
    Field("reward_released", "Reward tags released", WHOLE, needed=True, also=("high_reward_released",)),
    Field("reward_returned", "Reward tags returned", WHOLE, needed=True, also=("high_reward_returned",)),
)
_ONE_PRIOR = (
    ("A mean and its SD", mean_and_sd(SHARE)),
    ("The counts of a reward study", Record(_REWARD_STUDY)),
    ("A beta distribution", Record((Field("alpha", "Alpha", needed=True), Field("beta", "Beta", needed=True)))),
)
_REPORTING = one_of(
    *_ONE_PRIOR,
    ("By site, year or fishery", by_site(one_of(*_ONE_PRIOR))),
    help="The share of caught tags that anglers report, such as 0.75 with an SD of 0.04. Returns alone cannot tell it "
    "from fishing, so it must come from here or from high-reward tags among the releases.",
)
_RETENTION = one_of(
    ("Known", SHARE),
    ("A mean and its SD", mean_and_sd(SHARE)),
    help="The share of tagged fish that live through tagging and keep the tag at first. Without it all do, or it is "
    "estimated from double tags.",
)
_ONE_RATE = (("Known", Number()), ("A mean and its SD", mean_and_sd(Number())))
_MORTALITY = one_of(
    *_ONE_RATE,
    ("From given years on", ByName("year", one_of(*_ONE_RATE), numbered=True)),
    help="The instantaneous yearly rate. With an SD, the returns help to estimate it.",
)

ReportingPrior: TypeAlias = Annotated[
    Mapping[str, Any] | None,
    Check(check_reporting_prior, _REPORTING),
    Help(
        "The share of caught standard tags that are reported, which returns cannot tell from fishing unless some tags "
        "have a high reward. Give { mean, sd }, { alpha, beta }, or a reward study's { standard_released, "
        "standard_returned, reward_released, reward_returned }; or one for each site, year or fishery, as "
        "{ Burt = { mean, sd } }."
    ),
]
ReportingBy: TypeAlias = Annotated[
    Literal["none", "site", "year", "fishery"] | None,
    Help(
        "What the reporting rate varies with. The site is where the tag was caught. Without it none, or site if "
        "reporting_prior is by name."
    ),
]
FullReportingReward: TypeAlias = Annotated[
    float, Interval(gt=0), Help("Tags whose reward is at least this are taken to be all reported.")
]
ReleaseMortality: TypeAlias = Annotated[
    Annotated[float, Interval(ge=0, le=1)] | None,
    Help("The share of caught and released fish that die of it. Without it 0, with a warning if any were released."),
]
InitialRetention: TypeAlias = Annotated[
    float | Mapping[str, float] | None,
    Check(check_initial_retention, _RETENTION),
    Help(
        "The share of tagged fish that live through tagging and keep the tag at first: a number or { mean, sd }. "
        "Without it 1, or estimated from double_tags."
    ),
]
NATURAL_MORTALITY = Check(check_natural_mortality, _MORTALITY)


@dataclass(frozen=True)
class Recording:
    """The shared options, checked. `reporting_rate` is `brownie`'s alone, and a `tag_loss` of None was not given."""

    reporting_prior: Mapping[str, Any] | None = None
    reporting_by: str | None = None
    full_reporting_reward: float = 100.0
    release_mortality: float | None = None
    initial_retention: float | Mapping[str, float] | None = None
    natural_mortality: float | Mapping[str, Any] | None = None
    natural_mortality_blocks: tuple[int, ...] = ()
    mixing_year: bool = False
    tag_loss: float | None = None
    reporting_rate: float | None = None

    @property
    def reporting_varies(self) -> str:
        return self.reporting_by or ("site" if is_by_name(self.reporting_prior) else "none")
