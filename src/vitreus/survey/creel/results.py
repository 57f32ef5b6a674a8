"""Each season's effort and harvest, as estimates and tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from vitreus.biology.species import identity
from vitreus.core.declarations.options import many
from vitreus.core.errors import InputError
from vitreus.core.groups import Groups, Piece, for_each_group
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.survey.creel import checks, figures, findings, model
from vitreus.survey.creel.inputs.catch import UNNAMED
from vitreus.survey.creel.inputs.options import Design
from vitreus.survey.creel.inputs.seasons import Season
from vitreus.survey.creel.model import Estimate, Parties

_PARAMETERS = {"kept": "harvest", "released": "released"}


def report_on(seasons: Sequence[Season], design: Design, notes: Notes) -> Result:
    frame = pd.DataFrame({"season": np.fromiter(seasons, object)})
    groups = Groups(design.by, frame, [season.key for season in seasons], [[at] for at in range(len(seasons))])
    linked = any(season.populations for season in seasons)
    result = for_each_group(groups, partial(_estimate, design), findings.form(design, linked=linked), notes)
    return replace(result, findings=(*findings.against_the_limit(result.estimates, design), *result.findings))


def _estimate(design: Design, frame: pd.DataFrame, notes: Notes) -> Piece:
    season: Season = frame["season"].iloc[0]
    checks.check_season(season, design, notes)
    strata, spread = season.strata, model.spread_among_days(season.strata)
    parties = Parties(*map(np.concatenate, zip(*(each.parties for each in strata), strict=True)))
    pooled = model.catch_rate(parties)
    efforts = [model.effort(each, spread, finite=design.finite) for each in strata]
    rates, harvests, by_stratum = list[Estimate](), (list[Estimate](), list[Estimate]()), list[Row]()
    for stratum, keys, effort in zip(strata, season.names, efforts, strict=True):
        asked = len(stratum.parties.hours)
        rate = model.catch_rate(stratum.parties) if asked else pooled
        rate = model.with_variance_of(rate, pooled, len(parties.hours)) if asked == 1 else rate
        harvest = model.harvest(stratum, effort, rate)
        rates.append(rate.estimate)
        harvests[not asked].append(harvest)
        by_stratum += _records(season, effort, rate.estimate if asked else None, harvest, keys) if keys else []
    effort, harvest = model.total(efforts), model.total(*harvests)
    records = _records(season, effort, model.mean_rate(efforts, rates), harvest, {})
    kept = [row for row in records if row["parameter"] == "harvest"]
    kept.sort(key=lambda row: -row["estimate"])
    taken = [row for own in kept for row in _exploitation(own, season, design)]
    checks.check_exploitation(taken, notes)
    tables = {"sampling": _sampling(season), "seasons": _season_rows(season, effort, harvest, parties)}
    panels = {"harvest": partial(figures.harvest, records), "effort": partial(figures.daily_effort, season)}
    text = findings.finding(season, records[0], kept)
    return Piece([*records, *taken, *by_stratum], text, panels, tables, headline=records)


def _records(season: Season, effort: Estimate, rate: Estimate | None, harvest: Estimate, keys: Row) -> list[Row]:
    records, fish, rates = [single("effort", effort.values(), **keys)], harvest.values(), rate and rate.values()
    for at, (species, fate) in enumerate(season.columns):
        if rates and fate == "kept":
            records.append(
                single("harvest_rate", {end: own[at] for end, own in rates.items()}, species=species, **keys)
            )
        records.append(single(_PARAMETERS[fate], {end: own[at] for end, own in fish.items()}, species=species, **keys))
    return records


def _exploitation(kept: Row, season: Season, design: Design) -> list[Row]:
    if (abundance := season.populations.get(kept["species"])) is None:
        return []
    values, chance = model.exploitation(kept, abundance, design.counted_share or 1, design.limit)
    own = {"abundance": abundance, "exploitation": values, "chance_over_limit": {"estimate": chance}}
    return [single(name, each, species=kept["species"]) for name, each in own.items()]


def _sampling(season: Season) -> list[Row]:
    return [
        keys | {"days": each.days, "days_sampled": len(each.date), "interviews": len(each.parties.hours)}
        for keys, each in zip(season.names, season.strata, strict=True)
    ]


def _season_rows(season: Season, effort: Estimate, harvest: Estimate, parties: Parties) -> list[Row]:
    """The CVs are those of the intervals, which allow for good and bad days."""

    def cv(value: float, variance: float) -> float:
        return float(np.sqrt(variance) / value) if value else np.nan

    return [
        ({} if "year" in season.key else {"year": season.year})
        | {"species": species, "harvest": float(harvest.value[at]), "cv": cv(harvest.value[at], harvest.wider[at])}
        | {"effort": float(effort.value), "effort_cv": cv(effort.value, effort.wider)}
        | {"fish_seen": int(parties.fish[:, at].sum())}
        for at, (species, fate) in enumerate(season.columns)
        if fate == "kept"
    ]


def yearly_harvest_of(result: Result, species: str | None = None) -> pd.DataFrame:
    """A `creel` result's year, harvest (fish), cv, effort (angler-hours) and effort_cv, for one species.

    Without `species`, the result must have only one. The CV of no harvest is blank.
    """
    if "seasons" not in result.tables:
        raise InputError("The creel result has no harvest. Give it the catch.")
    table = result.tables["seasons"]
    names = list(table["species"].unique())
    own = [name for name in names if not species or name == UNNAMED or identity(name) == identity(species)]
    if len(own) != 1:
        wanted = f"no {species}" if species else "several species"
        raise InputError(f"The creel result has {wanted}: it has {listed(names)}. Name one there, in `species`.")
    table = table[table["species"] == own[0]]
    if table["year"].duplicated().any():
        others = [name for name in many(result.options["by"]) if table.groupby("year")[name].nunique().max() > 1]
        raise InputError(
            f"The creel result has a harvest for each {listed(others)}, and one a year is needed. To add them up, "
            "move that from its `by` to its `strata`."
        )
    return pd.DataFrame(table[["year", "harvest", "cv", "effort", "effort_cv"]]).sort_values("year", ignore_index=True)
