"""Sets, their catches and their strata, joined by name."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError, MissingTable
from vitreus.core.groups import Groups
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.survey.cpue.inputs import flat_file
from vitreus.survey.cpue.inputs.counts import check_unused_numbers, settle_counts
from vitreus.survey.cpue.inputs.layouts import CATCH, EFFORT, SETS, STRATA
from vitreus.tables.grouping import levels_of, named, split, with_named
from vitreus.tables.joins import require_known, require_once, respell
from vitreus.tables.missing_columns import check_columns
from vitreus.tables.opening import open_sheet, opening_files_once
from vitreus.tables.reader import Loaded, Wanted, cross_checking
from vitreus.tables.species import is_fish_name

_PLACES = ("site", "year", "gear", "date")
NO_FISH = r"(?i)none|no (fish|catch)( (caught|captured|collected))?|nofish|nfc|empty"
_ONE_SURVEY_DAYS = 45


class Survey(NamedTuple):
    """What all groups share. `counts` is (set, species), and a group's sets give their rows in `position`."""

    species: Sequence[str]
    counts: Floats
    strata: Loaded | None
    keys: Sequence[str]
    has_effort: bool

    def weights_for(self, sets: pd.DataFrame) -> pd.Series | None:
        """Each stratum's weight in the group that these sets belong to."""
        if self.strata is None:
            return None
        frame, shared = self.strata.frame, [key for key in self.keys if key in self.strata.headers]
        in_group = (frame[shared] == sets[shared].iloc[0]).all(axis=1)
        weights: pd.Series = frame[in_group].set_index("stratum")["weight"].sort_index()
        return weights


def read_survey(
    sets: TableSource, catch: TableSource | None, strata: TableSource | None, by: By, notes: Notes
) -> tuple[Survey, Groups]:
    groups, optional = named("by", by), named("by", by, required=False)
    keys = [column.key for column in groups]
    with opening_files_once():
        flat, columns, wanted = _tables(sets, catch)
        wanted = [(table, with_named(own, *(optional if at else groups))) for at, (table, own) in enumerate(wanted)]
        wanted += [(strata, with_named(STRATA, *optional))] if strata else []
        with cross_checking(notes, *wanted) as (nets, caught, *strata_tables):
            caught.frame["species"] = caught.frame["species"].mask(
                caught.frame["species"].str.fullmatch(NO_FISH, na=False)
            )
            if flat:
                shared = [name for name in (*_PLACES, *columns) if name in nets.headers and name in caught.headers]
                flat_file.one_row_a_set(nets, ["set", *shared], keys, notes)
            else:
                shared = _joining_columns(nets, caught, keys, notes)
            nets.fault(
                nets.frame.index[nets.frame["effort"] == 0], "effort", "the effort is 0. Correct it, or delete the set."
            )
            for table in strata_tables:
                _check_strata(nets, table, _shared(nets, table, keys))
            set_index = _set_of_each_catch(nets, caught, _shared(nets, caught, shared))
            settle_counts(caught, set_index, notes)
            has_species = caught.frame["species"].notna().to_numpy() & (set_index >= 0)
            fish = caught.frame["count"][has_species].fillna(1).to_numpy()
            totals = np.bincount(set_index[has_species], fish, len(nets.frame)).astype(float)
            nets.frame["rate"] = totals / nets.frame["effort"].fillna(1).replace(0, np.nan)
    if not has_species.any():
        raise InputError(f"{caught.name} names no species. Add the catch.")
    _check_sets(nets, caught, totals, flat=flat, weighted=bool(strata_tables), notes=notes)
    check_unused_numbers(nets, caught, notes)

    species, which = levels_of(caught.frame["species"][has_species])
    limits.within("sets times species", len(nets.frame) * len(species), limits.ARRAY_VALUES, "Keep fewer with `where`.")
    counts = np.zeros((len(nets.frame), len(species)))
    np.add.at(counts, (set_index[has_species], which), fish)
    survey = Survey(species, counts, strata_tables[0] if strata_tables else None, keys, "effort" in nets.headers)
    return survey, split(nets.frame.assign(position=np.arange(len(nets.frame))), by)


def _tables(sets: TableSource, catch: TableSource | None) -> tuple[bool, list[str], list[Wanted]]:
    """Whether the sets are in a flat file, the further columns that tell them apart, and how to read both tables."""
    try:
        sheet, digest = open_sheet(sets, [SETS] if catch else [CATCH[0], SETS], Notes())
        other, other_digest = open_sheet(catch, CATCH, Notes()) if catch else (sheet, digest)
    except InputError:
        return False, [], [(sets, SETS), (catch or sets, CATCH)]  # Reading them tells the faults of both together.
    if catch is None and "set" in sheet.lacking():
        check_columns(sheet, [SETS])
    same = digest == other_digest and sheet.body.grid.form == other.body.grid.form
    if same and sheet.species is not None:
        columns = flat_file.set_columns(sheet)
        wanted: list[Wanted] = [
            flat_file.as_sets(sets, sheet, columns),
            (flat_file.as_catch(catch or sets), CATCH[0].naming(*columns)),
        ]
        return True, [column.key for column in columns], wanted
    if catch is None and not sheet.lacking() and not any(map(is_fish_name, sheet.body.headers)):
        raise MissingTable(f"{sets.name} has sets, and no species. Give what they caught as `catch`.")
    return False, [], [(sets, SETS), (catch or sets, CATCH)]


def _joining_columns(nets: Loaded, caught: Loaded, keys: Sequence[str], notes: Notes) -> list[str]:
    """The columns that, with its name, tell which set a catch is from. A net may be lifted on several dates."""
    frame = nets.frame
    filled = [name for name in _PLACES if all(table.frame[name].notna().all() for table in (nets, caught))]
    shared = [*(key for key in keys if key in caught.headers), *(name for name in filled if name in ("site", "year"))]
    for name in ("gear", "date"):
        if name in filled and frame.duplicated(["set", *shared]).any():
            shared.append(name)
    names = ["set", *shared]
    if not frame.duplicated(names).any() or frame["date"].isna().any() or frame.duplicated([*names, "date"]).any():
        return shared
    lifts = frame.groupby(names)
    days = (lifts["date"].transform("max") - lifts["date"].transform("min")).dt.days
    alike = all(lifts[name].nunique().max() <= 1 for name in ("site", "gear", "stratum", *keys))
    if alike and days.max() <= _ONE_SURVEY_DAYS:
        frame["effort"] = frame["effort"].fillna(1).groupby([frame[name] for name in names]).transform("sum")
        nets.keep(~frame.duplicated(names))
        notes.inform(
            "lifts_added",
            f"{nets.name} has nets that were lifted on several dates, and {caught.name} does not say which lift a fish "
            "is from. Each net's lifts were added up as one set.",
        )
    return shared


def _check_sets(nets: Loaded, caught: Loaded, totals: Floats, *, flat: bool, weighted: bool, notes: Notes) -> None:
    """`totals` is each set's catch of all species."""
    frame = nets.frame
    if "effort" not in nets.headers:
        unused = nets.could_be(EFFORT)
        if flat:
            unused = [
                header for header in unused if re.search(r"effort|soak|dur|time|hour|min|sec|night", header, re.I)
            ]
        name = f" If it is '{unused[0]}', name it: {nets.advice('columns', {'effort': unused[0]})}" if unused else ""
        (notes.warn if unused else notes.inform)(
            "effort_assumed", f"{nets.name} has no effort column, so each set counts as one unit.{name}"
        )
    if not weighted and frame["stratum"].nunique() > 1:
        notes.warn(
            "strata_unweighted",
            f"{nets.name} has strata, but all sets count alike. Unless sets were spread in proportion to each "
            "stratum's size, give their weights in `strata`.",
        )
    if flat and totals.min() > 0:
        # Where some sets caught only a fish or two, others most likely caught none.
        (notes.warn if totals.min() <= 2 else notes.inform)(
            "no_empty_sets",
            f"Every set in {nets.name} caught something. If some caught nothing and have no row, CPUE is too high: "
            "give each a row with no species.",
        )
    by_year = pd.Series(totals, frame.index).groupby(frame["year"]).agg(["sum", "size"])
    empty = by_year.index[(by_year["sum"] == 0) & (by_year["size"] * totals.mean() > 20)]
    if len(empty) and not flat:
        notes.warn(
            "year_without_catch",
            f"{caught.name} has no fish for any set of {listed(empty)}, and they all counted as zeros. If that catch "
            "is missing, add it or leave its sets out.",
        )


def _shared(nets: Loaded, other: Loaded, keys: Sequence[str]) -> list[str]:
    """The `by` columns that both tables have, spelt alike."""
    shared = [key for key in keys if key in other.headers]
    for key in shared:
        if other.frame[key].dtype == "str":
            respell(other, key, list(nets.frame[key].dropna().unique()))
    return shared


def _set_of_each_catch(nets: Loaded, caught: Loaded, shared: Sequence[str]) -> NDArray[np.intp]:
    """The position in `nets` of each row of the catch. Sets may be numbered afresh within each group."""
    frame, names = caught.frame, ["set", *shared]
    require_once(nets, *names, fix="Give each set its own name, or put its lake, year or date in both tables.")
    if nets.faults.rows(nets.headers["set"]):
        nets.faults.check()
    respell(caught, "set", list(nets.frame["set"].unique()))
    # Sets and catches are numbered together, in which a blank is a value like any other.
    both = pd.concat([nets.frame[names], frame[names]]).groupby(names, dropna=False).ngroup().to_numpy()
    set_index = pd.Index(both[: len(nets.frame)]).get_indexer(pd.Index(both[len(nets.frame) :]))
    # A `where` on the sets alone leaves their catch behind, which is no fault.
    if "not meeting `where`" in nets.reading.left_out:
        frame.loc[set_index < 0, ["species", "count"]] = np.nan
    elif (set_index < 0).any():
        unknown = listed(frame["set"][set_index < 0].unique(), 5)
        caught.fault(
            frame.index[set_index < 0], "set", f"{nets.name} has no such set ({unknown}). Add it, or correct the name."
        )
    if "count" in caught.headers and not caught.faulty:
        blank = frame["species"].notna() & frame["count"].isna()
        caught.fault(frame.index[blank], "count", "there is no value. Write 0 if there were none.")
    caught.fault(
        frame.index[frame["species"].isna() & (frame["count"] > 0)], "species", "there is no value. Fill it in."
    )
    return set_index


def _check_strata(nets: Loaded, strata: Loaded, shared: Sequence[str]) -> None:
    require_once(strata, "stratum", *shared)
    blank = nets.frame["stratum"].isna()
    nets.fault(nets.frame.index[blank], "stratum", f"there is no stratum, which {strata.name} calls for. Fill it in.")
    require_known(nets, "stratum", list(strata.frame["stratum"].unique()), strata.name)
