"""Finding, in a linked abundance, the fish that each season's anglers took from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.species import identity
from vitreus.core.declarations.layout import SITE, SPECIES, YEAR
from vitreus.core.declarations.options import many
from vitreus.core.declarations.spelling import setting
from vitreus.core.errors import InputError
from vitreus.core.groups import label_of
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, pick
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.survey.creel.inputs.catch import UNNAMED
from vitreus.survey.creel.inputs.options import Design
from vitreus.survey.creel.inputs.seasons import Season
from vitreus.tables.headers import key, rank_of
from vitreus.tables.labels import bare_name
from vitreus.tables.roles import role_of
from vitreus.tables.species import is_fish_name

_SOURCE = "the abundance result"


def with_populations(seasons: Sequence[Season], abundance: Result, design: Design, notes: Notes) -> list[Season]:
    """A season that has no abundance keeps its other estimates."""
    rows = _described(abundance, seasons, notes)
    splitting = [n for n in design.by if len({season.key[n] for season in seasons}) > 1 and not _is_year(n, seasons)]
    if parts := [name for name in splitting if role_of(name) not in ("lake", "site") and key(name) != "section"]:
        raise InputError(
            f"Exploitation needs a whole season's harvest. Move '{parts[0]}' from `by` to `strata`, or take "
            "`abundance` out."
        )
    if splitting and rows["site"].isna().all():
        raise InputError(
            f"The harvest is for each {splitting[0]}, and {_SOURCE} does not say which it is of. Estimate abundance by "
            f"the same column; or, if they share one population, move '{splitting[0]}' from `by` to `strata`."
        )
    matched = [_matched(season, splitting, rows, notes) for season in seasons]
    if not any(matched):
        theirs = listed((_in_words(row) for row in rows.to_dict("records")), 3)
        ours = listed([*seasons[0].sites, *dict.fromkeys(season.year for season in seasons)], 5)
        raise InputError(
            f"`abundance` describes {theirs}, and the creel survey {listed(seasons[0].species, 4)} ({ours}), so they "
            "cannot be joined. Use an abundance of the same species, water and year, with their names written alike."
        )
    if lacking := [label_of(season.key) for season, own in zip(seasons, matched, strict=True) if not own]:
        notes.inform("no_abundance", f"There is no exploitation for {listed(lacking)}, which {_SOURCE} does not cover.")
    notes.inherit(abundance.warnings, _SOURCE)
    _note_who_is_counted(seasons, abundance, design, notes)
    return [replace(season, populations=own) for season, own in zip(seasons, matched, strict=True)]


def _is_year(name: str, seasons: Sequence[Season]) -> bool:
    """A column such as 'season' is one if it has a value for each year."""
    pairs = {(season.key[name], season.year) for season in seasons}
    return rank_of(name, YEAR) is not None or (key(name) == "season" and len(pairs) == len({y for _, y in pairs}))


def _in_words(row: Any) -> str:
    return ", ".join(str(row[name]) for name in ("species", "site", "year") if pd.notna(row[name]))


def _described(result: Result, seasons: Sequence[Season], notes: Notes) -> pd.DataFrame:
    """Its estimates, each with its species, site and year as far as those are known."""
    by, methods = many(result.options.get("by") or []), many(result.options.get("method") or [])
    if methods[:1] == ["jolly_seber"]:
        raise InputError(f"Exploitation needs one abundance from before the season. Give {_SOURCE} a closed `method`.")
    if "parameter" in result.estimates:
        rows = pick(result.estimates, "abundance", **({"method": methods[0]} if methods else {}))
    else:  # An outline, while the study is being checked.
        rows = (result.estimates if by else pd.DataFrame(index=[0])).assign(estimate=1e9, lower=8e8, upper=1.2e9)
    if not np.isfinite(rows["estimate"]).any():
        raise InputError("`abundance` has no estimate by its first method, so there is no exploitation. Take it out.")
    if methods[1:]:
        notes.inform(
            "first_method", f"Of the methods in {_SOURCE}, the first was used: {methods[0].replace('_', '-')}."
        )
    subject, found = result.describes, rows[["estimate", "lower", "upper"]].copy()
    kinds = {name: _kind(name, rows[name]) for name in by}
    if split := [name for name in by if kinds[name] is None and rows[name].nunique() > 1]:
        raise InputError(f"The harvest is not known by {split[0]}, as {_SOURCE} is. Take '{split[0]}' out of its `by`.")
    for kind, values in (("species", subject.species), ("site", subject.sites), ("year", subject.years[-1:])):
        if names := sorted((name for name in by if kinds[name] == kind), key=lambda name: -rows[name].nunique()):
            found[kind] = rows[names[0]].astype(object if kind == "year" else str)
        elif len(values) > 1:
            raise InputError(f"`abundance` adds up {listed(values, 3)}. Estimate each apart there, with `by`.")
        else:
            found[kind] = values[0] if values else None
    if found["species"].isna().all():
        if len(names := seasons[0].species) != 1:
            example = next((name for name in names if identity(name) == "walleye"), names[0] if names else "walleye")
            raise InputError(
                f"The anglers caught {listed(names, 4) or 'nothing'}, and {_SOURCE} does not say which species it is "
                f"of. Name it there or here, as in {setting('species', example)}"
            )
        found["species"] = names[0]
    return found


def _kind(name: str, values: pd.Series) -> str | None:
    if rank_of(name, YEAR) is not None:
        return "year"
    if rank_of(name, SITE) is not None or role_of(name) in ("lake", "site") or key(name) == "section":
        return "site"
    return "species" if rank_of(name, SPECIES) is not None or all(map(is_fish_name, values.astype(str))) else None


def _matched(season: Season, splitting: Sequence[str], rows: pd.DataFrame, notes: Notes) -> dict[str, Row]:
    sites = [str(season.key[name]) for name in splitting] or list(season.sites)
    sites = sites or [str(value) for name, value in season.key.items() if role_of(name) in ("lake", "site")]
    if sites and rows["site"].notna().all():
        rows = rows[rows["site"].map(bare_name).isin(list(map(bare_name, sites)))]
        if len(rows) and len(season.sites) > 1 and not splitting:
            raise InputError(f'The harvest adds up {listed(season.sites, 3)}. Estimate each apart with by = "site".')
    elif rows["site"].nunique() > 1:
        raise InputError(
            f"`abundance` has {listed(rows['site'].unique(), 3)}, and the counts do not say which water they are of. "
            "Give them a column 'lake', or keep one water in the abundance with `where`."
        )
    found: dict[str, Row] = {}
    for species in season.species:
        own = rows[(rows["species"].map(identity) == identity(species)) | (species == UNNAMED)]
        own = own[own["year"] == season.year] if own["year"].nunique() > 1 else own
        if len(own) > 1:
            raise InputError("`abundance` has several estimates for this harvest. Name one in `species`, or keep one.")
        if len(own) and np.isfinite((row := own.iloc[0])["estimate"]):
            if pd.notna(row["year"]) and row["year"] != season.year:
                notes.warn(
                    "years_differ",
                    f"The abundance is of {row['year']} and the harvest of {season.year}. Numbers change much from "
                    "year to year, which the interval of exploitation leaves out. Use one from just before the season.",
                )
            found[species] = {end: float(row[end]) for end in ("estimate", "lower", "upper")}
    return found


def _note_who_is_counted(seasons: Sequence[Season], abundance: Result, design: Design, notes: Notes) -> None:
    if unknown := [
        words
        for words, own in (
            ("water", seasons[0].sites and abundance.describes.sites),
            ("year", abundance.describes.years),
        )
        if not own
    ]:
        notes.inform("abundance_unchecked", f"The abundance was taken to be of the survey's {listed(unknown)}.")
    if design.counted_share is not None:
        return
    if len(sexes := abundance.describes.sexes) == 1:
        notes.warn(
            "harvest_of_other_fish",
            f"The abundance is of {sexes[0]}s and the harvest of both sexes, so exploitation is too high. Give the "
            f"share of {sexes[0]}s in the harvest as `counted_share`.",
        )
    else:
        notes.inform(
            "harvest_all_counted",
            "Every fish that was kept was taken to be of those that the abundance counts. If anglers also keep "
            "smaller fish, or fish from other waters, exploitation is too high: set `counted_share`.",
        )
