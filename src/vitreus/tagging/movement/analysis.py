"""The declaration of `movement`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import (
    Check,
    Links,
    Many,
    PositiveRate,
    Rate,
    Year,
    combinations,
    many,
)
from vitreus.core.declarations.shapes import SITE_NAME, Text
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.inference.availability import require_jax
from vitreus.inference.options import Chains, Draws, Seed, TargetAccept, Warmup
from vitreus.tagging import seasons
from vitreus.tagging.layouts import HOMING, RECOVERIES, RELEASES
from vitreus.tagging.movement.inputs import priors, shapes

if TYPE_CHECKING:
    from vitreus.tagging.movement.inputs.cohorts import Cohorts

_DRAWS, _MOST_DRAWS = 2500, 10_000


@analysis
def movement(
    releases: Annotated[Table, RELEASES],
    recoveries: Annotated[Table, RECOVERIES],
    homing: Annotated[Table | None, HOMING] = None,
    *,
    reporting_prior: Annotated[Mapping[str, float], Check(priors.check_reporting_prior, shapes.REPORTING)],
    fishing_prior: Annotated[
        Mapping[str, float] | Result | None, Check(priors.check_fishing_prior, shapes.FISHING), Links("catch_curve")
    ] = None,
    natural_mortality: PositiveRate = 0.3,
    tag_loss: Many[Rate] = 0.0,
    fishing_by: Many[Literal["site", "year", "site_year", "none"]] = "site",
    movement_by: Many[Literal["random_year", "site", "site_year"]] = "random_year",
    movement_prior: Annotated[float, Interval(ge=0.05, le=100)] = 0.3,
    outside: Annotated[Mapping[str, Any] | None, Check(priors.check_outside, shapes.OUTSIDE)] = None,
    process_error: Many[Literal["all_rates", "total_only", "none"]] = "all_rates",
    max_years_at_liberty: Annotated[int, Interval(ge=0)] | None = None,
    last_year: Year | None = None,
    season_start: Annotated[str | int | None, Check(seasons.season_start, Text())] = None,
    known_sites: Annotated[Many[str], SITE_NAME] | None = None,
    solution: Literal["nearest", "best"] = "nearest",
    chains: Chains = 4,
    draws: Draws | None = None,
    warmup: Warmup = 1000,
    target_accept: TargetAccept = 0.9,
    seed: Seed = 1,
) -> Plan:
    """Estimate where fish go after spawning, and how hard they are fished there.

    Fits a Bayesian tag-return model of connected sites. Options given as lists fit every
    combination, and the estimates are those of the model with the lowest DIC.

    Parameters
    ----------
    releases
        Fish tagged on the spawning grounds: counts, or one row a fish.
    recoveries
        Tags that anglers returned, in the same form. Absent counts are zeros.
    homing
        Live recaptures at later spawnings, which inform fidelity.
    reporting_prior
        The share of caught tags that are reported, which returns alone cannot tell from fishing.
        Give { mean, sd }, { alpha, beta }, or a reward study's { standard_released,
        standard_returned, reward_released, reward_returned }.
    fishing_prior
        Fishing mortality as { mean, sd }, or a catch_curve result. Without it, mean 0.3 and SD 1.
    natural_mortality
        The instantaneous yearly rate, taken as known.
    tag_loss
        The instantaneous yearly rate at which tags are shed.
    fishing_by
        What fishing mortality varies with.
    movement_by
        What movement varies with. random_year lets each year differ at random from a typical one, so that
        quotas can allow for a new year. site and site_year are Herbst's models.
    movement_prior
        With random_year, the prior's weight on each other site, where staying has 1.
    outside
        The share of spawners that summer in no listed site, as telemetry gives it: { mean, sd } for
        every site, or by site, as { Burt = { mean, sd } }.
    process_error
        Which rates vary at random among sites and years.
    max_years_at_liberty
        How many years after its release year a tag is followed. Without it, the longest in the data.
    last_year
        The last season of returns. Without it, the last in the data.
    season_start
        With one row a fish, the day on which a season begins, as "04-01". Without it, the first of
        the earliest month of tagging.
    known_sites
        Sites that are real, though their names look like misspellings of others.
    solution
        Which to sample where the model has several that lie far apart: the nearest to the raw returns,
        or the best fitting that was found. A note says when that matters.
    draws
        The draws kept from each chain. Without it 2,500, and up to 10,000 if the fit has not converged.
    """
    from vitreus.tagging.movement.inputs.cohorts import read_cohorts

    priors.check_one_curve(fishing_prior)
    notes = Notes()
    choices = combinations(
        fishing_by=fishing_by, movement_by=movement_by, process_error=process_error, tag_loss=tag_loss
    )
    cohorts = read_cohorts(
        releases,
        recoveries,
        homing,
        notes,
        season_start=None if season_start is None else str(season_start),
        known_sites=many(known_sites or []),
        max_years_at_liberty=max_years_at_liberty,
        last_year=last_year,
    )
    leaving = priors.outside_shapes(outside, cohorts.sites)
    choices, room = _within_memory(choices, cohorts, chains, draws or _DRAWS, notes)
    if many(tag_loss) == [0]:
        notes.warn(
            "no_tag_loss",
            "No tag was assumed to be shed. Shedding makes fish seem to die, and can bias fishing mortality: "
            "set `tag_loss` from a double-tagging study, or try a list of rates.",
        )

    require_jax("Fitting movement")

    def run() -> Result:
        from vitreus.inference.posterior import Sampling
        from vitreus.tagging.movement.results import fit_models

        fishing = priors.fishing_moments(fishing_prior, natural_mortality, notes)
        chosen = priors.Priors(fishing, priors.reporting_shapes(reporting_prior), movement_prior, leaving)
        sampling = Sampling(chains, draws or _DRAWS, warmup, target_accept, seed, draws or min(_MOST_DRAWS, room))
        return fit_models(choices, cohorts, chosen, natural_mortality, sampling, solution, notes)

    return Plan(run, notes, {"site": cohorts.sites}, divided=len(choices) > 1)


def _within_memory(
    choices: list[dict[str, Any]], cohorts: Cohorts, chains: int, draws: int, notes: Notes
) -> tuple[list[dict[str, Any]], int]:
    """The models to fit, and the most draws of a chain that there is room for."""
    years, sites = cohorts.released.shape
    constant, yearly = (chains * sites * (sites * matrices + 3 * years) for matrices in (1, years))
    forms = {choice["movement_by"] for choice in choices}
    if forms == {"random_year"} and draws * constant <= limits.ARRAY_VALUES < draws * yearly:
        notes.warn(
            "constant_movement",
            f"With {sites} sites and {years} years there is no room for {draws:,} draws of each year's movement, so "
            "it was taken as the same in every year. Quotas set from this fit are less safe than they say. "
            "Merge sites, or ask for fewer `draws`.",
        )
        choices, forms = [choice | {"movement_by": "site"} for choice in choices], {"site"}
    values = constant if forms == {"site"} else yearly
    fix = "Ask for fewer draws or chains, or merge sites."
    limits.within("values in the draws", draws * values, limits.ARRAY_VALUES, fix)
    return choices, limits.ARRAY_VALUES // values
