"""Joining tables by name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core.errors import suggest
from vitreus.tables.labels import misspelling_of
from vitreus.tables.reader import Loaded


def positions(names: Sequence[str], labels: Iterable[str]) -> NDArray[np.intp]:
    """Where each label stands among `names`."""
    return pd.Index(names).get_indexer(pd.Index(list(labels)))


def respell(table: Loaded, column: str, names: Sequence[str]) -> None:
    """Give a column's labels the spelling of `names`, where they differ only by case."""
    spelling = {name.casefold(): name for name in names}
    labels = table.frame[column]
    table.frame[column] = labels.map({own: spelling.get(own.casefold(), own) for own in labels.dropna().unique()})


def require_known(table: Loaded, column: str, names: Sequence[str], elsewhere: str) -> None:
    """Record a fault for each label that is not among `names`, which come from `elsewhere`."""
    respell(table, column, names)
    labels = table.frame[column]
    for label, rows in table.frame[~labels.isin(names)].groupby(column):
        near = misspelling_of(str(label), names)
        hint = f"Did you mean '{near}'?" if near else suggest(str(label), names)
        table.fault(rows.index, column, f"'{label}' is not in {elsewhere}. {hint}")


def require_once(table: Loaded, *columns: str, fix: str = "Keep one row.") -> None:
    """Record a fault for rows that share these columns' values."""
    frame = table.frame
    for key, rows in frame[frame.duplicated(list(columns), keep=False)].groupby(list(columns)):
        table.fault(rows.index, columns[0], f"'{', '.join(map(str, key))}' is given more than once. {fix}")
