"""Cells that cannot be read, and units that a header leaves out."""

from __future__ import annotations

import itertools

import numpy as np
import pandas as pd

from vitreus.biology.species import find_species
from vitreus.core.declarations.layout import LENGTH
from vitreus.core.notes import Notes
from vitreus.core.units import UNITS, Unit
from vitreus.core.wording import listed
from vitreus.survey.condition.model import standard_weights
from vitreus.survey.fish_checks import FishChecks, note_short_lengths
from vitreus.tables.reader import Loaded

_A_FEW = 5
_SIZE = {unit.name: unit.factor for quantity in ("length", "weight") for unit in UNITS[quantity]}
_RESTS_ON = {
    "length": "estimate of size",
    "weight": "condition",
    "age": "growth or mortality",
    "sex": "sex ratio",
    "mature": "maturity",
}
_GO_TOGETHER = {"mm": ("g", "kg"), "cm": ("g", "kg"), "in": ("g", "oz", "lb")}
_IN_WORDS = {
    "mm": "millimetres",
    "cm": "centimetres",
    "in": "inches",
    "g": "grams",
    "kg": "kilograms",
    "lb": "pounds",
    "oz": "ounces",
}


def settle_unread(table: Loaded, notes: Notes) -> None:
    """A few slips of the hand are left blank. Many have one cause, and what is left of that column is no sample."""
    frame = table.frame
    if "age" in frame and (halves := frame["age"] % 1 > 0).any():
        table.unread["age"].add(
            frame.index[halves], table.headers["age"], "the age is not a whole number. Give its class."
        )
        frame.loc[halves, "age"] = np.nan
    for name, faults in table.unread.items():
        if not (messages := faults.messages()):
            continue
        count, known = len(faults.rows(table.headers[name])), frame[name].count()
        # Crews mark a fish that they did not measure in many ways.
        if count <= max(_A_FEW * (known > 10 * count), known * (1 if name == "length" else 0.02)):
            notes.warn("cells_unread", f"Some {name.replace('_', ' ')} cells were left blank: {' '.join(messages[:3])}")
        elif name in _RESTS_ON:
            frame[name] = frame[name].where(np.zeros(len(frame), bool))
            notes.warn(
                "column_unread", f"There is no {_RESTS_ON[name]}, since its column cannot be read. {messages[0]}"
            )
        else:
            table.faults.add(faults.rows(table.headers[name]), table.headers[name], messages[0].partition("': ")[2])


def check_lengths(table: Loaded, notes: Notes) -> None:
    """Say if there are none, or if they are in groups so wide that it matters which end they stand for."""
    lengths = table.frame["length"].dropna()
    if "length" not in table.headers:
        unused = table.could_be(LENGTH, by_name=True)
        fix = f" If it is '{unused[0]}', name it: {table.advice('columns', {'length': unused[0]})}" if unused else ""
        notes.warn("no_lengths", f"{table.name} has no column of lengths, so the report has only the catch.{fix}")
    elif lengths.nunique() > 4:
        step = float(np.diff(np.unique(lengths)).min().round(6))
        repeated = len(lengths) > 2 * lengths.nunique() or (table.frame["count"][lengths.index] > 1).any()
        weighed = bool(table.frame["weight"].notna().any())
        if repeated and step >= max(10, 0.04 * lengths.median()):
            too_high = (
                f", and relative weight about {(1 + step / 2 / lengths.median()) ** 3 - 1:.0%} too high" * weighed
            )
            (notes.warn if weighed else notes.inform)(
                "lengths_grouped",
                f"{table.name}: the lengths are in groups. If each is its group's lower end, mean lengths are half a "
                f"group too short{too_high}.",
            )


def settle_units(table: Loaded, notes: Notes) -> dict[str, str]:
    """The units that lengths and weights came in. One that is not stated is taken only if no other would do."""
    frame, stated = table.frame, dict(table.reading.units)
    if "length" not in stated and "inch" in table.headers.get("length", "").casefold():
        frame["length"], stated["length"] = (frame["length"] * _SIZE["in"]).round(9), "in"
    if stated.get("weight") == "lb" and frame["ounces"].between(0, 16).any():
        frame["weight"] = (frame["weight"].fillna(0) + _SIZE["oz"] * frame["ounces"].fillna(0)).replace(0, np.nan)
    doubted = "length" not in stated and FishChecks.of(table).doubts_lengths
    lengths = [unit for unit in UNITS["length"] if unit.name in _GO_TOGETHER and (doubted or unit.name == "mm")]
    weights = UNITS["weight"][: 1 if "weight" in stated else None]
    ratios = {pair: _weight_for_length(frame, *pair) for pair in itertools.product(lengths, weights)}
    fitting = [
        {"length": length, "weight": weight}
        for (length, weight), ratio in ratios.items()
        if 0.7 < ratio < 1.4 and ("weight" in stated or "length" in stated or weight.name in _GO_TOGETHER[length.name])
    ]
    if np.isnan(list(ratios.values())).all():
        fitting = [{"length": unit} for unit in lengths if doubted and _sizes_fit(frame, unit)]
    taken = {name: unit for name, unit in fitting[0].items() if unit.factor != 1} if len(fitting) == 1 else {}
    for name, unit in taken.items():
        frame[name] = (frame[name] * unit.factor).round(9)
    if taken:
        units = listed(f"{name}s as {_IN_WORDS[unit.name]}" for name, unit in taken.items())
        notes.inform("units_inferred", f"{table.name} does not say, so it was read with {units}. No other unit fits.")
    if doubted and "length" not in taken:
        note_short_lengths(frame, notes)
    return stated | {name: unit.name for name, unit in taken.items()}


def _sample(frame: pd.DataFrame) -> pd.DataFrame:
    measured = frame[["species", "length", "weight"]].dropna(subset="length")
    return measured if len(measured) < 50_000 else measured.sort_values("length")[:: len(measured) // 20_000]


def _weight_for_length(frame: pd.DataFrame, length: Unit, weight: Unit) -> float:
    """The usual fish's weight over its standard weight, if these were the units."""
    ratios = [np.zeros(0)]
    for name, own in _sample(frame.dropna(subset="weight")).groupby("species"):
        if (species := find_species(str(name))) and species.standard_weight:
            standards = standard_weights(own["length"].to_numpy() * length.factor, species.standard_weight)
            ratios.append(own["weight"].to_numpy() * weight.factor / standards)
    every = np.concatenate(ratios)
    return float(np.median(every)) if len(every) >= 10 else np.nan


def _sizes_fit(frame: pd.DataFrame, unit: Unit) -> bool:
    """Whether three species or more would have their larger fish between stock size and a trophy."""
    sizes = [
        (own["length"].quantile(0.95) * unit.factor, species.categories["mm"])
        for name, own in _sample(frame).groupby("species")
        if len(own) >= 10 and (species := find_species(str(name))) and len(species.categories["mm"]) == 5
    ]
    return len(sizes) >= 3 and np.mean([1.1 * own[0] < size < 1.2 * own[-1] for size, own in sizes]).item() > 0.7
