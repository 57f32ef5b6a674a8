"""A survey's tables, read and put together as one season for each group."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.biology.species import identity
from vitreus.core import limits
from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.source import Table, table_source
from vitreus.core.errors import InputError
from vitreus.core.groups import check_key_names
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.subject import Subject
from vitreus.survey.creel.inputs import layouts
from vitreus.survey.creel.inputs.calendar import (
    Calendar,
    check_years,
    column,
    key_columns,
    read_calendar,
    spell_keys_alike,
)
from vitreus.survey.creel.inputs.catch import number_parties, read_catch, species_columns
from vitreus.survey.creel.inputs.counts import angler_columns, check_counts, daily_effort
from vitreus.survey.creel.inputs.interviews import settle_hours, usable_parties
from vitreus.survey.creel.inputs.options import Design
from vitreus.survey.creel.model import Parties, Stratum
from vitreus.survey.wide_tables import first_look, numbers_named
from vitreus.tables.assumptions.evidence import plain
from vitreus.tables.grouping import with_named
from vitreus.tables.headers import key
from vitreus.tables.labels import in_order
from vitreus.tables.opening import opening_files_once
from vitreus.tables.reader import Loaded, Wanted, cross_checking
from vitreus.tables.species import is_fish_name


@dataclass(frozen=True)
class Season:
    """One group.

    Attributes
    ----------
    names
        The keys of each stratum.
    columns
        The species and fate of each column of the parties' fish.
    dates
        Every day of the season, as days since 1970.
    sites
        The waters that its counts name.
    populations
        By species, the row of a linked abundance.
    """

    key: Row
    strata: Sequence[Stratum]
    names: Sequence[Row]
    columns: Sequence[tuple[str, str]]
    dates: Floats
    sites: Sequence[str]
    populations: Mapping[str, Row] = field(default_factory=dict)

    @property
    def species(self) -> list[str]:
        return [name for name, fate in self.columns if fate == "kept"]

    @property
    def year(self) -> int:
        """That of its middle day."""
        return int(np.datetime64(int(np.median(self.dates)), "D").item().year)


def read_seasons(
    counts: Table, interviews: Table, catch: Table | None, calendar: Table | None, design: Design, notes: Notes
) -> tuple[list[Season], Design]:
    if "species" in map(key, design.keys):
        raise InputError("Each species is always estimated apart. Take species out of `by` and `strata`.")
    design = replace(design, strata=[name for name in design.strata if key(name) not in map(key, design.by)])
    check_key_names(design.keys)
    given = {"counts": counts, "interviews": interviews, "catch": catch, "calendar": calendar}
    sources = {
        name: replace(table_source(name, table), species_codes=design.species_codes)
        for name, table in given.items()
        if table is not None
    }
    keys = key_columns(design)
    with opening_files_once():
        anglers = angler_columns(first_look(sources["counts"], [layouts.COUNTS]), design, notes)
        across = {}
        if catch is None and "species" not in (sheet := first_look(sources["interviews"], layouts.INTERVIEWS)).matches:
            across = species_columns(sheet, design.species)
        forms = {
            "counts": [layouts.COUNTS.naming(*numbers_named("anglers", anglers))],
            "interviews": _of_interviews(list(across), with_catch=catch is None and not across),
            "catch": layouts.CATCH,
            "calendar": [layouts.CALENDAR],
        }
        wanted: list[Wanted] = [(source, with_named(forms[name], *keys)) for name, source in sources.items()]
        with cross_checking(notes, *wanted) as loaded:
            tables = dict(zip(sources, loaded, strict=True))
            counted, asked = tables["counts"], tables["interviews"]
            for table in loaded:
                check_years(table)
            spell_keys_alike(loaded, design)
            check_counts(counted, anglers, design, notes)
            settle_hours(asked, notes)
            number_parties(asked, tables.get("catch"), design, notes)
            fish = read_catch(tables.get("catch", asked), across, design, notes)
    days, design = read_calendar(tables.get("calendar"), counted, design, notes)
    rows = days.place(counted, design, notes)
    parties = days.place(asked, design, notes).sort_values("angler_hours").drop_duplicates("number_of_party")
    parties = usable_parties(asked, parties, design.trips, notes)
    seasons = _seasons(days, rows, daily_effort(counted, rows, design, notes), parties, fish, design)
    _note_uncounted(asked, len(parties), seasons, notes)
    names = {identity(name) for season in seasons for name in season.species}
    notes.subjects[:] = [replace(subject, years=()) for subject in notes.subjects]
    one = tuple(names) if len(names) == 1 and is_fish_name(*names) and names != {"fish"} else ()
    notes.subjects.append(Subject(one, years=tuple(sorted({season.year for season in seasons}))))
    return seasons, design


def _of_interviews(across: Sequence[str], *, with_catch: bool) -> list[Layout]:
    """Where the catch is elsewhere, a column such as the species sought is not to be read as the catch."""
    unused = () if with_catch else [each.name for each in layouts.OF_FISH]
    return [
        replace(layout, columns=tuple(each for each in layout.columns if each.name not in unused)).naming(
            *numbers_named("catch", across)
        )
        for layout in layouts.INTERVIEWS
    ]


def _positions(frame: pd.DataFrame, names: Sequence[str]) -> dict[tuple[str, ...], Any]:
    if not names:
        return {(): np.arange(len(frame))}
    found = frame.groupby(list(map(column, names))).indices
    return {values if isinstance(values, tuple) else (str(values),): rows for values, rows in found.items()}


def _days(frame: pd.DataFrame) -> Floats:
    return frame["date"].to_numpy("datetime64[D]").astype(float)


def _seasons(
    calendar: Calendar,
    rows: pd.DataFrame,
    days: pd.DataFrame,
    parties: pd.DataFrame,
    fish: pd.DataFrame,
    design: Design,
) -> list[Season]:
    species, fates = in_order(fish["species"].unique()), [fate for fate in ("kept", "released") if fate in fish]
    columns = list(itertools.product(species, fates))
    limits.within("parties times species", len(parties) * len(columns), limits.ARRAY_VALUES, "Name one in `species`.")
    caught: Floats = np.zeros((len(parties), len(species), len(fates)))
    party = pd.Index(parties["number_of_party"]).get_indexer(pd.Index(fish["number_of_party"]))
    which = pd.Index(species).get_indexer(pd.Index(fish["species"]))
    np.add.at(caught, (party[party >= 0], which[party >= 0]), fish[fates].to_numpy()[party >= 0])
    caught = caught.reshape(len(parties), len(columns))
    told = np.flatnonzero(np.isfinite(caught).all(axis=0))
    columns = [columns[at] for at in told]
    every = Parties(
        _days(parties),
        parties["angler_hours"].to_numpy(float),
        parties["complete"].to_numpy(bool),
        caught[:, told],
    )
    sampled, interviewed = _positions(days, design.keys), _positions(parties, design.keys)
    open_days, dates = _positions(calendar.days, calendar.keys), _days(calendar.days)
    effort = (_days(days), days["effort"].to_numpy(float), days["within"].to_numpy(float))
    groups, none = _positions(rows, design.by), np.zeros(0, int)
    limits.within("groups", len(groups), limits.GROUPS, "Check the columns that `by` names.")
    rank = {name: {v: at for at, v in enumerate(in_order([*_values(name, calendar, rows)]))} for name in design.keys}
    shown = {name: _as_shown(list(values)) for name, values in rank.items()}
    places = [name for name in design.strata if name not in calendar.keys]
    seasons = []
    for values in sorted(groups, key=lambda values: [rank[n][v] for n, v in zip(design.by, values, strict=True)]):
        group, own = dict(zip(design.by, values, strict=True)), rows.iloc[groups[values]]
        found = []
        for of_day, at in open_days.items():
            known = dict(zip(calendar.keys, of_day, strict=True))
            if all(known.get(name, value) == value for name, value in group.items()):
                found += [
                    (group | known | dict(zip(places, place, strict=True)), at) for place in _positions(own, places)
                ]
        found.sort(key=lambda both: [rank[name][both[0][name]] for name in design.strata])
        strata = []
        for keys, at in found:
            whole = tuple(keys[name] for name in design.keys)
            date, fished, within = (each[sampled.get(whole, none)] for each in effort)
            strata.append(Stratum(len(at), date, fished, within, every.some(interviewed.get(whole, none))))
        seasons.append(
            Season(
                {name: shown[name][value] for name, value in group.items()},
                strata,
                [{name: shown[name][keys[name]] for name in design.strata} for keys, _ in found],
                columns,
                np.unique(np.concatenate([dates[at] for _, at in found])),
                in_order(own["site"].dropna().unique()),
            )
        )
    return seasons


def _values(name: str, calendar: Calendar, rows: pd.DataFrame) -> Any:
    return (calendar.days if name in calendar.keys else rows)[column(name)].unique()


def _as_shown(labels: Sequence[str]) -> dict[str, Any]:
    """Years and months are numbers again."""
    numbers = {label: plain(label) for label in labels}
    return numbers if all(isinstance(each, int) for each in numbers.values()) else {label: label for label in labels}


def _note_uncounted(interviews: Loaded, parties: int, seasons: Sequence[Season], notes: Notes) -> None:
    if lost := parties - sum(len(stratum.parties.hours) for season in seasons for stratum in season.strata):
        notes.warn(
            "interviews_unmatched",
            f"{interviews.name}: left out {lost:,} of the interviews, since their place or year has no counts. Check "
            "that the two tables name them alike.",
        )
