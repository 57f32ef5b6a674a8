"""What has clearly changed, with its size."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from vitreus.core.rounding import places, written
from vitreus.core.shown_units import amount, bare_amount
from vitreus.core.wording import percent
from vitreus.survey.lake_report.findings.names import by_gear

# What a manager would count as one step in each: a doubling or halving, 20 points of PSD, and so on.
_A_STEP = {"psd_q": 20, "relative_weight": 10, "annual_mortality": 0.2}


def clear_changes(changes: pd.DataFrame | None) -> list[Any]:
    """The largest first, and only the larger where a measure differs both from last time and from the first."""
    if changes is None:
        return []
    rows = sorted(changes[changes["clear"]].to_dict("records"), key=lambda row: -_size(row))
    distinct = {(row["site"], row["species"], row["gear"], row["measure"]): row for row in reversed(rows)}
    return [row for row in rows if row is distinct[row["site"], row["species"], row["gear"], row["measure"]]]


def _size(row: Mapping[Any, Any]) -> float:
    before, after = row["before"], row["after"]
    if row["measure"] in _A_STEP:
        return float(abs(after - before) / _A_STEP[row["measure"]])
    ratio = abs(math.log(max(after, before / 8) / max(before, after / 8)))
    return ratio / math.log(2 if row["measure"] == "cpue" else 1.15)


def change_in_words(row: Mapping[Any, Any], unit: str, whose: str = "") -> str:
    """'the walleye catch rate by gill net fell 52%, from 8.2 in 2022 to 3.9 per net night in 2024'."""
    measure, before, after = row["measure"], row["before"], row["after"]
    way, whose, gear = "rose" if after > before else "fell", f"{whose} " * bool(whose), by_gear(row["gear"])
    subject = {
        "cpue": f"the {whose}catch rate{gear}",
        "psd_q": f"{whose}PSD{gear}",
        "relative_weight": f"{whose}relative weight{gear}",
        "mean_length": f"{whose}mean length{gear}",
        "annual_mortality": f"{whose}annual mortality",
    }.get(measure) or f"{whose}length at age {row['age']:.0f}"
    if measure == "cpue":
        old, new = (
            written(value, places(value) - 1 if value < 10 else 0) if value else "none" for value in (before, after)
        )
        old += f" per {unit}" * bool(before)
        new += f" per {unit}" * (not before)
        size = (
            ""
            if not (before and after)
            else f" {after / before:.1f}-fold"
            if after > 2 * before
            else f" {abs(after / before - 1):.0%}"
        )
    elif measure == "annual_mortality":
        old, new, size = percent(before), percent(after), ""
    elif "length" in measure:
        old, new, size = amount(before, "mm"), bare_amount(after, "mm"), f" {abs(after / before - 1):.0%}"
    else:
        old, new, size = f"{before:.0f}", f"{after:.0f}", f" {abs(round(after) - round(before))} points"
    return f"{subject} {way}{size}, from {old} ({row['from_year']}) to {new} ({row['to_year']})"
