"""Which set each fish is from, and which sets truly caught nothing."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.survey.lake_report.inputs.places import PLACES, has
from vitreus.tables.faults import rows_named
from vitreus.tables.reader import Loaded

_MISSED_BY_CHANCE = 20
"""A gear that usually takes this many fish in a survey does not take none."""


def _numbered(frames: Sequence[pd.DataFrame], names: Sequence[str]) -> list[NDArray[np.intp]]:
    """A number for each combination of these columns, the same in every frame."""
    codes = np.zeros(sum(map(len, frames)), np.intp)
    for name in names:
        own, labels = pd.factorize(pd.concat([frame[name] for frame in frames]))
        folded = np.r_[pd.factorize(pd.Index([_plain(label) for label in labels]))[0], -1][own] + 1
        codes = pd.factorize(codes * (folded.max() + 1) + folded)[0]
    return np.split(codes, np.cumsum([len(frame) for frame in frames])[:-1])


def _plain(label: object) -> str:
    """A spreadsheet writes net 1 as 01 or 1.0."""
    return re.sub(r"^0*(\d+?)(\.0+)?$", r"\1", str(label).casefold())


def among(rows: pd.DataFrame, others: pd.DataFrame, names: Sequence[str]) -> NDArray[np.bool_]:
    own, theirs = _numbered([rows, others], names)
    return np.isin(own, theirs)


def _joining_columns(fish: Loaded, nets: Loaded, further: Sequence[str]) -> list[str]:
    both = [name for name in ("set", "station", *PLACES, "day", *further) if has(fish, name) and has(nets, name)]
    if not {"set", "station"} & set(both):
        return both if "day" in both and not nets.frame.duplicated(both).any() else []
    names = [next(name for name in both if name in ("set", "station"))]
    for name in both[1:]:
        labels = [set(table.frame[name].dropna().unique()) for table in (fish, nets)]
        # "Fyke" in one table and "Fyke net" in the other is no reason to part them. The sets then say which it is.
        is_place = name in PLACES and (name == "year" or bool(labels[0] & labels[1]) or len(labels[0]) > len(labels[1]))
        if is_place or (name not in PLACES and nets.frame.duplicated([*names, *set(PLACES) & set(both)]).any()):
            names.append(name)
    if "day" in names:
        # A net is dated by its setting in one table, and by its lifting in the other.
        undated, dated = [name for name in names if name != "day"], fish.frame.dropna(subset="day")
        found = [among(dated, nets.frame, own).mean() for own in (names, undated)]
        names = undated if found[0] < found[1] - 0.05 else names
    return names


def complete_sets(nets: Loaded, notes: Notes) -> None:
    """A blank lake, year or gear is the only one there is; or else the set cannot be placed."""
    frame = nets.frame
    if (named := frame[["set", "station"]].notna().any(axis=1) | frame["effort"].notna()).any():
        nets.keep(named)
    for name in PLACES:
        frame = nets.frame
        if frame[name].nunique() == 1:
            frame[name] = frame[name].fillna(frame[name].dropna().iloc[0])
        elif has(nets, name) and (blank := frame[name].isna()).any():
            notes.warn(
                "rows_left_out",
                f"{nets.name}: left out the sets with no {name.replace('site', 'lake')} "
                f"({rows_named(frame.index[blank], 5)}), which can bend the catch rates. Fill it in.",
            )
            nets.keep(~blank)


def join_sets(fish: Loaded, nets: Loaded, further: Sequence[str], notes: Notes) -> pd.DataFrame | None:
    """The sets; None if they cannot be joined. The fish get their `set_index`, and their set's lake, year and gear."""
    frame = fish.frame
    if not (names := _joining_columns(fish, nets, further)):
        notes.warn(
            "sets_not_joined",
            f"There are no catch rates, since nothing tells which set of {nets.name} each fish is from. Give both "
            "tables a column 'set'.",
        )
        return None
    of_fish, of_sets = _numbered([frame, nets.frame], names)
    sets = _lifts_added(nets, of_sets, fish.name, notes)
    index = sets.index.get_indexer(pd.Index(of_fish))
    sets = sets.reset_index(drop=True)
    index = frame["set_index"] = _despite_blanks(frame[names], sets, index)
    for name in (*PLACES, "date"):
        theirs = pd.Series(sets[name].array.take(index, allow_fill=True), frame.index)
        frame[name] = theirs.fillna(frame[name]) if name != "date" else frame[name].fillna(theirs)
        if name != "date" and sets[name].nunique() == 1:
            frame[name] = frame[name].fillna(sets[name].dropna().iloc[0])
    for name in PLACES:  # A set that caught fish is known by them. An empty one is known if they all agree.
        if sets[name].isna().all() and frame[name].notna().any():
            known = frame[name][index >= 0].groupby(index[index >= 0])
            if known.nunique().max() > 1 or (frame[name].nunique() > 1 and len(known) < len(sets)):
                notes.warn(
                    "sets_not_joined",
                    f"There are no catch rates, since {nets.name} does not give the {name} of each set, and the fish "
                    "do not settle it. Add that column.",
                )
                return None
            sets[name] = known.first().reindex(sets.index).fillna(frame[name].dropna().iloc[0])
    return sets


def _despite_blanks(fish: pd.DataFrame, sets: pd.DataFrame, index: NDArray[np.intp]) -> NDArray[np.intp]:
    """A fish with a blank date or gear is still known to be from the only set that has the rest of its keys."""
    filled, index = fish.notna().to_numpy(), index.copy()
    for pattern in np.unique(filled[index < 0], axis=0):
        if pattern[0] and not pattern.all():
            rows = np.flatnonzero((filled == pattern).all(axis=1) & (index < 0))
            own, theirs = _numbered([fish.iloc[rows], sets], list(fish.columns[pattern]))
            lone = pd.Series(np.arange(len(sets)), theirs)[~pd.Index(theirs).duplicated(keep=False)]
            index[rows] = lone.reindex(own, fill_value=-1)
    return index


def _lifts_added(nets: Loaded, number: NDArray[np.intp], fish: str, notes: Notes) -> pd.DataFrame:
    """One row for each set that the fish can tell apart, indexed by its `number`."""
    frame = nets.frame.assign(row=nets.frame.index.astype(object)).set_axis(number)
    if not frame.index.has_duplicates:
        return frame
    lifts = frame.groupby(level=0)
    for name in PLACES:
        if (lifts[name].nunique() > 1).any():
            raise InputError(
                f"{nets.name} uses the same set numbers for more than one {name}, and {fish} does not say which a "
                f"fish is from. Add a column '{name}' to it, with the same names, or number the sets apart."
            )
    notes.inform(
        "lifts_added",
        f"{nets.name} has nets that were lifted more than once, and {fish} does not say which lift a fish is from. "
        "Each net's lifts were added up as one set.",
    )
    total = lifts["effort"].sum().where(lifts["effort"].count() == lifts.size())
    return frame[~frame.index.duplicated()].assign(effort=total)


def name_strays(fish: Loaded, nets: Loaded, sets: pd.DataFrame, notes: Notes) -> None:
    """Fish whose set is not among the sets are in no catch rate. Where they are many, the rates would be too low."""
    frame = fish.frame
    if not (stray := ((frame["set_index"] < 0) & (frame["count"] > 0)).to_numpy()).any():
        return
    if nets.reading.left_out.get("not meeting `where`") and not fish.reading.left_out.get("not meeting `where`"):
        notes.inform("rows_left_out", f"Left out {counted(stray.sum(), 'row')} of fish from sets that were not kept.")
        fish.keep(~stray)
        return
    placed = frame[[name for name in PLACES if has(fish, name)]].notna().all(axis=1).to_numpy()
    of_fish, of_sets = _numbered([frame, sets], PLACES)
    labels = frame["set" if has(fish, "set") else "station" if has(fish, "station") else "day"]
    # A set that is missing leaves the others true. A fish with no set at all is missing from one of them.
    harm = frame["count"] * stray * np.where(labels.isna(), 10, 2)
    share = harm.groupby(of_fish).sum() / frame["count"].groupby(of_fish).sum()
    spoilt = np.isin(of_sets, share.index[share > 1]) | (harm[~placed].sum() > frame["count"].sum())
    sets.loc[spoilt, "effort"] = np.nan
    notes.warn(
        "sets_unknown",
        f"{counted(frame['count'][stray].sum(), 'fish is', 'fish are')} from a set that {nets.name} lacks "
        f"(set {listed(labels[stray].fillna('blank').unique(), 5)}; {rows_named(frame.index[stray], 5)} of "
        f"{fish.name}). They are left out of {'catch rates' if placed[stray].all() else 'the report'}"
        f"{', and a survey with many such fish has none' * bool(spoilt.any())}. Add the set, or write it on every row.",
    )
    fish.keep(placed | ~stray)


def without_unrecorded(fish: pd.DataFrame, sets: pd.DataFrame, *, picked: bool, notes: Notes) -> NDArray[np.bool_]:
    """Which sets to keep. Those of a year with no fish at all are not zeros: that year's fish are missing.

    If the user has `picked` some of the fish, that is no surprise.
    """
    not_recorded = ~among(sets, fish, PLACES[:2])
    missing = not_recorded.copy()
    of_fish, of_sets = _numbered([fish, sets], PLACES)
    empty = ~np.isin(of_sets, of_fish[fish["count"] > 0])
    counted_in = fish[fish["set_index"] >= 0]
    caught = pd.Series(counted_in["count"].groupby(counted_in["set_index"]).sum(), sets.index).fillna(0).mask(empty)
    usual = caught.groupby([sets["site"], sets["gear"]], dropna=False).transform("mean").fillna(0).to_numpy()
    missing |= (
        empty & ~np.isin(of_sets, of_fish) & (picked | (usual * np.bincount(of_sets)[of_sets] > _MISSED_BY_CHANCE))
    )
    if missing.any():
        shown = [name for name in PLACES if name == "year" or sets[name].nunique() > 1]
        whole_years = not_recorded[missing].all()
        surveys = sets[missing][[name for name in shown if name != "gear" or not whole_years]].drop_duplicates()
        names = listed((" ".join(str(cell) for cell in row if pd.notna(cell)) for row in surveys.to_numpy()), 5)
        (notes.inform if picked else notes.warn)(
            "year_without_catch",
            f"There {'is' if missing.sum() == 1 else 'are'} {counted(missing.sum(), 'set')} for {names}, and no fish "
            "at all. They were left out, and not counted as empty. "
            + "If the fish are in another sheet or file, add them."
            * (not picked),
        )
    return ~missing
