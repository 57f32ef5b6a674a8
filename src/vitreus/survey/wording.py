"""Phrases that several survey analyses use."""

from __future__ import annotations

from collections.abc import Sequence

from vitreus.core.results.estimates import Row
from vitreus.core.rounding import places, written

ASSUMED_WALLEYE = " They were taken for walleye, since no species is named."


def the_others(rows: Sequence[Row], noun: str, unit: str = "", decimals: int | None = None) -> str:
    """' The other methods give 0.45 to 0.52.' A table has their intervals."""

    def shown(row: Row) -> str:
        return written(row["estimate"], decimals or places(row["estimate"], row["lower"], row["upper"]))

    if not rows:
        return ""
    ordered = sorted(rows, key=lambda row: row["estimate"])
    span = " to ".join(dict.fromkeys(map(shown, (ordered[0], ordered[-1]))))
    return f" The other {noun}{' gives' if len(rows) == 1 else 's give'} {f'{span} {unit}'.rstrip()}."
