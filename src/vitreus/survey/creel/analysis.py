"""The declaration of `creel`."""

from __future__ import annotations

from functools import partial
from typing import Annotated, Literal

from annotated_types import Interval

from vitreus.core.declarations.analysis import Plan, analysis
from vitreus.core.declarations.options import By, Chance, Columns, Links, Many, OpenShare, many
from vitreus.core.declarations.shapes import ColumnName
from vitreus.core.declarations.source import Table
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.survey.creel.inputs.layouts import CALENDAR, CATCH, COUNTS, INTERVIEWS
from vitreus.survey.creel.inputs.options import Day, Days, Design
from vitreus.survey.layouts import SpeciesCodes, SpeciesName


@analysis
def creel(
    counts: Annotated[Table, COUNTS],
    interviews: Annotated[Table, INTERVIEWS],
    catch: Annotated[Table | None, CATCH] = None,
    calendar: Annotated[Table | None, CALENDAR] = None,
    *,
    period_hours: Annotated[float, Interval(gt=0, le=24)] | None = None,
    period_probability: Chance | None = None,
    anglers: Columns | None = None,
    trips: Literal["complete", "incomplete", "all"] = "complete",
    strata: Annotated[Many[str], ColumnName(("day_type", "month"))] = "day_type",
    start: Day | None = None,
    end: Day | None = None,
    holidays: Days | None = None,
    finite: bool = False,
    abundance: Annotated[Result | None, Links("abundance"), Links("removal")] = None,
    counted_share: Chance | None = None,
    limit: OpenShare = 0.35,
    species: SpeciesName = None,
    species_codes: SpeciesCodes = None,
    by: By = None,
) -> Plan:
    """Estimate anglers' effort and harvest from counts and interviews.

    With an abundance, it gives the share of the fish that anglers took, against the limit.

    Parameters
    ----------
    counts
        One row for each count of anglers, those of none too. Counts in one period are averaged, and sections are added.
    interviews
        One row a party, with its hours or its start and end times. It may have the catch, in a column for each species.
    catch
        What each party kept and released. A party with no row caught nothing.
    calendar
        Every day of the season, sampled or not. Without it, give start and end.
    period_hours
        The length in hours of the period that each day's counts stand for. Without it, that column of counts.
    period_probability
        The chance that a period is among those counted on a sampled day. Without it, that column of counts, or 1.
    anglers
        The columns of counts that hold anglers, which are added up. Without it, those headed as anglers.
    trips
        The interviews to use: finished trips, unfinished ones of half an hour or more, or both.
    strata
        What sorts the days, or the water, into parts that were sampled apart: day_type, month, or a column such as
        section.
    start
        The season's first day, as 2024-05-04.
    end
        The season's last day.
    holidays
        Days that count with the weekends, where no calendar gives each day's type.
    finite
        Whether to narrow the error for the share of days that were sampled. It needs two counts in each period.
    abundance
        An abundance or removal result for the same water and species, from before the season.
    counted_share
        The share of the harvest that is of the fish which abundance counts, such as adults. Without it, all.
    limit
        The most that the fish may lose to all fisheries in a year.
    species
        The one species to report on, by its common or scientific name. It names the fish of tables that do not.
    by
        Columns, such as lake or year, whose groups are each estimated apart.
    """
    from vitreus.survey.creel.inputs.populations import with_populations
    from vitreus.survey.creel.inputs.seasons import read_seasons
    from vitreus.survey.creel.results import report_on

    notes = Notes()
    design = Design(
        by=many(by or []),
        strata=many(strata),
        anglers=many(anglers or []),
        period_hours=period_hours,
        period_probability=period_probability,
        trips=trips,
        start=start,
        end=end,
        holidays=many(holidays or []),
        finite=finite,
        species=species and species.strip(),
        species_codes=species_codes,
        counted_share=counted_share,
        limit=limit,
    )
    seasons, design = read_seasons(counts, interviews, catch, calendar, design, notes)
    if abundance is not None:
        seasons = with_populations(seasons, abundance, design, notes)
    outline = {name: [season.key[name] for season in seasons] for name in design.by}
    return Plan(partial(report_on, seasons, design, notes), notes, outline, settled={"by": list(design.by) or None})
