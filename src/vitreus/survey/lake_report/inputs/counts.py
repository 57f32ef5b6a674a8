"""How many fish each row stands for, so that every fish counts once.

A row is `count` fish of the catch, and `copies` fish of its length. One that only repeats a fish is not `measured`.
"""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.survey.cpue.inputs.counts import settle_counts
from vitreus.survey.cpue.inputs.sets import NO_FISH
from vitreus.survey.lake_report.inputs.places import PLACES, has, part_names
from vitreus.tables.faults import rows_named
from vitreus.tables.reader import Loaded, note_misspellings

_NUMBER_OF_FISH = re.compile(r"# ?(of )?fish", re.IGNORECASE)
_BESIDES = re.compile(r"plus|extra|unmeasured|not measured", re.IGNORECASE)


def settle_species(table: Loaded, notes: Notes) -> None:
    """A row with no species and no measurement stands for an empty set."""
    frame = table.frame
    if "count" not in table.headers and _NUMBER_OF_FISH.fullmatch(table.headers.get("fish_id", "")):
        table.headers["count"] = table.headers.pop("fish_id")  # Unlike "Fish #", which numbers them.
        frame["count"] = pd.to_numeric(frame["fish_id"], errors="coerce").astype(float)
    only_plus = frame["plus_count"].notna() & frame["length"].isna()
    frame["copies"] = frame["count"] = frame["count"].fillna(1.0 - only_plus)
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
    frame.loc[frame["species"].isna(), ["count", "plus_count"]] = 0


def count_fish(fish: Loaded, notes: Notes) -> None:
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
    frame["measured"] = True
    _add_plus_counts(fish, notes)
    for parts in part_names(fish)[:1]:
        _find_subsamples(fish, parts, notes)
        _find_totals(fish, parts, notes)


def _catches(frame: pd.DataFrame) -> pd.Series:
    """A number for each species in each net."""
    return frame.groupby([*PLACES, "net", "species"], dropna=False).ngroup()


def _add_plus_counts(fish: Loaded, notes: Notes) -> None:
    frame = fish.frame
    if not (plus := frame["plus_count"].fillna(0)).any():
        return
    rows = plus.groupby(_catches(frame))
    size = rows.transform("size")
    # It may be written again beside each of the net's measured fish.
    if (size > 1).any() and (rows.transform("nunique") == 1)[(size > 1) & (plus > 0)].mean() > 0.9:
        plus = plus / size
    frame["count"] += plus
    header = fish.headers["plus_count"]
    notes.inform("plus_counts", f"{fish.name}: the {plus.sum():,.0f} fish under '{header}' were added to the catch.")


def _find_subsamples(fish: Loaded, parts: pd.Series, notes: Notes) -> None:
    """A sheet of the fish that were also weighed or aged, which are on another sheet already."""
    frame = fish.frame
    sized = frame["length"].notna()
    sizes, fuller = parts[sized].value_counts(), frame[["age", "weight"]].notna().groupby(parts).mean() > 0.5
    same = frame.groupby(
        [_catches(frame), "length", *["day"] * bool(frame["day"].notna().all())], dropna=False
    ).ngroup()
    shared = parts[sized][parts[sized].groupby(same[sized]).transform("nunique") > 1].unique()
    for part, size in sizes[shared].sort_values().items():
        own, others = sized & (parts == part), sized & frame["measured"] & (parts != part)
        if not (5 <= size < others.sum() and same[own].isin(same[others]).mean() > 0.9):
            continue
        # Lengths in wide groups repeat by chance, so it takes a sheet that says more of its fish.
        twins = parts[others & same.isin(same[own])].unique()
        if (fuller.loc[[part]].to_numpy() > fuller.loc[twins].to_numpy()).any():
            frame.loc[own, "measured"], frame.loc[own, "count"] = False, 0
            notes.inform("ages_apart", f"{fish.name}: the fish of '{part}' are on another sheet too, and count once.")
            notes.items[:] = [note for note in notes.items if note.code != "column_missing"]
        elif (frame["net"][own] >= 0).all() and not notes.has("fish_repeated"):
            notes.warn(
                "fish_repeated",
                f"{fish.name}: the fish of '{part}' have the same sets and lengths as those of '{twins[0]}'. If they "
                "are the same fish, they counted twice: leave one sheet out.",
            )


def _find_totals(fish: Loaded, parts: pd.Series, notes: Notes) -> None:
    """A sheet of counts, beside one of lengths, is the whole catch if it accounts for every measured fish."""
    frame = fish.frame
    lengthless = ~frame["length"].notna().groupby(parts).transform("any") & ~parts.str.contains(_BESIDES)
    catch, listing = _catches(frame), lengthless & (frame["count"] > 0)
    survey = frame.groupby(list(PLACES), dropna=False).ngroup()
    listed_too = frame["count"][~lengthless & survey.isin(survey[listing])].groupby(catch).sum()
    if not listing.any() or not (listed_too := listed_too[listed_too > 0]).size:
        return
    totals = frame["count"][listing].groupby(catch).sum()
    within = float((totals.reindex(listed_too.index, fill_value=0) >= listed_too).mean())
    if within > 0.7:
        left = (1 - listed_too.reindex(totals.index, fill_value=0) / totals).clip(lower=0)
        frame.loc[listing, "count"] *= catch[listing].map(left)
    reading = "the whole catch, with the measured fish among them" if within > 0.7 else "fish besides the measured ones"
    (notes.inform if within == 1 else notes.warn)(
        "catch_sheet",
        f"{fish.name}: the counts of {listed(map(repr, parts[listing].unique()), 3)} were taken as {reading}."
        + " In some sets, more fish were measured than were counted: check them." * (within < 1),
    )
    notes.items[:] = [note for note in notes.items if note.code != "column_missing"]
