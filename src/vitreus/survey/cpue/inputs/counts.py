"""Columns of a catch or a set that are not the number of fish, or the effort, that they are headed as."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from vitreus.core.declarations.layout import Column
from vitreus.core.notes import Notes
from vitreus.tables.headers import key
from vitreus.tables.reader import Loaded

_PLUS = re.compile(r"(plus|extra|additional|batch)(count|fish|catch)|(count|n|no|number)?(un|not)measured")
_NETS = re.compile(r"(n|no|num|number)(of)?(nets|traps|gangs|lines)(set|fished)?|nets|traps|(net|trap)count")
_TIME = re.compile(r"(soak)?(nights?|days?|hours?|hrs|time)|duration")


def settle_counts(caught: Loaded, sets: NDArray[np.intp], notes: Notes) -> None:
    """Beside a fish's length, a "number" may be its own, or its net's total. `sets` has each row's set."""
    frame, sheet = caught.frame, caught.sheet
    if "count" not in caught.headers or sheet is None or not (sheet.named("length") or sheet.named("weight")):
        return
    counts, header = frame["count"], f"{caught.name}: '{caught.headers['count']}'"
    if not (counts > 1).any():
        return
    for keys in ([sets, frame["species"]], [sets]):
        rows = counts.groupby(keys, dropna=False)
        size, distinct = rows.transform("size"), rows.transform("nunique")
        if (several := size > 2).sum() < 6:
            continue
        span = rows.transform("max") - rows.transform("min") + 1
        if ((distinct == size) & (span <= 1.5 * size))[several].mean() > 0.9:
            frame["count"] = 1.0
            notes.warn("count_ignored", f"{header} looks like a running number, so each row was taken as one fish.")
            return
        if ((distinct == 1) & (counts >= size))[several].mean() > 0.9:
            frame["count"] = counts / size
            notes.warn(
                "count_repeated",
                f"{header} is the same on each fish of a set, so it was taken as their total, and counted once.",
            )
            return
    notes.inform(
        "rows_are_tallies", f"{header} was taken as the number of fish in each row, {counts.sum():,.0f} in all."
    )


def check_unused_numbers(nets: Loaded, caught: Loaded, notes: Notes) -> None:
    numbers = Column("number", "number")
    if "count" in caught.headers and (plus := [h for h in caught.could_be(numbers) if _PLUS.fullmatch(key(h))]):
        notes.warn(
            "count_unused",
            f"{caught.name}: the fish under '{plus[0]}' were not counted. If they were caught besides those under "
            f"'{caught.headers['count']}', add the two into one column.",
        )
    effort = nets.headers.get("effort", "")
    if _TIME.fullmatch(key(effort)) and (several := [h for h in nets.could_be(numbers) if _NETS.fullmatch(key(h))]):
        notes.warn(
            "effort_suspect",
            f"{nets.name}: the effort is '{effort}' alone, so CPUE is for all the nets of a set together. For CPUE per "
            f"net, multiply that by '{several[0]}' in a column 'effort'.",
        )
    values = np.unique(nets.frame["effort"].dropna().to_numpy(float))
    if (values % 1 == 0).all() and (values <= 20).sum() >= 18:
        notes.warn(
            "effort_suspect",
            f"{nets.name}: '{effort}' runs through the numbers from {values.min():g} upward, like "
            "the number of a net, and catches were divided by it. If it is not the effort, rename it.",
        )
