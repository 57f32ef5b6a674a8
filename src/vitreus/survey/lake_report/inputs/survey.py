"""A survey's tables, read and put together. What is missing or mistyped costs only what rests on it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from vitreus.biology.species import identity, is_agency_code
from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError, suggest
from vitreus.core.notes import Notes
from vitreus.core.subject import Subject
from vitreus.core.wording import counted
from vitreus.survey.cpue.inputs import flat_file
from vitreus.survey.cpue.inputs.counts import check_unused_numbers, settle_counts
from vitreus.survey.cpue.inputs.sets import NO_FISH
from vitreus.survey.lake_report.inputs import effort, joining, measurements
from vitreus.survey.lake_report.inputs.ages import aged_apart
from vitreus.survey.lake_report.inputs.layouts import AGED_FISH, EFFORT, FISH, SET, SETS, SITE, STATION
from vitreus.survey.lake_report.inputs.places import PLACES, check_one_survey, has, settle_places, texts_under
from vitreus.survey.lake_report.inputs.sheets import find_tables
from vitreus.tables.faults import rows_named
from vitreus.tables.labels import bare_name
from vitreus.tables.opening import open_sheet, opening_files_once
from vitreus.tables.reader import Loaded, Wanted, cross_checking, note_misspellings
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
_OF_SETS = [*PLACES, "date", "effort", "unit"]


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
    """

    table: Loaded
    fish: pd.DataFrame
    sets: pd.DataFrame
    units: Mapping[str, str]
    site: str | None


def read_survey(
    fish: TableSource, sets: TableSource | None, ages: TableSource | None, site: str | None, notes: Notes
) -> Survey:
    picked = bool(fish.where or fish.species or fish.sheet)
    with opening_files_once():
        fish, sets, ages = find_tables(fish, sets, ages, notes)
        sets, further, flat = (replace(sets, species=None), [], False) if sets else _sets_among_fish(fish)
        wanted: dict[str, Wanted] = {"fish": (fish, FISH)}
        wanted |= {"ages": (ages, AGED_FISH)} if ages else {}
        wanted |= {"sets": (sets, SETS)} if sets else {}
        with cross_checking(notes, *wanted.values()) as loaded:
            tables = dict(zip(wanted, loaded, strict=True))
            caught, nets, aged = tables["fish"], tables.get("sets"), tables.get("ages")
            settle_places(loaded, has_effort=nets is not None, notes=notes)
            _settle_species(caught, notes)
            for table in filter(None, (caught, aged)):
                measurements.settle_unread(table, notes)
            units = measurements.settle_units(caught, notes)
            of_sets = _sets(caught, nets, further, flat=flat, notes=notes)
            _drop_unplaced(caught, notes)
            if len(of_sets):
                of_sets = of_sets[joining.without_unrecorded(caught.frame, of_sets, picked=picked, notes=notes)]
            apart = aged_apart(caught, aged, units.get("length", "mm"), notes) if aged else None
            _group_for_assumptions(caught)
            check_one_survey(loaded, notes)
    frame = caught.frame[caught.frame["count"] > 0].assign(measured=True)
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
    return Survey(caught, frame, of_sets, units, site)


def _sets_among_fish(fish: TableSource) -> tuple[TableSource | None, list[str], bool]:
    """A flat file is read again for its sets, less any `where` that picks fish and would lose the empty ones."""
    try:
        sheet, _ = open_sheet(fish, FISH, Notes())
    except InputError:
        return None, [], False  # Reading it tells why.
    if not sheet.find(EFFORT):
        return None, [], False
    if not any(sheet.find(column) for column in (SET, SITE, STATION)):
        return None, [], True
    columns = flat_file.set_columns(sheet)
    source, _ = flat_file.as_sets(fish, sheet, columns)
    ours = {column.name for column in SETS.columns}
    theirs = {name: header for name, header in fish.columns.items() if name in ours or name in source.where}
    return replace(source, columns=theirs, species=None), [column.name for column in columns], True


def _settle_species(table: Loaded, notes: Notes) -> None:
    """A row with no species and no measurement stands for an empty set."""
    frame = table.frame
    frame["copies"] = frame["count"] = frame["count"].fillna(1)
    if not has(table, "species"):
        unmeasured = frame[["length", "weight", "age"]].isna().all(axis=1) & ("count" not in table.headers)
        frame.loc[unmeasured & ("effort" in table.headers), "count"] = 0
        return
    empty = [name for name in frame["species"].dropna().unique() if pd.Series([name]).str.fullmatch(NO_FISH).item()]
    frame["species"] = frame["species"].mask(frame["species"].isin(empty))
    note_misspellings(table.name, frame["species"].dropna(), notes)
    if (nameless := frame["species"].isna() & (frame["length"].notna() | (frame["count"] > 1))).any():
        (notes.warn if nameless.mean() > 0.01 else notes.inform)(
            "rows_left_out",
            f"{table.name}: left out {counted(nameless.sum(), 'row')} of fish with no species "
            f"({rows_named(frame.index[nameless], 5)}). To count them, fill it in on every row.",
        )
    frame.loc[frame["species"].isna(), "count"] = 0


def _sets(fish: Loaded, nets: Loaded | None, further: Sequence[str], *, flat: bool, notes: Notes) -> pd.DataFrame:
    sets, fish.frame["set_index"] = None, -1
    if nets is not None:
        effort.read_effort(nets)
        for table in (fish, nets):
            table.frame[[f"set:{header}" for header in further]] = pd.DataFrame(
                {header: texts_under(table, header) for header in further}, table.frame.index
            )
        further = [f"set:{header}" for header in further]
        if has(nets, "set") or has(nets, "station"):
            effort.one_row_a_set(nets, ["set", "station", *PLACES, "day", *further], notes)
        if not flat or has(nets, "set") or has(nets, "station"):
            sets = joining.join_sets(fish, nets, further, notes)
    frame = fish.frame
    together = frame.groupby([*PLACES, "station", "set", "day"], dropna=False).ngroup()
    frame["net"] = together if has(fish, "set") or has(fish, "station") else -1
    frame["net"] = frame["set_index"].where(frame["set_index"] >= 0, frame["net"] + len(frame) * (frame["net"] >= 0))
    _settle_counts(fish, notes)
    if sets is None or nets is None:
        _note_no_effort(fish, flat=flat, notes=notes)
        return pd.DataFrame({name: frame[name][:0] if name in frame else np.zeros(0) for name in _OF_SETS})
    joining.name_strays(fish, nets, sets, notes)
    if nets.frame["effort"].isna().all():
        _note_no_effort(nets, flat=False, notes=notes)
    check_unused_numbers(nets, fish, notes)
    effort.check_effort(sets, nets.name, notes)
    _check_empty_sets(fish, nets, sets, flat=flat, notes=notes)
    return sets[_OF_SETS]


def _settle_counts(fish: Loaded, notes: Notes) -> None:
    frame = fish.frame
    empty = frame["count"] == 0
    settle_counts(fish, frame["net"].to_numpy(), notes)
    frame.loc[empty, "count"] = 0
    # A set's total that is repeated on each of its measured fish is not a tally of that length.
    tallies = frame["length"].notna() & (frame["count"] > 1) & (not notes.has("count_repeated"))
    frame["copies"] = frame["count"].where(tallies, 1)
    if (batches := tallies & frame["weight"].notna()).any():
        notes.inform(
            "batch_weights",
            f"{fish.name}: a weight beside several fish may be of one or of all, and was not used "
            f"({rows_named(frame.index[batches], 5)}).",
        )
        frame.loc[batches, "weight"] = np.nan


def _note_no_effort(table: Loaded, *, flat: bool, notes: Notes) -> None:
    if notes.has("sets_not_joined", "effort_unknown"):
        return
    unused = table.could_be(EFFORT, by_name=True)
    fix = "For those, give a table of sets with their effort as `sets`."
    if flat:
        fix = "Its effort cannot be used until a column 'set' says which fish were caught together."
    elif unused:
        fix = f"If '{unused[0]}' is the effort, name it: {table.advice('columns', {'effort': unused[0]})}"
    notes.inform("no_effort", f"{table.name} gives no sets with their effort, so there are no catch rates. {fix}")


def _check_empty_sets(fish: Loaded, nets: Loaded, sets: pd.DataFrame, *, flat: bool, notes: Notes) -> None:
    assert fish.sheet is not None
    assert nets.sheet is not None
    index, source = fish.frame["set_index"], fish.sheet.source
    totals = np.bincount(index[index >= 0], fish.frame["count"][index >= 0], len(sets))
    if flat and totals.min() > 0:
        # Where some sets caught only a fish or two, others most likely caught none.
        (notes.warn if totals.min() <= 2 else notes.inform)(
            "no_empty_sets",
            f"Every set in {nets.name} caught something. If some caught nothing and have no row, catch rates are too "
            "high: give each a row with no species.",
        )
    ours = [fish.headers.get(name) for name in (*_KEYS, "lake", "length", "weight", "age", "sex", "mature")]
    kept_by = [fish.sheet.body.headers[found[0]] for name in source.where if (found := fish.sheet.named(name))]
    of_sets = [header for header in kept_by if header not in ours or header == fish.headers.get("date")]
    if of_sets and not flat and not nets.sheet.source.where and (totals == 0).any():
        notes.warn(
            "sets_not_kept",
            f"Fish were kept by '{of_sets[0]}', but every set counts, those with no fish left as empty. If that leaves "
            "out whole sets, catch rates are too low: give `sets` a `where` too.",
        )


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
