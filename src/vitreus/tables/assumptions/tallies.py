"""Rows that each stand for several fish, taken for single fish."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.assumptions.evidence import Evidence, crossed, distinct
from vitreus.tables.headers import key

_COUNT = re.compile(
    r"(n|no|num|number|count|total|sum)(of)?(fish|caught|individuals|indiv|ind|measured|catch|marked|examined)|"
    r"(plus|batch|group|total|tally)count|counts|abundance|(len(gth)?)?freq(uency)?"
)
_PERHAPS_COUNT = ("n", "no", "num", "number", "catch", "total")


def check_counts(evidence: Evidence, notes: Notes) -> None:
    """Rows were taken as single fish. Say so if an unused column could be counting them."""
    table = evidence.table
    if "count" in table.headers or not evidence.may_be_tallies:
        return
    classes = _are_classes(evidence)
    suspects = []
    for variable in evidence.with_role(None, "fate"):
        name = key(variable.header)
        if variable.used or not (classes or name in _PERHAPS_COUNT or _COUNT.fullmatch(name)):
            continue
        if not variable.labels or not all(label.isascii() and label.isdecimal() for label in variable.labels):
            continue
        values = np.array(variable.labels, float)[variable.codes[variable.codes >= 0]]
        if values.max() > 1 and not _is_running_number(evidence, values, variable.codes >= 0):
            suspects.append(variable.header)
    if suspects:
        notes.warn(
            "maybe_tallies",
            f"Each row of {table.name} was taken as one fish. If {listed(map(repr, suspects), 3, 'or')} is a number of "
            f"fish, name it: {table.advice('columns', {'count': suspects[0]})}",
        )


def _is_running_number(evidence: Evidence, values: Floats, rows: NDArray[np.bool_]) -> bool:
    """Whether they number the fish, through the whole table or afresh at each net or day."""
    if len(values) > 20 and len(np.unique(values)) == len(values):
        return True
    for groups in (
        np.zeros(len(rows), np.intp),
        evidence.occasions(by_species=False),
        evidence.occasions(by_species=True),
    ):
        within = pd.Series(values).groupby(groups[rows])
        size, span = within.transform("size"), within.transform("max") - within.transform("min") + 1
        if ((within.transform("nunique") == size) & (span <= 1.5 * size) & (size > 1)).mean() > 0.8:
            return True
    return False


def _are_classes(evidence: Evidence) -> bool:
    """Whether there is one row for each length class, age or sex."""
    table = evidence.table
    frame, keys = table.frame, [name for name in table.headers if name != "tag"]
    if not 1 < len(frame) <= 20_000 or "weight" in keys:
        return False
    places = (each.codes for each in evidence.with_role("lake", "gear", "year"))
    if distinct(crossed(evidence.groups, *places, *(frame[name] for name in keys))) < len(frame):
        return False
    if "length" not in keys:
        return True
    steps = np.diff(np.unique(frame["length"])).round(6)
    return len(steps) > 1 and bool((steps == steps.min()).mean() > 0.6)
