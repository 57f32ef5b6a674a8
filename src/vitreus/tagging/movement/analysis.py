"""The declaration of `movement`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import (
    By,
    Check,
    Links,
    Many,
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
from vitreus.tagging import options, seasons
from vitreus.tagging.layouts import DOUBLE_TAGS, HOMING, RECOVERIES, RELEASES, TELEMETRY
from vitreus.tagging.movement.inputs import priors, shapes

if TYPE_CHECKING:
    from vitreus.tagging.movement.inputs.cohorts import Cohorts, Study

_DRAWS, _MOST_DRAWS = 2500, 10_000


@analysis
def movement(
    releases: Annotated[Table, RELEASES],
    recoveries: Annotated[Table, RECOVERIES],
    homing: Annotated[Table | Result | None, HOMING, Links("live_recapture")] = None,
    telemetry: Annotated[Table | None, TELEMETRY] = None,
    double_tags: Annotated[Table | None, DOUBLE_TAGS] = None,
    *,
    reporting_prior: options.ReportingPrior = None,
    fishing_prior: Annotated[
        Mapping[str, float] | Result | None, Check(priors.check_fishing_prior, shapes.FISHING), Links("catch_curve")
    ] = None,
    natural_mortality: Annotated[float | Mapping[Any, Any], options.NATURAL_MORTALITY] = 0.3,
    tag_loss: Many[Rate] = 0.0,
    reporting_by: options.ReportingBy = None,
    full_reporting_reward: options.FullReportingReward = 100.0,
    release_mortality: options.ReleaseMortality = None,
    initial_retention: options.InitialRetention = None,
    natural_mortality_blocks: Many[Year] | None = None,
    mixing_year: bool = False,
    homing_counts: Literal["movers", "all"] | None = None,
    fishing_by: Many[Literal["site", "year", "site_year", "none"]] = "site",
    movement_by: Many[Literal["random_year", "site", "site_year"]] = "random_year",
    movement_prior: Annotated[float, Interval(ge=0.05, le=100)] = 0.3,
    outside: Annotated[Mapping[str, Any] | None, Check(priors.check_outside, shapes.OUTSIDE)] = None,
    process_error: Many[Literal["all_rates", "total_only", "none"]] = "all_rates",
    average: bool = False,
    max_years_at_liberty: Annotated[int, Interval(ge=0)] | None = None,
    last_year: Year | None = None,
    season_start: Annotated[str | int | None, Check(seasons.season_start, Text())] = None,
    known_sites: Annotated[Many[str], SITE_NAME] | None = None,
    by: By = None,
    solution: Literal["nearest", "best"] = "nearest",
    chains: Chains = 4,
    draws: Draws | None = None,
    warmup: Warmup = 1000,
    target_accept: TargetAccept = 0.9,
    seed: Seed = 1,
) -> Plan:
    """Estimate where fish go after spawning, and how hard they are fished there.

    Fits a Bayesian tag-return model of connected sites. Options given as lists fit every
    combination, and the estimates are those of the model with the lowest DIC, or their average.

    Parameters
    ----------
    releases
        Fish tagged on the spawning grounds, with any reward: counts, or one row a fish.
    recoveries
        Tags that anglers returned, in the same form, with whether each fish was kept or released. Absent
        counts are zeros.
    homing
        Live recaptures at later spawnings, which inform fidelity: a table, or a live_recapture result with sites.
    telemetry
        Where tracked spawners summered. The summer site may be "outside".
    double_tags
        Double-tagged fish that came back with both tags or one, which inform initial_retention and tag_loss.
    fishing_prior
        Fishing mortality as { mean, sd }, or a catch_curve result. Without it, mean 0.3 and SD 1.
    natural_mortality
        The instantaneous yearly rate: a known number or a prior { mean, sd }; or one of those from each year
        given, as { 2011 = 0.3, 2015 = 0.4 }.
    tag_loss
        The instantaneous yearly rate at which tags are shed. If it is left at 0, any double_tags estimate it.
    natural_mortality_blocks
        The years in which a new natural mortality begins. It is estimated in each block.
    homing_counts
        Whether homing counts only the fish that had left, or all that a crew recaptured, as a netting survey's do.
        Without it movers, or all for a live_recapture result.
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
    mixing_year
        Whether tags have a fishing mortality of their own in the year of release, before they have mixed.
    average
        Whether to mix the models' draws, with weights from stacking.
    max_years_at_liberty
        How many years after its release year a tag is followed. Without it, the longest in the data.
    last_year
        The last season of returns. Without it, the last in the data.
    season_start
        With one row a fish, the day on which a season begins, as "04-01". Without it, the first of
        the earliest month of tagging.
    known_sites
        Sites that are real, though their names look like misspellings of others.
    by
        Columns, such as sex or size class, whose groups are each fitted apart.
    solution
        Which to sample where the model has several that lie far apart: the nearest to the raw returns,
        or the best fitting that was found. A note says when that matters.
    draws
        The draws kept from each chain. Without it 2,500, and up to 10,000 if the fit has not converged.
    """
    from vitreus.tagging.movement.inputs.cohorts import Tables, read_studies

    priors.check_one_curve(fishing_prior)
    notes = Notes()
    choices = combinations(
        fishing_by=fishing_by, movement_by=movement_by, process_error=process_error, tag_loss=tag_loss
    )
    loss_unknown = many(tag_loss) == [0]
    recording = options.Recording(
        reporting_prior,
        reporting_by,
        full_reporting_reward,
        release_mortality,
        initial_retention,
        natural_mortality,
        tuple(many(natural_mortality_blocks or [])),
        mixing_year,
        None if loss_unknown else many(tag_loss)[0],
    )
    sites, studies = read_studies(
        Tables(releases, recoveries, homing, telemetry, double_tags),
        recording,
        notes,
        season_start=None if season_start is None else str(season_start),
        known_sites=many(known_sites or []),
        max_years_at_liberty=max_years_at_liberty,
        last_year=last_year,
        homing_of_all=homing_counts == "all" if homing_counts else isinstance(homing, Result),
        by=by,
    )
    leaving = priors.outside_shapes(outside, sites)
    fitted = [study.data[0] for study in studies if isinstance(study.data, tuple)]
    longest = max(fitted, key=lambda cohorts: len(cohorts.years))
    kept = chains * (len(fitted) + (len(choices) - 1) * average)
    choices, room = _within_memory(choices, longest, kept, draws or _DRAWS, notes)
    if loss_unknown and double_tags is None:
        notes.warn(
            "no_tag_loss",
            "No tag was assumed to be shed. Shedding makes fish seem to die, and can bias fishing mortality: "
            "set `tag_loss` from a double-tagging study, or try a list of rates.",
        )
    if mixing_year and any("year" in choice["fishing_by"] for choice in choices):
        notes.inform(
            "first_year_unmixed",
            "No tag had mixed in the first year of tagging, so rates of fishing by year begin in the second.",
        )

    require_jax("Fitting movement")

    def fit(study: Study, own: Notes) -> Result:
        from vitreus.inference.posterior import Sampling
        from vitreus.tagging.movement.results.fitting import fit_models

        if isinstance(study.data, Exception):
            raise study.data
        cohorts, programme = study.data
        natural, natural_sd = programme.usual_natural_mortality()
        fishing = priors.fishing_moments(fishing_prior, natural, own, natural_sd)
        chosen = priors.Priors(fishing, movement_prior, priors.with_tracked(leaving, cohorts.tracked, sites, own))
        sampling = Sampling(chains, draws or _DRAWS, warmup, target_accept, seed, draws or min(_MOST_DRAWS, room))
        return fit_models(choices, cohorts, programme, chosen, sampling, own, solution=solution, average=average)

    def run() -> Result:
        from vitreus.tagging.movement.results.groups import for_each_study

        return for_each_study(studies, many(by), fit, notes) if by else fit(studies[0], notes)

    return Plan(run, notes, {"site": sites}, divided=len(choices) > 1)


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
