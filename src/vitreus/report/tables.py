"""A result's numbers as the tables of a report."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import pandas as pd

from vitreus.core.declarations.options import many
from vitreus.core.results.estimates import VALUES
from vitreus.core.results.presentation import Label, View
from vitreus.core.results.result import Result
from vitreus.core.wording import counted
from vitreus.report.blocks import Cell, Table
from vitreus.report.cells import BLANK, heading_of, key_cells, number_cells, unit_of

_ENDS = ["estimate", "lower", "upper"]
_FOR_ANALYSTS = ("se", "r_hat", "ess")
_P = re.compile(r"p|.*_p")
_SPELT_OUT = {"in": "inches", "lb": "pounds", "g": "grams", "ha": "hectares"}
_LETTERS_ACROSS, _WRAPPED = 122, 26


class _Column(NamedTuple):
    heading: str
    cells: list[Cell]


def tables_of(view: View, result: Result) -> list[Table]:
    """None if the result has no such rows, and several if they are too wide for a page."""
    names, estimates = view.names, result.estimates
    further = names[0] if names[0] in result.tables else ""
    frame = result.tables[further] if further else estimates[estimates["parameter"].isin(names)]
    if view.ends:
        frame = frame.assign(lower=frame[view.ends[0]], upper=frame[view.ends[1]])
    for name, wanted in view.where.items():
        if name in frame:
            frame = frame[frame[name].isin(many(wanted)) | (frame[name].isna() & (None in many(wanted)))]
    frame = frame.drop(
        columns=[name for name, wanted in view.where.items() if name in frame and len({*many(wanted)} - {None}) < 2]
    )
    long = not further or {"parameter", "estimate"} <= set(frame)
    frame = frame.dropna(subset="estimate") if long else frame
    if frame.empty:
        return []
    present = [further] if further else [name for name in names if (frame["parameter"] == name).any()]
    caption = view.caption or " ".join(dict.fromkeys(filter(None, map(result.captions.get, present))))
    build = _from_long if long or view.across in frame else _from_wide
    keys, values, constant, total = build(frame.dropna(axis=1, how="all"), view, further, result)
    if not any(column.cells for column in (*keys, *values)):
        return []
    caption = " ".join([caption or f"{result.presentation.label(present[0]).words}.", *constant])
    if any(len(cell.values) > 1 and "(" in cell.text for column in values for cell in column.cells):
        caption += " In brackets are 95% intervals." * ("interval" not in caption)
    more = total - len([*keys, *values][0].cells)
    return list(_page_wide(caption, keys, values, f"The workbook has {counted(more, 'more row')}." * (more > 0)))


_Built = tuple[list[_Column], list[_Column], list[str], int]
"""The columns that name the rows, the others, a sentence for each key that has one value, and the rows in all."""


def _keys(frame: pd.DataFrame, names: Sequence[str], table: str, result: Result) -> list[_Column]:
    labels = [result.presentation.label(name, table) for name in names]
    return [
        _Column(heading_of(label, result), key_cells(frame[name].tolist(), name, label, result))
        for name, label in zip(names, labels, strict=True)
    ]


def _from_wide(frame: pd.DataFrame, view: View, table: str, result: Result) -> _Built:
    """A further table, as it stands."""
    joined = {f"{name}_{end}".removeprefix("estimate_") for name in frame for end in ("lower", "upper", "se")}
    names = [name for name in view.columns if name in frame] or [
        name for name in frame.columns if name not in _FOR_ANALYSTS and name not in joined
    ]
    top, keys, values = frame.head(view.most), list[_Column](), list[_Column]()
    for name in names:
        label = result.presentation.label(table if name == "estimate" else name, table)
        ends = [f"{name}_{end}".removeprefix("estimate_") for end in ("lower", "upper")]
        kind, is_key = top[name].dtype.kind, name in result.estimates and name not in (*VALUES, *_FOR_ANALYSTS)
        if kind not in "if" or is_key or (kind == "i" and re.search(r"(^|_)(year|age|season)$", name)):
            (values if values else keys).extend(_keys(top, [name], table, result))
            continue
        numbers = top[[name, *ends] if view.intervals and set(ends) <= set(top) else [name]].astype(float)
        cells = number_cells(numbers, label, result, is_p=bool(_P.fullmatch(name)))
        values.append(_Column(heading_of(label, result), cells))
    return keys, values, [], len(frame)


def _from_long(frame: pd.DataFrame, view: View, table: str, result: Result) -> _Built:
    """Estimates, with a column for each parameter or for each value of `across`."""
    if "parameter" not in frame or "estimate" not in frame:
        frame = _lengthened(frame, view, table)
    order = [name for name in view.names if name != table] or list(frame["parameter"].unique())
    order = [name for name in order if (frame["parameter"] == name).any()]
    names = [name for name in frame.columns[: list(frame).index("estimate")] if name != "parameter"]
    same = [name for name in names if frame[name].nunique(dropna=False) == 1 and name != view.across]
    constant = [f"{key.heading}: {key.cells[0].text}." for key in _keys(frame.head(1), same, table, result)]
    across = view.across if view.across in names else ""
    down = [name for name in names if name not in same and name != across]
    down = [*(name for name in view.columns if name in down), *(name for name in down if name not in view.columns)]
    labels = {name: result.presentation.label(name, table) for name in order}

    row = frame.groupby(down, sort=False, dropna=False).ngroup() if down else pd.Series(0, frame.index)
    frame = frame.assign(_row=row, _order=frame["parameter"].map(order.index))
    # With no key to run down the page, or with one that runs across it, the parameters run down.
    stacked = not down or (bool(across) and len(order) > 1)
    frame["_row"] = frame["_row"] * len(order) + frame["_order"] * stacked
    shown = frame if view.zeros else frame[frame["estimate"] != 0]
    if shown["estimate"].notna().any():  # A row with no number at all says nothing, as for the eggs of males.
        shown = shown[shown["estimate"].notna()]
    first = shown.drop_duplicates("_row").sort_values("_row")
    total, first = len(first), first.head(view.most)
    frame = frame[frame["_row"].isin(first["_row"])]

    keys = _keys(first, down, table, result)
    if stacked:
        keys.append(_Column("", [Cell(heading_of(labels[name], result)) for name in first["parameter"]]))
    cells = _cells(frame, labels, across, view, result)
    if across:
        levels = frame.drop_duplicates(across)
        levels = levels.sort_values(across) if levels[across].dtype.kind in "if" else levels
        if listing := many(view.where.get(across, [])):
            levels = levels.sort_values(across, key=lambda own: own.map(lambda level: listing.index(_hashable(level))))
        [top] = _keys(levels, [across], table, result)
        headings = {_hashable(level): cell.text for level, cell in zip(levels[across], top.cells, strict=True)}
        # Years and names speak for themselves.
        if isinstance(first_level := next(iter(headings)), Real) and not 1800 < float(first_level) < 2200:
            headings[first_level] = f"{top.heading}{':' * (top.heading != 'Age')} {headings[first_level]}"
        if not stacked and (unit := unit_of(labels[order[0]], result)):
            constant.insert(0, f"Units: {_SPELT_OUT.get(unit, unit)}.")
    elif stacked:
        headings, cells = {None: "Estimate"}, {(number, None): cell for (number, _), cell in cells.items()}
    else:
        headings = {name: heading_of(labels[name], result) for name in order}
    values = [
        _Column(heading, [cells.get((number, key), BLANK) for number in first["_row"]])
        for key, heading in headings.items()
    ]
    return keys, values, constant, total


def _lengthened(frame: pd.DataFrame, view: View, table: str) -> pd.DataFrame:
    """A further table's last column, as if it were a parameter."""
    every = list(frame.columns[: list(frame).index("estimate") + 1] if "estimate" in frame else frame.columns)
    *keys, value = [name for name in view.columns if name in frame] or every
    ends = {f"{value}_{end}".removeprefix("estimate_"): end for end in ("lower", "upper")}
    long = frame[list(dict.fromkeys([*keys, view.across]))].assign(parameter=table if value == "estimate" else value)
    return long.assign(estimate=frame[value], **{end: frame[name] for name, end in ends.items() if name in frame})


def _cells(
    frame: pd.DataFrame, labels: dict[str, Label], across: str, view: View, result: Result
) -> dict[tuple[int, Any], Cell]:
    """By row, and by the value of `across` or else the parameter."""
    cells: dict[tuple[int, Any], Cell] = {}
    for name, label in labels.items():
        own = frame[frame["parameter"] == name]
        numbers = own[_ENDS if view.intervals and set(_ENDS) <= set(own) else _ENDS[:1]].astype(float)
        places = zip(own["_row"], map(_hashable, own[across or "parameter"]), strict=True)
        cells |= dict(zip(places, number_cells(numbers, label, result), strict=True))
    return cells


def _hashable(value: Any) -> Any:
    return None if pd.isna(value) else value


def _width(column: _Column) -> int:
    """In letters. Headings and long text wrap, and numbers do not."""
    texts = [len(cell.text) if cell.values else min(len(cell.text), _WRAPPED) for cell in column.cells]
    return max(*texts, *map(len, column.heading.split()), len(column.heading) // 3) + 3


def _page_wide(caption: str, keys: list[_Column], values: list[_Column], footnote: str) -> Iterator[Table]:
    room = max(_LETTERS_ACROSS - sum(map(_width, keys)), 20)
    parts: list[list[_Column]] = [[]]
    for column in values:
        if parts[-1] and sum(map(_width, [*parts[-1], column])) > room:
            parts.append([])
        parts[-1].append(column)
    for index, part in enumerate(parts):
        columns = [*keys, *part]
        rows = list(zip(*(column.cells for column in columns), strict=True))
        table = Table("" if index else caption, [column.heading for column in columns], rows, len(keys))
        yield replace(table, footnote=footnote) if part is parts[-1] else table
