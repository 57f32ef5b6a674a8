"""A column of values as a reader sees them: in the units shown, and rounded alike."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.results.presentation import SHARE, Label
from vitreus.core.results.result import Result
from vitreus.core.rounding import places, rounded, written
from vitreus.core.shown_units import US, shown_unit
from vitreus.core.wording import percent
from vitreus.report.blocks import Cell

BLANK = Cell("")


def unit_of(label: Label, result: Result) -> str:
    return "" if label.unit == SHARE else shown_unit(label.unit, result.units).name


def heading_of(label: Label, result: Result) -> str:
    return f"{label.words} ({unit})" if (unit := unit_of(label, result)) else label.words


def key_cells(values: Sequence[Any], name: str, label: Label, result: Result) -> list[Cell]:
    """What names a row is shown as it was given, so a year has no comma and a rate is not rounded."""

    def text(value: Any) -> str:
        if isinstance(value, str):
            return result.presentation.value_in_words(name, value)
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        if label.unit == SHARE:
            return f"{100 * value:g}%"
        if label.unit in US and result.units == "us":
            return rounded(US[label.unit].of(value))
        return f"{value:.4g}" if isinstance(value, float) and value % 1 else f"{value:{',' * (abs(value) > 9999)}.0f}"

    blank = Cell(result.presentation.value_in_words(name, ""))
    return [blank if pd.isna(value) else Cell(text(value)) for value in values]


def number_cells(values: Any, label: Label, result: Result, *, is_p: bool = False) -> list[Cell]:
    """`values` is (row, 1), or (row, 3) with each estimate's interval."""
    rows = [tuple(row) for row in shown_unit(label.unit, result.units).of(np.asarray(values, float)).tolist()]
    rows = [row[:1] if any(map(math.isnan, row)) else row for row in rows]
    if label.unit == SHARE:
        return [BLANK if math.isnan(row[0]) else _share(row) for row in rows]
    known = [row for row in rows if math.isfinite(row[0])]
    are_counts = all(len(row) == 1 and row[0] % 1 == 0 and abs(row[0]) < 1e9 for row in known)
    fixed = label.decimals if label.decimals is not None else 0 if are_counts and not label.rough else None
    if label.unit == "mm":  # As fish are measured.
        fixed = int(result.units == "us")
    usual = statistics.median_low([places(*row) for row in known if any(row)] or [0])

    def decimals(row: tuple[float, ...]) -> int:
        if fixed is not None:
            return fixed
        # Decimals line up in a column, unless that would hide a small number or flatter a large one.
        own = places(*row)
        if are_counts:
            return min(own, 0)
        if not any(row) or 0 <= own <= usual <= own + 1:
            return usual
        return own if usual > own or len(row) > 1 else max(usual, min(own - 1, max(own - 2, 2)))

    return [BLANK if math.isnan(row[0]) else _p(row[0]) if is_p else _number(row, decimals(row)) for row in rows]


def _with_ends(texts: Sequence[str]) -> str:
    if len(texts) == 1 or len(set(texts)) == 1:
        return texts[0]
    estimate, lower, upper = texts
    if upper == "∞":
        return f"{estimate} ({lower} and up)"
    return f"{estimate} ({lower}{' to ' if lower[0] == '-' or lower[0].isalpha() else '–'}{upper})"


def _number(row: tuple[float, ...], decimals: int) -> Cell:
    return Cell(_with_ends([written(value, decimals) if value else "0" for value in row]), row, max(decimals, 0))


def _share(row: tuple[float, ...]) -> Cell:
    texts = [percent(value).replace("under ", "<") if math.isfinite(value) else "∞" for value in row]
    if len(set(texts)) > 1 and texts[2] != "∞":
        texts[1] = texts[1].removesuffix("%")
    return Cell(_with_ends(texts), row, int("." in texts[0]), share=True)


def _p(value: float) -> Cell:
    decimals = 3 if value < 0.0995 else 2
    return Cell("<0.001" if value < 0.001 else written(value, decimals), (value,), decimals)
