"""A survey's tables, read and put together. What is missing or mistyped costs only what rests on it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from vitreus.biology.species import identity, is_agency_code
from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.subject import Subject
from vitreus.core.wording import counted, listed
from vitreus.survey.lake_report.inputs import joining, measurements
from vitreus.survey.lake_report.inputs.ages import aged_apart
from vitreus.survey.lake_report.inputs.counts import settle_species
from vitreus.survey.lake_report.inputs.layouts import AGED_FISH, FISH, SETS
from vitreus.survey.lake_report.inputs.places import PLACES, check_one_survey, has, settle_places
from vitreus.survey.lake_report.inputs.readers import Readings, gather_readings, with_an_age, with_fish
from vitreus.survey.lake_report.inputs.sets import sets_among_fish, settle_sets
from vitreus.survey.lake_report.inputs.sheets import find_tables
from vitreus.tables.faults import rows_named
from vitreus.tables.labels import bare_name
from vitreus.tables.opening import opening_files_once
from vitreus.tables.reader import Loaded, Wanted, cross_checking
from vitreus.tables.species import is_fish_name

_KEYS = (*PLACES, "species")
_OF_FISH = [
    *_KEYS,
    "date",
    "set_index",
    "net",
    "count",
    "copies",
    "measured",
    "length",
    "weight",
    "age",
    "sex",
    "mature",
]
_A_STRAY_FEW, _A_SURVEY = 3, 30


@dataclass(frozen=True)
class Survey:
    """A lake, gear or species that is not given is "", and such a year is 0.

    Attributes
    ----------
    fish
        By row of the file. A row is `count` fish of the catch, and `copies` fish of its length. `set_index` is its
        set's label in `sets`, or -1. `net` tells fish that were caught together. Aged fish that are among the
        `measured` ones, in rows of their own, are not `measured`.
    sets
        Those with no effort are in no catch rate.
    site
        The lake that was asked for, if any.
    readings
        The fish that were aged by several readers, if any.
    """

    table: Loaded
    fish: pd.DataFrame
    sets: pd.DataFrame
    units: Mapping[str, str]
    site: str | None
    readings: Readings | None = None


def read_survey(
    fish: TableSource, sets: TableSource | None, ages: TableSource | None, site: str | None, notes: Notes
) -> Survey:
    picked = bool(fish.where or fish.species or fish.sheet)
    with opening_files_once():
        fish, sets, ages = find_tables(fish, sets, ages, notes)
        sets, flat = (replace(sets, species=None), False) if sets else sets_among_fish(fish)
        wanted: dict[str, Wanted] = {"fish": (with_an_age(fish, FISH), FISH)}
        wanted |= {"ages": (with_an_age(ages, AGED_FISH), AGED_FISH)} if ages else {}
        wanted |= {"sets": (sets, SETS)} if sets else {}
        with cross_checking(notes, *wanted.values()) as loaded:
            tables = dict(zip(wanted, loaded, strict=True))
            caught, nets, aged = tables["fish"], tables.get("sets"), tables.get("ages")
            settle_places(loaded, has_effort=nets is not None, notes=notes)
            for table in loaded:
                measurements.settle_unread(table, notes)
            readings, read = (aged and gather_readings(aged, notes)), aged
            if readings is None:
                readings, read = gather_readings(caught, notes), caught
            settle_species(caught, notes)
            units = measurements.settle_units(caught, notes)
            measurements.check_lengths(caught, notes)
            of_sets = settle_sets(caught, nets, flat=flat, notes=notes)
            _drop_unplaced(caught, notes)
            of_sets = _drop_mistyped_years(caught, of_sets, notes)
            if len(of_sets):
                of_sets = of_sets[joining.without_unrecorded(caught.frame, of_sets, picked=picked, notes=notes)]
            apart = aged_apart(caught, aged, units.get("length", "mm"), notes) if aged else None
            readings = with_fish(readings, read, caught) if readings and read else None
            frame = caught.frame[(caught.frame["count"] > 0) | ~caught.frame["measured"]]
            _group_for_assumptions(caught)
            check_one_survey(loaded, notes)
    if frame.empty:
        raise InputError(f"{caught.name} has no fish. Add the catch.")
    frame = pd.concat([frame[_OF_FISH], *([apart.reindex(columns=_OF_FISH)] if apart is not None else [])])
    limits.within(f"fish in {caught.name}", int(frame["copies"].sum()), limits.ROWS, "Check its counts, or split it.")
    frame, of_sets = _filled(frame), _filled(of_sets)
    limits.within("lakes", frame["site"].nunique(), limits.GROUPS, "Check the column that names them.")
    if site is not None and not frame["site"].any():
        frame["site"] = of_sets["site"] = site
    site = site and _lake_named(site, frame["site"].unique().tolist())
    notes.subjects[:] = [_subject(frame[frame["site"] == site] if site else frame)]
    return Survey(caught, frame, of_sets, units, site, readings)


def _drop_unplaced(fish: Loaded, notes: Notes) -> None:
    for name in PLACES:
        if has(fish, name) and (blank := fish.frame[name].isna()).any():
            if (lost := blank & (fish.frame["count"] > 0)).any():
                notes.warn(
                    "rows_left_out",
                    f"{fish.name}: left out {counted(lost.sum(), 'row')} with no {name.replace('site', 'lake')} "
                    f"({rows_named(fish.frame.index[lost], 5)}). Fill it in on every row.",
                )
            fish.keep(~blank)


def _drop_mistyped_years(fish: Loaded, sets: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """A fish or two in a year of their own would become the lake's latest survey."""
    frame = fish.frame
    by_year = frame.groupby(["site", "year"], dropna=False)
    caught = by_year["count"].transform("sum")
    few = caught.between(1, _A_STRAY_FEW) & (caught.groupby(frame["site"], dropna=False).transform("max") >= _A_SURVEY)
    if not few.any():
        return sets
    # A year that has several sets was fished, and caught little.
    fished = sets.groupby(["site", "year"], dropna=False)["year"].transform("size") > 1
    if not (few := few & ~joining.among(frame, sets[fished], ["site", "year"])).any():
        return sets
    notes.warn(
        "year_suspect",
        f"{fish.name}: left out {counted(frame['count'][few].sum(), 'fish', 'fish')} of "
        f"{listed(frame['year'][few].unique())}, when there was no survey ({rows_named(frame.index[few], 5)}). Correct "
        "the date.",
    )
    sets = sets[~joining.among(sets, frame[few], ["site", "year"])] if len(sets) else sets
    fish.keep(~few)
    return sets


def _group_for_assumptions(fish: Loaded) -> None:
    """So that only a lake or a gear that is still pooled is warned of, and that no empty set is counted as a fish."""
    if (fish.frame["count"] > 0).any():
        fish.keep(fish.frame["count"] > 0)
    groups = [Named("by", name, required=False, advisory=True) for name in _KEYS]
    fish.layout = fish.layout.naming(*groups)
    for group in groups:
        fish.frame[group.key] = fish.frame[group.name]


def _filled(frame: pd.DataFrame) -> pd.DataFrame:
    labels = {name: frame[name].astype("str").fillna("") for name in ("site", "gear", "species") if name in frame}
    return frame.assign(**labels, year=frame["year"].fillna(0).astype(int))


def _lake_named(wanted: str, lakes: list[str]) -> str:
    for form in (str.casefold, bare_name):
        if len(found := [lake for lake in lakes if form(lake) == form(wanted.strip())]) == 1:
            return found[0]
    raise InputError(f"`site` names '{wanted}', which is not one of the table's lakes. {suggest(wanted, lakes)}")


def _subject(fish: pd.DataFrame) -> Subject:
    names = [name for name in fish["species"].unique() if name]
    species = {identity(name) if is_fish_name(name) and not is_agency_code(name) else name for name in names}
    sites, years = ([value for value in fish[name].unique().tolist() if value] for name in ("site", "year"))
    return Subject(tuple(sorted(species)), (), tuple(sorted(sites)), tuple(sorted(years)))
