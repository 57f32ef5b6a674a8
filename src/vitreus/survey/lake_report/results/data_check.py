"""Leaving mistyped measurements out, and listing them as the file has them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from vitreus.core.rounding import rounded
from vitreus.core.units import as_typed
from vitreus.survey.lake_report.model.screening import screen
from vitreus.survey.lake_report.results.ledger import Ledger, Place
from vitreus.survey.species_standards import Standards

Fish = dict[str, Any]
"""Some fish as an array for each column, which is far quicker to cut up than a DataFrame."""

ALL_SIZES = "Every estimate of size"
_PAST_A_TROPHY = 1.5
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
