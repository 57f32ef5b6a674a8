"""Checks that a table of fish is what it is taken for."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.faults import rows_named
from vitreus.tables.headers import key
from vitreus.tables.reader import Loaded

# Few surveys hold no fish longer than this in mm, and no walleye is as long in cm.
_SMALL_MM = 130
_NINES = (999, 999.9, 9999, 9999.9, 99999)
# 334 is Ontario's code.
_WALLEYE = re.compile(r".*(wall|vitre|dor[eé]|pickerel).*|wae|wye|wal|wle|we|334", re.IGNORECASE)


def check_fish(
    fish: pd.DataFrame, headers: Mapping[str, str], units: Mapping[str, str], notes: Notes, *, once: bool
) -> None:
    """The checks that every group of fish gets. With `once`, a fish should have one row."""
    if "length" in headers and "length" not in units:
        note_short_lengths(fish, notes)
    _note_outliers(fish, notes)
    _note_missing_value_codes(fish, notes)
    if "species" in headers:
        _note_several_species(fish, headers["species"], notes)
    if once and "tag" in headers:
        _note_recaptures(fish, notes)


def warn_of_other_species(fish: pd.DataFrame, option: str, notes: Notes) -> None:
    """Say so when a walleye standard is about to be used on another species."""
    if others := sorted(name for name in fish["species"].dropna().unique() if not _WALLEYE.fullmatch(name)):
        confirm = f' If that is the walleye, say so: codes = {{ species = {{ {others[0]} = "walleye" }} }}'
        notes.warn(
            "walleye_standard",
            f"The standards used are the walleye's, but the species is {listed(others, 3)}. "
            f"Set `{option}`.{confirm if others[0].isdecimal() else ''}",
        )


def warn_of_tallies(table: Loaded, keys: Sequence[str], notes: Notes) -> None:
    """Rows were taken as single fish. Say so if they look like classes, beside a column that could count them."""
    frame = table.frame
    classes = len(frame) > 1 and not frame.duplicated(list(keys)).any() and "weight" not in keys
    if "length" in keys:
        steps = np.diff(np.unique(frame["length"])).round(6)
        classes = classes and len(steps) > 1 and bool((steps == steps.min()).mean() > 0.6)
    suspects = [
        header
        for header, values in table.spare.items()
        if all(value.is_integer() and value >= 0 for value in values)
        and max(values) > 1
        and not (np.diff(np.sort(values)) == 1).all()
        and (classes or (key(header) in ("n", "no", "num", "number", "catch") and np.median(values) == 1))
    ]
    if suspects:
        notes.warn(
            "maybe_tallies",
            f"Each row of {table.name} was taken as one fish. If {listed(map(repr, suspects), 3, 'or')} is a number of "
            f'fish, name it: columns = {{ count = "{suspects[0]}" }}',
        )


def note_short_lengths(fish: pd.DataFrame, notes: Notes) -> None:
    lengths = fish["length"].dropna().to_numpy()
    if len(lengths) and (most := np.quantile(lengths, 0.95)) < _SMALL_MM:
        likely = "in" if most < 36 else "cm"
        notes.warn(
            "units_suspect",
            "The lengths look like inches or centimetres, but were taken as millimetres. Put the unit in the header, "
            f'as in "Length ({likely})", or set units = {{ length = "{likely}" }}; "mm" confirms small fish.',
        )


def _note_outliers(fish: pd.DataFrame, notes: Notes) -> None:
    """Name lengths and ages that stand far apart from the rest, as codes, sums and other units do."""
    for name, high, low, slack in (("length", 2, 5, 0), ("age", 2, np.inf, 10)):
        values = fish[name].dropna() if name in fish and "catch" not in fish else pd.Series(dtype=float)
        if len(values) < 4:
            continue
        sizes, upper_quartile = np.unique(values), values.quantile(0.75)
        # Look for a wide gap between neighbouring values, and take everything beyond it.
        smaller, larger = sizes[:-1], sizes[1:]
        above = larger[(larger > high * smaller + slack) & (larger > upper_quartile)]
        below = smaller[(smaller < min(upper_quartile, _SMALL_MM)) & (smaller < larger / low)]
        suspect = values[(values >= np.min(above, initial=np.inf)) | (values <= np.max(below, initial=-1))]
        if len(suspect):
            shown = listed((f"{size:g}" for size in np.unique(suspect)), 3)
            notes.warn(
                "values_suspect",
                f"Some {name}s stand far apart from the rest ({shown}; {rows_named(suspect.index, 5)}), and were used. "
                "If they are codes, sums or in another unit, correct them.",
            )


def _note_missing_value_codes(fish: pd.DataFrame, notes: Notes) -> None:
    """Name the values that crews write for "not taken", where they could pass for real ones."""

    def warn(rows: pd.Index, what: str) -> None:
        notes.warn(
            "values_suspect",
            f"{what} ({rows_named(rows, 5)}) was used as it stands. If it means not taken, blank those cells.",
        )

    for name in ("length", "weight"):
        values = fish[name] if name in fish else pd.Series(dtype=float)
        if (most := values.max()) in _NINES and values[values < most].max() < 0.9 * most:
            warn(values.index[values == most], f"A {name} of {most:g}, well above the rest,")
    if {"age", "length"} <= set(fish.columns):
        ages, lengths = fish["age"], fish["length"]
        grown = lengths[ages == ages[ages >= 2].min()].dropna()
        if len(grown) and (suspect := (ages == 0) & (lengths > grown.median())).any():
            warn(fish.index[suspect], "An age of 0 for fish as long as those years older")


def _note_several_species(fish: pd.DataFrame, header: str, notes: Notes) -> None:
    if len(species := fish["species"].dropna().unique()) > 1:
        notes.warn(
            "several_species",
            f"Several species were taken together ({listed(sorted(species), 4)}). "
            f'Keep one with `where`, or set by = "{header}".',
        )


def _note_recaptures(fish: pd.DataFrame, notes: Notes) -> None:
    if repeats := int(fish.dropna(subset="tag").duplicated(["tag", "year"]).sum()):
        (notes.warn if repeats > 0.2 * len(fish) else notes.inform)(
            "recaptures_counted",
            f"{repeats:,} of {len(fish):,} rows repeat a tag within a year, and each was counted as another fish. "
            "That narrows the intervals: leave recaptures out with `where`.",
        )
