"""Priors for fishing mortality, the reporting rate and the share outside, from whatever auxiliary data there are."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from vitreus.core.declarations.layout import OUTSIDE
from vitreus.core.declarations.options import by_name, keyed, number
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result

# Where the source's priors end.
MAX_FISHING = 5.0
MAX_PROCESS_SD = 3.0
MOVEMENT_SD_SCALE = 0.7
"""Of the half-normal prior on the yearly SD of movement."""
WIDE_FISHING_PRIOR = (0.3, 1.0)

_COUNTS = ("standard_released", "standard_returned", "reward_released", "reward_returned")
_REPORTING_FORMS = (("alpha", "beta"), ("mean", "sd"), _COUNTS)
_REPORTING_EXAMPLE = f"{{ mean = 0.75, sd = 0.04 }}, {{ alpha, beta }} or {{ {', '.join(_COUNTS)} }}"
_OUTSIDE_EXAMPLE = "{ Burt = { mean = 0.2, sd = 0.03 } }, or { mean = 0.2, sd = 0.03 } for every site"


@dataclass(frozen=True)
class Priors:
    """The normal's mean and SD before it is truncated, each beta's two shapes, and the Dirichlet weight on moving."""

    fishing: tuple[float, float]
    reporting: tuple[float, float]
    moving: float
    outside: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def fishing_distribution(self) -> Any:
        from scipy.stats import truncnorm

        mean, sd = self.fishing
        return truncnorm(-mean / sd, (MAX_FISHING - mean) / sd, mean, sd)

    def reporting_distribution(self) -> Any:
        from scipy.stats import beta

        return beta(*self.reporting)


def check_fishing_prior(value: object) -> dict[str, float]:
    given = keyed(value, ("mean", "sd"), "{ mean = 0.24, sd = 0.05 }")
    prior = {"mean": number("mean", given.get("mean"), zero=True), "sd": number("sd", given.get("sd"))}
    if prior["mean"] >= MAX_FISHING:
        raise ValueError(f"The mean must be below {MAX_FISHING:g}. It is a yearly instantaneous rate, like 0.24.")
    return prior


def check_reporting_prior(value: object) -> dict[str, float]:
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
    return _beta_shapes(mean, sd)


def _beta_shapes(mean: float, sd: float) -> tuple[float, float]:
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


def check_outside(value: object) -> dict[str, Any]:
    """One { mean, sd } for every site, or one for each site named."""
    if not isinstance(value, Mapping) or not value:
        raise ValueError(f"Write it like {_OUTSIDE_EXAMPLE}.")
    if not any(isinstance(item, Mapping) for item in value.values()) and value.keys() & {"mean", "sd"}:
        return _outside_share(value, "every site")
    return {str(site): _outside_share(item, str(site)) for site, item in value.items()}


def _outside_share(value: object, site: str) -> dict[str, float]:
    try:
        given = keyed(value, ("mean", "sd"), _OUTSIDE_EXAMPLE)
        mean = number("mean", given.get("mean"), zero=True)
        if mean >= 1:
            raise ValueError(
                f"A share of {mean:g} leaves no fish in the listed sites. Give a share below 1, such as 0.2 for 20%."
            )
        sd = number("sd", given.get("sd", None if mean else 0), zero=not mean)
        if mean:
            _beta_shapes(mean, sd)
    except ValueError as error:
        raise ValueError(f"At {site}: {error}") from None
    return {"mean": mean, "sd": sd}


def outside_shapes(outside: Mapping[str, Any] | None, sites: Sequence[str]) -> dict[str, tuple[float, float]]:
    """The beta distribution of each site that has fish outside, in the order of `sites`."""
    if outside is None:
        return {}
    if taken := [site for site in sites if site.casefold() == OUTSIDE]:
        raise InputError(
            f"outside: '{taken[0]}' is a site in the tables, and this option is for fish that return no tags. "
            "Rename the site, or take the option out."
        )
    shared = isinstance(outside.get("mean"), float)
    shares = dict.fromkeys(sites, outside) if shared else by_name(outside, sites, "outside")
    return {site: _beta_shapes(own["mean"], own["sd"]) for site, own in shares.items() if own["mean"]}


def check_one_curve(prior: Mapping[str, float] | Result | None) -> None:
    if not isinstance(prior, Result):
        return
    groups = prior.estimates.loc[:, :"method"].iloc[:, :-1] if "method" in prior.estimates else prior.estimates
    if len(prior.options["method"]) > 1 or (groups.nunique() > 1).any():
        raise InputError(
            "fishing_prior needs one Z, and the catch curve has several. Give it one `method` and no `by`."
        )


def fishing_moments(prior: Mapping[str, float] | Result | None, natural: float, notes: Notes) -> tuple[float, float]:
    """The prior's mean and SD: as given, from a catch curve, or the wide default.

    A catch curve gives the normal whose central 95% is Z's interval, less M. That interval allows for few ages and for
    a regression's bias, where Z and its SE do not.
    """
    from vitreus.core.results.estimates import Z95, pick

    if prior is None:
        return WIDE_FISHING_PRIOR
    if not isinstance(prior, Result):
        return prior["mean"], prior["sd"]
    lower, upper = pick(prior.estimates, "z")[["lower", "upper"]].to_numpy(float)[0].tolist()
    if not upper > lower:
        raise AnalysisError("fishing_prior needs a Z with its interval, and the catch curve has none. See its notes.")
    total = (lower + upper) / 2
    if not 0 < total - natural < MAX_FISHING:
        raise AnalysisError(
            f"The catch curve's Z ({lower:.3f} to {upper:.3f}) less natural_mortality ({natural:g}) centres on no "
            "possible fishing mortality. "
            "Check the curve's ages and natural_mortality, or give fishing_prior as { mean, sd }."
        )
    notes.inherit(prior.warnings, "the catch curve")
    return total - natural, (upper - lower) / (2 * Z95)
