"""Sorting a table's rows into the groups that options such as `by` name."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core import limits
from vitreus.core.declarations.layout import Kind, Layout, Named
from vitreus.core.declarations.options import By, many
from vitreus.core.errors import InputError
from vitreus.core.groups import Groups, check_key_names
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.tables.labels import in_order


def named(option: str, names: By, kind: Kind | None = None, *, required: bool = True) -> list[Named]:
    return [Named(option, name, kind, required) for name in many(names or [])]


def with_named(layouts: Layout | Sequence[Layout], *columns: Named) -> list[Layout]:
    return [layout.naming(*columns) for layout in many(layouts)]


def levels_of(column: pd.Series) -> tuple[list[Any], NDArray[np.intp]]:
    """A column's distinct values in order, as a result shows them, and each row's place among them."""
    if column.dtype.kind == "M":
        column = column.dt.strftime("%Y-%m-%d")
    distinct = column.unique().tolist()
    levels = in_order(distinct) if column.dtype.kind not in "if" else sorted(distinct)
    codes = pd.Index(levels).get_indexer(pd.Index(column))
    whole = all(isinstance(level, float) and level.is_integer() for level in levels)
    return [int(level) for level in levels] if whole else levels, codes


def split(frame: pd.DataFrame, by: By) -> Groups:
    """The groups of a table that was read with its `by` columns."""
    columns = named("by", by)
    names = [column.name for column in columns]
    check_key_names(names)
    if not names:
        return Groups(names, frame, [{}], [slice(None)])
    levels, codes = zip(*(levels_of(frame[column.key]) for column in columns), strict=True)
    order = np.lexsort(codes[::-1])
    ordered = np.stack(codes)[:, order]
    starts = np.flatnonzero(np.r_[True, np.diff(ordered).any(axis=0)])
    limits.within("groups", len(starts), limits.GROUPS, "Check the columns that `by` names.")
    keys = [
        {name: own[code] for name, own, code in zip(names, levels, row, strict=True)} for row in ordered[:, starts].T
    ]
    return Groups(names, frame, keys, np.split(order, starts[1:]))


def inherited_by(result: Result, by: By) -> list[str]:
    """The `by` of an analysis that is fed by a result: it has that result's groups."""
    theirs: list[str] = [*many(result.options.get("by") or []), *many(result.options.get("compare") or [])]
    if by is not None and sorted(many(by)) != sorted(theirs):
        raise InputError(
            f"The {result.analysis} result is by {listed(theirs) or 'nothing'}, and its groups carry over. "
            f"Set `by` there, not here."
        )
    return theirs


def groups_of_result(table: pd.DataFrame, by: Sequence[str]) -> Groups:
    """The groups of a table that has its key columns under their own names."""
    return split(table.assign(**{column.key: table[column.name] for column in named("by", by)}), by)
