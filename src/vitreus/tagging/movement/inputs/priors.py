"""Priors for fishing mortality and the share outside, from whatever auxiliary data there are."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from vitreus.core.declarations.layout import OUTSIDE
from vitreus.core.declarations.options import by_name, keyed, number
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.tagging.options import beta_shapes

if TYPE_CHECKING:
    from vitreus.biology.arrays import Floats

# Where the source's priors end.
MAX_FISHING = 5.0
MAX_PROCESS_SD = 3.0
MOVEMENT_SD_SCALE = 0.7
"""Of the half-normal prior on the yearly SD of movement."""
WIDE_FISHING_PRIOR = (0.3, 1.0)
RELEASE_SD, MIXING_SD = 2.0, 1.5
"""Of the normal priors on the log ratios of release to harvest, and of the release year's rates to later ones."""
TAG_LOSS_MEAN = 0.5
"""Of the exponential prior on tag loss, where double tags estimate it."""

_OUTSIDE_EXAMPLE = "{ Burt = { mean = 0.2, sd = 0.03 } }, or { mean = 0.2, sd = 0.03 } for every site"


@dataclass(frozen=True)
class Priors:
    """The normal's mean and SD before it is truncated, the Dirichlet weight on moving, and each beta's shapes."""

    fishing: tuple[float, float]
    moving: float
    outside: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    def fishing_distribution(self) -> Any:
        from scipy.stats import truncnorm

        mean, sd = self.fishing
        return truncnorm(-mean / sd, (MAX_FISHING - mean) / sd, mean, sd)


def check_fishing_prior(value: object) -> dict[str, float]:
    given = keyed(value, ("mean", "sd"), "{ mean = 0.24, sd = 0.05 }")
    prior = {"mean": number("mean", given.get("mean"), zero=True), "sd": number("sd", given.get("sd"))}
    if prior["mean"] >= MAX_FISHING:
        raise ValueError(f"The mean must be below {MAX_FISHING:g}. It is a yearly instantaneous rate, like 0.24.")
    return prior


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
            beta_shapes(mean, sd)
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
    return {site: beta_shapes(own["mean"], own["sd"]) for site, own in shares.items() if own["mean"]}


def with_tracked(
    given: Mapping[str, tuple[float, float]], tracked: Floats | None, sites: Sequence[str], notes: Notes
) -> dict[str, tuple[float, float]]:
    """Once telemetry finds any fish outside, each site that it covers has a share there, with a flat prior."""
    if tracked is None:
        return dict(given)
    followed, left = tracked.sum(axis=(0, 2)) > 0, tracked[..., -1].any()
    if both := [site for site, own in zip(sites, followed, strict=True) if own and site in given]:
        notes.warn(
            "outside_twice",
            f"Both `outside` and `telemetry` say how many fish leave {listed(both)}, and they were taken as separate "
            f"evidence. If they are the same fish, take out `outside`, and give those that left the summer site "
            f"'{OUTSIDE}'.",
        )
    if left and (lacking := [site for site, own in zip(sites, followed, strict=True) if not own and site not in given]):
        notes.warn(
            "outside_assumed",
            f"Some tracked fish summered outside, but none were tracked from {listed(lacking)}, and all of those were "
            "taken to stay within the sites. If some leave, give their share in `outside`.",
        )
    flat = {site: (1.0, 1.0) for site, own in zip(sites, followed, strict=True) if own and left}
    return {site: (flat | dict(given))[site] for site in sites if site in flat or site in given}


def check_one_curve(prior: Mapping[str, float] | Result | None) -> None:
    if not isinstance(prior, Result):
        return
    groups = prior.estimates.loc[:, :"method"].iloc[:, :-1] if "method" in prior.estimates else prior.estimates
    if len(prior.options["method"]) > 1 or (groups.nunique() > 1).any():
        raise InputError(
            "fishing_prior needs one Z, and the catch curve has several. Give it one `method` and no `by`."
        )


def fishing_moments(
    prior: Mapping[str, float] | Result | None, natural: float, notes: Notes, natural_sd: float = 0.0
) -> tuple[float, float]:
    """The prior's mean and SD: as given, from a catch curve, or the wide default.

    A catch curve gives the normal whose central 95% is Z's interval, less M. That interval allows for few ages and for
    a regression's bias, where Z and its SE do not. Any doubt about M widens it.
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
    return total - natural, math.hypot((upper - lower) / (2 * Z95), natural_sd)
