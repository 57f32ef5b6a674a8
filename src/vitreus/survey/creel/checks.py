"""What puts a season's estimates in doubt."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import AnalysisError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import listed, percent
from vitreus.survey.creel import model
from vitreus.survey.creel.findings import day_in_words, stratum_in_words
from vitreus.survey.creel.inputs.options import Design
from vitreus.survey.creel.inputs.seasons import Season
from vitreus.survey.creel.model import Stratum

_FEW_PARTIES, _LONG_GAP, _FEW_HOURS = 20, 30, 1.5


def check_season(season: Season, design: Design, notes: Notes) -> None:
    def those(test: Callable[[Stratum], object]) -> str:
        found = [stratum_in_words(keys) for keys, each in zip(season.names, season.strata, strict=True) if test(each)]
        return listed(found, 4)

    coarser = f"Use fewer strata, as in {setting('strata', design.strata[:-1])}" if design.strata[1:] else ""
    if unsampled := those(lambda each: not len(each.date)):
        raise AnalysisError(
            f"No day was sampled in {unsampled}, so the season's total cannot be estimated. "
            + (f"{coarser}, or leave" if coarser else "Leave")
            + " those days out of the calendar."
        )
    parties = sum(len(each.parties.hours) for each in season.strata)
    if not parties:
        raise AnalysisError("No interview can be used, so there is no catch rate. Check `trips`, and the names.")
    if lone := those(lambda each: len(each.date) == 1 and (each.days > 1 or not design.finite)):
        known = np.isfinite(model.spread_among_days(season.strata))
        what = "Its error was taken from how days vary in the other strata" if known else "There are no intervals"
        notes.warn("one_day", f"Only one day was sampled in {lone}. {what}. {coarser or 'Sample two days or more.'}")
    if unasked := those(lambda each: not len(each.parties.hours) and each.effort.any()):
        fix = 'Try trips = "all".' if design.trips != "all" else coarser or "Interview anglers in every stratum."
        notes.warn(
            "no_interviews",
            f"Anglers were counted in {unasked}, and no interview from then can be used. They were given the catch "
            f"rate of the rest of the season, which may not be theirs. {fix}",
        )
    elif parties < _FEW_PARTIES or those(lambda each: len(each.parties.hours) == 1):
        where = "The catch rates rest" if parties < _FEW_PARTIES else "In a stratum the catch rate rests"
        notes.warn(
            "few_interviews",
            f"{where} on very few interviews, so the harvest could be well outside its interval. "
            + ('Try trips = "all".' if design.trips != "all" else coarser or "Interview more parties."),
        )
    if design.finite and those(lambda each: not model.can_be_finite(each)):
        notes.inform(
            "finite_unused",
            "`finite` was not applied where a period has one count, or periods were drawn at random. The error within "
            "a day is unknown there, and the intervals would be too narrow.",
        )
    _check_coverage(season, notes)
    _check_counts_against_interviews(season, notes)


def _check_coverage(season: Season, notes: Notes) -> None:
    """The sampled days stand for the rest only if they are spread over the season."""
    sampled = np.flatnonzero(np.isin(season.dates, np.concatenate([each.date for each in season.strata])))
    edges = np.r_[-1, sampled, len(season.dates)]
    gaps = np.diff(edges) - 1
    # Days drawn at random leave gaps of up to about ln(n) + 5 times the mean.
    by_chance = (np.log(len(gaps)) + 5) * np.median(gaps + 1) / np.log(2)
    if (gap := gaps.max()) > max(_LONG_GAP, min(by_chance, len(season.dates) / 2)):
        first, last = (day_in_words(season.dates[edges[gaps.argmax()] + at]) for at in (1, gap))
        notes.warn(
            "season_not_covered",
            f"No day was sampled from {first} to {last}, and those {gap:,} days were taken to be fished like the rest. "
            "If the survey was not running then, leave them out of the calendar, or with `start` and `end`.",
        )


def _check_counts_against_interviews(season: Season, notes: Notes) -> None:
    counted = sum(each.effort.sum() for each in season.strata)
    asked = sum(each.parties.hours[np.isin(each.parties.date, each.date)].sum() for each in season.strata)
    if asked > _FEW_HOURS * counted:
        notes.warn(
            "effort_below_interviews",
            f"On the sampled days the parties interviewed fished {asked:,.0f} angler-hours, and the counts give only "
            f"{counted:,.0f}. Check `period_hours` and `anglers`, and that the interviews' hours are for one angler.",
        )


def check_exploitation(records: Sequence[Row], notes: Notes) -> None:
    for row in records:
        if row["parameter"] == "exploitation" and row["estimate"] > 1:
            notes.warn(
                "harvest_above_abundance",
                f"The harvest is {percent(row['estimate'])} of the abundance, so the two are not of the same fish. "
                "Use an abundance of the whole water, and set `counted_share` if it omits sizes that anglers keep.",
            )
