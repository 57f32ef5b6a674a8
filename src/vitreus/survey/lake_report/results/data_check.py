"""Leaving mistyped measurements out, and listing them as the file has them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from vitreus.core.rounding import rounded
from vitreus.core.units import as_typed
from vitreus.core.wording import listed
from vitreus.survey.lake_report.model.screening import coded_ages, screen
from vitreus.survey.lake_report.results.ledger import Ledger, Place
from vitreus.survey.species_standards import Standards
from vitreus.tables.faults import rows_named

Fish = dict[str, Any]
"""Some fish as an array for each column, which is far quicker to cut up than a DataFrame."""

ALL_SIZES = "Every estimate of size"
_PAST_A_TROPHY, _ANOTHER_UNIT = 1.5, 8
_OUR_UNITS = {"length": "mm", "weight": "g"}


def some(fish: Fish, chosen: Any) -> Fish:
    return {name: values[chosen] for name, values in fish.items()}


def checked(fish: Fish, place: Place, standards: Standards, units: Mapping[str, str], ledger: Ledger) -> Fish:
    """One species' fish, with what is not to be used made blank. Each still counts in the catch."""
    known = len(standards.lengths) == 5 and not standards.assumed
    longest = _PAST_A_TROPHY * standards.lengths[-1] if known else np.inf
    lengths, weights, ages = fish["length"], fish["weight"], fish["age"]
    if (lengths > longest).sum() > max(3, 0.1 * np.isfinite(lengths).sum()):
        ledger.warn(
            place,
            "units_suspect",
            "Many are far longer than that species grows, so it has no estimate of size. Check its name and the unit.",
        )
        return fish | {"length": np.full(len(lengths), np.nan)}
    lengths, ages = _in_one_unit(fish, place, ledger), _without_codes(fish, place, ledger)
    found = screen(lengths, weights, ages, longest, {} if standards.assumed else standards.weight)

    def typed(quantity: str, value: float, *, exact: bool = False) -> str:
        own = as_typed(value, quantity, units.get(quantity))
        return f"{f'{own:,g}' if exact else rounded(own)} {units.get(quantity, _OUR_UNITS[quantity])}"

    for at in np.flatnonzero(found.bad_length | found.bad_weight | found.bad_age):
        recorded = [typed(name, fish[name][at], exact=True) for name in _OUR_UNITS if np.isfinite(fish[name][at])]
        if found.bad_length[at]:
            why, left_out = (
                "The length does not fit "
                + ("its weight" if found.bad_weight[at] else "its age" if found.bad_age[at] else "the other fish"),
                ALL_SIZES,
            )
        elif found.bad_weight[at]:
            why, left_out = f"That length usually weighs {typed('weight', found.weights[at])}", "Condition"
            left_out += ", growth and mortality" * bool(found.bad_age[at])
        else:
            why, left_out = f"That age is usually about {typed('length', found.lengths[at])}", "Growth and mortality"
        ledger.record(
            "data_check",
            place._replace(year=int(fish["year"][at]), gear=fish["gear"][at])._asdict()
            | {"row": str(fish["row"][at]), "length": lengths[at], "weight": weights[at]}
            | {"recorded": ", ".join(recorded + [f"age {ages[at]:g}"] * bool(np.isfinite(ages[at])))}
            | {"why": why, "left_out_of": left_out},
        )
    return fish | {
        "length": np.where(found.bad_length, np.nan, lengths),
        "weight": np.where(found.bad_weight, np.nan, weights),
        "age": np.where(found.bad_age, np.nan, ages),
    }


def _in_one_unit(fish: Fish, place: Place, ledger: Ledger) -> Any:
    """The lengths, less those of any year or gear that seems to have been measured in another unit."""
    lengths, known = fish["length"].copy(), np.isfinite(fish["length"])
    if not known.any() or np.nanmax(lengths) < _ANOTHER_UNIT * np.nanmin(lengths):
        return lengths
    surveys = sorted(set(zip(fish["year"][known].tolist(), fish["gear"][known], strict=True)))
    rows = {key: known & (fish["year"] == key[0]) & (fish["gear"] == key[1]) for key in surveys}
    usual = max((np.median(lengths[own]) for own in rows.values() if own.sum() >= 5), default=0)
    for (year, gear), own in rows.items():
        # A seine's fry are as short, but they weigh next to nothing, and that gear never takes larger fish.
        light = not np.nansum(fish["weight"][own]) or np.nanmedian(fish["weight"][own]) < 1
        other_years = [key for key in rows if key[1] == gear and np.median(fish["length"][rows[key]]) > usual / 2]
        if own.sum() >= 5 and np.median(lengths[own]) < usual / _ANOTHER_UNIT and (other_years or not light):
            lengths[own] = np.nan
            text = (
                "The lengths seem to be in another unit than the rest, and were not used. Put the unit in each header."
            )
            ledger.warn(place._replace(year=year, gear=gear), "units_suspect", text)
    return lengths


def _without_codes(fish: Fish, place: Place, ledger: Ledger) -> Any:
    if (coded := coded_ages(fish["length"], fish["age"])).any():
        shown = listed((f"{age:g}" for age in np.unique(fish["age"][coded])), 3, "or")
        ledger.warn(
            place,
            "values_suspect",
            f"An age of {shown} does not fit the other fish ({rows_named(fish['row'][coded], 3)}), and was taken as "
            "not aged. Correct it, or empty the cell.",
        )
    return np.where(coded, np.nan, fish["age"])
