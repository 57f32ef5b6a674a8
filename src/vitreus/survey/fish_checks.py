"""Lengths, weights and ages that are in another unit, or are codes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from vitreus.core.notes import Notes
from vitreus.core.units import as_typed
from vitreus.core.wording import listed
from vitreus.tables.faults import rows_named
from vitreus.tables.reader import Loaded

# Few surveys hold no fish longer than this in mm, and no walleye is as long in cm.
_SMALL_MM = 130
_NINES = (99, 99.9, 999, 999.9, 9999, 9999.9, 99999)


@dataclass(frozen=True)
class FishChecks:
    """The checks that every group of fish gets. `units` are those that the table states."""

    units: Mapping[str, str]
    doubts_lengths: bool

    @classmethod
    def of(cls, table: Loaded) -> FishChecks:
        frame, doubts = table.frame, "length" in table.headers and "length" not in table.reading.units
        # A survey's minnows are short in any unit. Its other species show which that is.
        if doubts and "species" in frame and frame["species"].nunique() > 1:
            doubts = bool(frame.groupby("species")["length"].quantile(0.95).max() < _SMALL_MM)
        return cls(table.reading.units, doubts)

    def check(self, fish: pd.DataFrame, notes: Notes) -> None:
        if self.doubts_lengths:
            note_short_lengths(fish, notes)
        if "species" not in fish or fish["species"].nunique() < 2:
            self._note_outliers(fish, notes)
        self._note_missing_value_codes(fish, notes)

    def _typed(self, name: str, value: float) -> float:
        return as_typed(value, name, self.units.get(name))

    def _quoted(self, name: str, value: float) -> str:
        """A value as the user typed it, with its unit."""
        return f"{self._typed(name, value):g} {self.units.get(name, '')}".rstrip()

    def _note_outliers(self, fish: pd.DataFrame, notes: Notes) -> None:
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
                shown = listed((self._quoted(name, size) for size in np.unique(suspect)), 3)
                notes.warn(
                    "values_suspect",
                    f"Some {name}s stand far apart from the rest ({shown}; {rows_named(suspect.index, 5)}), and were "
                    "used. If they are codes, sums or in another unit, correct them.",
                )

    def _note_missing_value_codes(self, fish: pd.DataFrame, notes: Notes) -> None:
        """Name the values that crews write for "not taken", where they could pass for real ones."""

        def warn(rows: pd.Index, what: str) -> None:
            notes.warn(
                "values_suspect",
                f"{what} ({rows_named(rows, 5)}) was used as it stands. If it means not taken, blank those cells.",
            )

        for name in ("length", "weight"):
            values = fish[name] if name in fish else pd.Series(dtype=float)
            most = values.max()
            # 99 is an ordinary length or weight in mm or g.
            if most > 100 and self._typed(name, most) in _NINES:
                rest = values[values < most].max()
                if rest < 0.9 * most and not (name == "length" and rest < most / 2 and notes.has("values_suspect")):
                    warn(values.index[values == most], f"A {name} of {self._quoted(name, most)}, well above the rest,")
        if {"age", "length"} <= set(fish.columns):
            ages, lengths = fish["age"], fish["length"]
            grown = lengths[ages == ages[ages >= 2].min()].dropna()
            if len(grown) and (suspect := (ages == 0) & (lengths > grown.median())).any():
                warn(fish.index[suspect], "An age of 0 for fish as long as those years older")


def note_short_lengths(fish: pd.DataFrame, notes: Notes) -> None:
    lengths = fish["length"].dropna().to_numpy()
    if len(lengths) and (most := np.quantile(lengths, 0.95)) < _SMALL_MM:
        likely = "in" if most < 36 else "cm"
        notes.warn(
            "units_suspect",
            f"The lengths, up to {lengths.max():g}, look like inches or centimetres but were taken as millimetres. Say "
            f'which they are, "mm" included, as in units = {{ length = "{likely}" }}',
        )
