"""What puts a lake report's numbers in doubt. Each cause is told once, with everywhere that it arose."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.notes import Note, Notes
from vitreus.core.wording import counted, listed
from vitreus.tables.faults import rows_named

_FEW_SETS = 5
ANOTHER_SEASON_DAYS = 60
# The analyses' own words are for one group and name its bins. These serve for many.
_FOR_MANY = {
    "bins_not_aged": "Some lengths have no aged fish, so those fish are left out of the age key. If they are the "
    "largest, mortality is too high. Age some of every length.",
    "bins_barely_aged": "Many length bins have only one aged fish, so the intervals of length at age and mortality "
    "are too narrow. Age five or more in each.",
}


def of_set_count(sets: int) -> list[Note]:
    text = f"Fewer than {_FEW_SETS} sets cannot show how much catches vary, so the catch rates are rough."
    return [Note("few_sets", text)] * (0 < sets < _FEW_SETS)


def usual_day(dates: Any) -> float:
    """The median day of the year, or blank if there are no dates."""
    dates = dates[~np.isnat(dates)]
    return float(np.median((dates - dates.astype("datetime64[Y]")).astype(int))) if len(dates) else np.nan


def of_seasons(dates: Mapping[tuple[int, str], Any]) -> Iterator[tuple[Note, tuple[int, str]]]:
    """From the days on which each year's gears were fished. Catches and condition change with the season."""
    middles: dict[str, list[float]] = {}
    for (year, gear), days in dates.items():
        if len(days):
            middles.setdefault(gear, []).append(usual_day(days))
        if len(days) > 1 and np.diff(days).max().astype(int) > ANOTHER_SEASON_DAYS:
            text = (
                "Surveys more than two months apart were taken as one. To report on one, keep its dates with `where`."
            )
            yield Note("seasons_pooled", text), (year, gear)
    for gear, own in middles.items():
        if ANOTHER_SEASON_DAYS < max(own) - min(own) < 365 - ANOTHER_SEASON_DAYS:
            text = "The years were not fished in the same season, so a change between them may be only the season's."
            yield Note("seasons_differ", text), (0, gear)


def tell_raised(raised: Sequence[tuple[Note, str]], notes: Notes) -> None:
    places: dict[tuple[str, str], dict[str, None]] = {}
    for note, place in raised:
        places.setdefault((note.code, _FOR_MANY.get(note.code, note.message)), {})[place] = None
    for (code, message), own in places.items():
        named = [place for place in own if place]
        where = "; ".join(named[:4]) + f"; and {len(named) - 4:,} more" * (len(named) > 4)
        notes.warn(code, f"For {where}: {message}" if named else message)


def tell_too_few(left_out: set[tuple[str, str]], notes: Notes) -> None:
    species: dict[str, list[str]] = {}
    for what, name in sorted(left_out, key=lambda both: (both[0].casefold(), both[1])):
        species.setdefault(what, []).append(name)
    if species:
        kinds = "; ".join(f"{what} for {listed(names, 5)}" for what, names in species.items())
        notes.inform(
            "too_few_fish", f"In some years or gears there were too few fish, or too few old ones, for: {kinds}."
        )


def tell_mistyped(listing: pd.DataFrame, lengths: pd.Series, notes: Notes) -> None:
    """`lengths` marks the fish whose length was left out altogether."""
    if lengths.any():
        own = listing[lengths]
        shown = listed((text.partition(", ")[0] for text in own["recorded"]), 3)
        notes.warn(
            "values_suspect",
            f"{f'Of the lengths, {len(own):,} look' if len(own) > 1 else 'One length looks'} mistyped ({shown}; "
            f"{rows_named(own['row'], 4)}). Such a fish counts in the catch, and in no estimate of size. Check the "
            "field sheets.",
        )
    if not lengths.all():
        notes.inform(
            "outliers",
            f"{counted((~lengths).sum(), 'fish is', 'fish are')} far from the usual weight for the length, or length "
            f"for the age, and left out of that estimate ({rows_named(listing['row'][~lengths], 5)}).",
        )
