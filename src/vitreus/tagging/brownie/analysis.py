"""The declaration of `brownie`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Literal

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Chance, Check, Many, Rate, Year, combinations, many
from vitreus.core.declarations.shapes import Text
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.tagging import options, seasons
from vitreus.tagging.layouts import DOUBLE_TAGS, POOLED_RECOVERIES, POOLED_RELEASES, RECORDED_MATRIX


@analysis
def brownie(
    releases: Annotated[Table | None, POOLED_RELEASES] = None,
    recoveries: Annotated[Table | None, POOLED_RECOVERIES] = None,
    matrix: Annotated[Table | None, RECORDED_MATRIX] = None,
    double_tags: Annotated[Table | None, DOUBLE_TAGS] = None,
    *,
    model: Literal["brownie", "instantaneous"] = "brownie",
    survival_by: Many[Literal["year", "none"]] = "year",
    recovery_by: Many[Literal["year", "none"]] = "year",
    reporting_rate: Chance | None = None,
    reporting_prior: options.ReportingPrior = None,
    reporting_by: options.ReportingBy = None,
    full_reporting_reward: options.FullReportingReward = 100.0,
    release_mortality: options.ReleaseMortality = None,
    initial_retention: options.InitialRetention = None,
    tag_retention: Chance = 1.0,
    tag_loss: Rate | None = None,
    natural_mortality: Annotated[float | Mapping[Any, Any] | None, options.NATURAL_MORTALITY] = None,
    natural_mortality_blocks: Many[Year] | None = None,
    mixing_year: bool = False,
    average: bool = False,
    last_year: Year | None = None,
    season_start: Annotated[str | int | None, Check(seasons.season_start, Text())] = None,
    by: By = None,
) -> Plan:
    """Estimate survival from the tags that one fishery returns.

    Options given as lists fit every combination, and the estimates are those of the lowest AIC, or their average.

    Parameters
    ----------
    releases
        Fish tagged, with any reward: counts, or one row a fish. Given alone, it is taken as the matrix.
    recoveries
        Tags returned, in the same form, with whether each fish was kept or released. Absent counts are zeros.
    matrix
        Both in one table, with each recovery year's header ending in that year.
    double_tags
        Double-tagged fish that came back with both tags or one, which inform initial_retention and tag_loss.
    model
        Survival and recovery rates, or fishing and natural mortality, which needs the reporting rate from somewhere.
    survival_by
        What survival varies with. In the instantaneous model it follows from the two mortalities.
    recovery_by
        What the recovery rate varies with, or in the instantaneous model, fishing mortality.
    reporting_rate
        The share of caught tags that are reported, taken as known unless some have a high reward.
    tag_retention
        The share of tags kept from one year to the next.
    tag_loss
        Or the instantaneous yearly rate at which they are shed. Without either 0, or estimated from double_tags.
    natural_mortality
        In the instantaneous model, a known yearly rate or a prior { mean, sd }; or one of those from each year
        given, as { 1991 = 0.15, 2000 = 0.3 }. Without it, the returns alone estimate it.
    natural_mortality_blocks
        In the instantaneous model, the years in which a new natural mortality begins.
    mixing_year
        Whether tags have a fishing mortality of their own in the year of release, before they have mixed.
    average
        Whether to average the models by their AICc weights, with wider intervals if the returns are overdispersed.
    last_year
        The last season of returns. Without it, the last in the data.
    season_start
        With one row a fish, the day on which a season begins, as "04-01". Without it, the first of
        the earliest month of tagging.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.core.groups import for_each_group
    from vitreus.tables.grouping import named
    from vitreus.tagging.brownie.checks import check_options
    from vitreus.tagging.brownie.findings import form
    from vitreus.tagging.brownie.inputs import Settings, group_of, read_returns
    from vitreus.tagging.brownie.results import estimate
    from vitreus.tagging.marks import MARKS
    from vitreus.tagging.records import read_double_tags

    notes, instantaneous = Notes(), model == "instantaneous"
    recording = options.Recording(
        reporting_prior,
        reporting_by,
        full_reporting_reward,
        release_mortality,
        initial_retention,
        natural_mortality,
        tuple(many(natural_mortality_blocks or [])),
        mixing_year,
        tag_loss,
        reporting_rate,
    )
    start = None if season_start is None else str(season_start)
    groups = read_returns(releases, recoveries, matrix, start, last_year, by, notes, recording)
    settings = Settings(
        instantaneous,
        combinations(survival_by="none" if instantaneous else survival_by, recovery_by=recovery_by),
        tag_retention,
        average,
        recording,
        read_double_tags(double_tags, by, notes),
        [name for name in MARKS if name in groups.frame],
        [column.key for column in named("by", by)],
    )
    check_options(settings, notes)
    # What the design cannot separate is refused now. Among groups, it fails only its own.
    programme = None if settings.plain or by else group_of(groups.frame, settings, Notes()).programme
    run = partial(for_each_group, groups, partial(estimate, settings), form(settings, programme), notes)
    return Plan(run, notes, groups.outline())
