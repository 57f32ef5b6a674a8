"""The words of `creel`: its method, captions and findings."""

from __future__ import annotations

import calendar
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.species import find_species
from vitreus.core.groups import Chart, Form
from vitreus.core.groups.pieces import heading_of
from vitreus.core.results.estimates import Row, pick
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.results.result import Finding
from vitreus.core.rounding import places, written
from vitreus.core.shown_units import amount_with_interval
from vitreus.core.wording import group_in_words, listed, percent, with_interval
from vitreus.survey.creel.inputs.catch import UNNAMED
from vitreus.survey.creel.inputs.options import Design
from vitreus.survey.creel.inputs.seasons import Season

_EXPLOITATION, _MOST_TOLD = "Exploitation", 3
_LABELS = {
    "effort": Label("Effort", "angler-hours"),
    "harvest": Label("Kept", "fish"),
    "released": Label("Released", "fish"),
    "harvest_rate": Label("Kept per angler-hour"),
    "abundance": Label("Abundance", "fish"),
    "exploitation": Label("Share taken by anglers", SHARE),
    "chance_over_limit": Label("Chance over the limit", SHARE),
    "day_type": Label("Day type"),
    "month": Label("Month"),
    "sampling": Label("Sampling"),
    "days": Label("Days"),
    "days_sampled": Label("Days sampled"),
    "interviews": Label("Interviews used"),
    "seasons": Label("Season totals"),
    "cv": Label("CV of harvest", SHARE),
    "effort_cv": Label("CV of effort", SHARE),
    "fish_seen": Label("Kept fish in the interviews"),
    "options.limit": Label("Exploitation limit", SHARE),
    "options.counted_share": Label("Share of the harvest that abundance counts", SHARE),
    "options.finite": Label("Allow for the share of days sampled"),
}
_CAPTIONS = {
    "effort": "The hours fished, added up over anglers.",
    "harvest": "The fish that anglers kept over the season.",
    "released": "Those released are as the anglers recalled them.",
    "harvest_rate": "The rate is over all anglers, whatever they were fishing for.",
    "abundance": "Abundance is from the linked estimate.",
    "exploitation": "The share taken is the anglers' harvest over it, and leaves out every other fishery.",
    "chance_over_limit": "The chance allows for the errors of both.",
    "sampling": "The days in each stratum, and how much of it was sampled.",
    "seasons": "Each season's harvest and effort, with the CVs behind their intervals.",
}
_CHARTS = {
    "harvest": Chart("The season's catch of the main species, with 95% intervals.", "Fish", "", 2.4),
    "effort": Chart("The effort on each sampled day.", "", "Effort (angler-hours)", 2.4),
}
_RATES = {
    "complete": "total catch over total hours, from finished trips",
    "incomplete": "the mean of each party's catch over its hours, from unfinished trips of half an hour or more",
    "all": "the mean, weighted by parties, of the rates from finished and from unfinished trips",
}
_METHOD = (
    "A day's effort is the mean count of anglers times the hours that it stands for, and each stratum's sampled days "
    "are scaled up to all of its days. The catch rate is {}. Harvest is effort times that rate, added over strata. "
    "Standard errors treat parties as independent. The intervals also allow for good and bad days, and are set on the "
    "log scale. Fishing outside the periods that were counted, as at night, is not included."
)


def form(design: Design, *, linked: bool) -> Form:
    whole = dict.fromkeys(design.strata)
    season = View(["harvest", "released", "harvest_rate"], where=whole, zeros=False)
    taken = View(["abundance", "exploitation", "chance_over_limit"], where=whole)
    topics = [
        Topic("Harvest", ["groups", "harvest"], [season]),
        *[Topic(_EXPLOITATION, tables=[taken])] * linked,
        Topic("Effort", ["effort"], [View("effort", where=whole if design.by else {})]),
        Topic("Sampling", tables=[View("sampling")], diagnostic=True),
    ]
    return Form(
        [*design.strata, "species"],
        ("harvest", "Harvest (fish)"),
        _CHARTS,
        (_METHOD.format(_RATES[design.trips]),),
        _CAPTIONS,
        presentation=Presentation(_LABELS | {f"{name}=": Label("All") for name in design.strata}, topics, season),
        second_headline=("effort", "Effort (angler-hours)"),
        subject="The harvest",
    )


def day_in_words(day: float) -> str:
    date = np.datetime64(int(day), "D").item()
    return f"{date.day} {date:%B %Y}"


def stratum_in_words(keys: Row) -> str:
    months = {name: calendar.month_name[own] for name, own in keys.items() if name == "month" and own in range(1, 13)}
    return f"the stratum '{group_in_words(keys | months)}'" if keys else "the season"


def _name(species: str) -> str:
    """Codes and the user's own names keep their case."""
    found = find_species(species)
    return found.name if found else species.lower() if species == UNNAMED else species


def _whole(row: Row) -> str:
    return written(row["estimate"], min(places(row["estimate"], row["lower"], row["upper"]), 0))


def finding(season: Season, effort: Row, kept: Sequence[Row]) -> str:
    """`kept` has the largest harvest first."""
    first, last = map(day_in_words, season.dates[[0, -1]])
    first = first[:-5] if first[-4:] == last[-4:] else first
    text = f"From {first} to {last}, anglers fished about {amount_with_interval(effort, 'hours')}."
    if not (kept := [row for row in kept if row["estimate"] > 0]):
        return f"{text} None of those interviewed had kept a fish."
    top, *others = kept
    number, _, interval = amount_with_interval(top).partition(" (")
    text += f" They kept about {number} {_name(top['species'])}{f' ({interval}' * bool(interval)}"
    rest = [f"{_whole(row)} {_name(row['species'])}" for row in others[:2]]
    return f"{text}, then {listed(rest)}." if rest else f"{text}."


def against_the_limit(estimates: pd.DataFrame, design: Design) -> list[Finding]:
    """The highest first."""
    rows = pick(estimates, "exploitation").assign(chance=pick(estimates, "chance_over_limit")["estimate"].to_numpy())
    records: Any = rows.sort_values("estimate", ascending=False).to_dict("records")
    limit, texts = f"the limit of {percent(design.limit)}", []
    for row in records[:_MOST_TOLD]:
        if row["upper"] <= design.limit:
            verdict = f"which is under {limit}"
        elif row["lower"] > design.limit:
            verdict = f"which is over {limit}"
        elif np.isfinite(row["chance"]):
            verdict = f"so the chance that they passed {limit} is {percent(row['chance'])}"
        else:
            verdict = f"which is too unsure to set against {limit}"
        heading = heading_of({name: row[name] for name in design.by})
        who = f"{heading}: anglers" if heading else "Anglers"
        texts.append(f"{who} took {with_interval(row, percent)} of the {_name(row['species'])}, {verdict}.")
    if rest := records[_MOST_TOLD:]:
        doubtful = sum(not row["upper"] <= design.limit for row in rest)
        texts.append(f"Of the other {len(rest):,} estimates, {doubtful or 'none'} could be over it.")
    note = "The limit is for all fisheries together, so add any spearing or netting."
    note += " Any kept fish that the abundance does not count make this too high." * (design.counted_share is None)
    return [Finding(" ".join([*texts, note]), decision=True, topic=_EXPLOITATION)] if texts else []
