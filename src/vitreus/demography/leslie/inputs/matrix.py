"""A projection matrix from its table, and which of its entries are births."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.demography.leslie.inputs.layouts import MATRIX
from vitreus.tables.joins import positions, require_once, respell
from vitreus.tables.reader import cross_checking


class Stages(NamedTuple):
    """`names` is a list of labels, or a range of ages."""

    names: Any
    matrix: Floats
    births: Floats


def read_stages(matrix: Table, fertility: Table | None, notes: Notes) -> Stages:
    names, values = _read(matrix, None, notes)
    if fertility is None:
        return Stages(names, values, _first_row(names, values, notes))
    _, births = _read(fertility, names, notes)
    if len(over := np.argwhere(births > values * (1 + 1e-9))):
        raise InputError(
            f"`fertility` is above `matrix` from {names[over[0, 1]]} to {names[over[0, 0]]}. It holds the part of each "
            f"entry that is births."
        )
    return Stages(names, values, births)


def _read(table: Table, names: list[str] | None, notes: Notes) -> tuple[list[str], Floats]:
    with cross_checking(notes, (table, MATRIX)) as [loaded]:
        require_once(loaded, "stage", "from_stage")
    names = names or list(loaded.frame["from_stage"].unique())
    for column in ("stage", "from_stage"):
        respell(loaded, column, names)
    frame = loaded.frame
    rows, columns = (list(frame[column].unique()) for column in ("stage", "from_stage"))
    if odd := [
        name
        for name in dict.fromkeys([*rows, *columns, *names])
        if not (name in rows and name in columns and name in names)
    ]:
        raise InputError(
            f"{loaded.name} is not a square matrix of the stages: it has {counted(len(rows), 'row')} and "
            f"{counted(len(columns), 'column')}, and {listed(map(repr, odd))} cannot be paired. Give each stage one "
            f"row and one column, under the same name."
        )
    limits.within("stages", len(names), limits.STAGES, "Merge some.")
    if blank := int(frame["rate"].isna().sum()):
        notes.inform("blanks_are_zero", f"{loaded.name}: {counted(blank, 'empty cell')} taken as 0.")
    values = np.zeros((len(names), len(names)))
    values[positions(names, frame["stage"]), positions(names, frame["from_stage"])] = frame["rate"].fillna(0)
    return names, values


def _first_row(names: Sequence[str], matrix: Floats, notes: Notes) -> Floats:
    births = np.zeros_like(matrix)
    births[0] = matrix[0]
    if matrix[0, 0]:
        # Fish stay in a stage, but never in an age class.
        stays = bool(np.diag(matrix)[1:-1].any() or (len(matrix) == 2 and matrix[1, 1])) and matrix[:, 0].sum() <= 1
        if stays:
            births[0, 0] = 0
        notes.inform(
            "births_assumed",
            f"The entry from {names[0]} to itself was taken as {'fish that stay' if stays else 'births'}. That bears "
            f"only on the net reproductive rate and the generation time; `fertility` says which entries are births.",
        )
    return births
