"""One measurement in two columns: twice over, as in `Length (mm)` and `Length (in)`, or as pounds and ounces."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.tables.columns import Parsed
from vitreus.tables.grid import Cells


def is_one_measurement(columns: Sequence[Parsed]) -> bool:
    """Whether the columns are in different units, and agree but for rounding on the rows that they share."""
    if len({parsed.unit.factor if parsed.unit else 1 for parsed in columns}) < len(columns):
        return False
    first = columns[0].numbers()
    for other in columns[1:]:
        second = other.numbers()
        both = ~np.isnan(first + second)
        rounding = _step(columns[0]) + _step(other) + 0.005 * np.abs(first[both])
        if (np.abs(first - second)[both] > rounding).sum() > 0.05 * both.sum():
            return False
    return True


def _step(parsed: Parsed) -> float:
    """The coarsest step to which the column can have been rounded, in our unit."""
    factor = parsed.unit.factor if parsed.unit else 1
    typed = np.array([value for value in parsed.values if value is not None]) / factor
    steps = (step for step in (1, 0.5, 0.25, 0.1) if np.allclose(typed / step, np.round(typed / step), atol=1e-4))
    return next(steps, 0.01) * factor


def are_pounds_and_ounces(columns: Sequence[Parsed]) -> bool:
    """Whole pounds in one column, and the ounces over in another."""
    typed = {parsed.unit.name: parsed.numbers() / parsed.unit.factor for parsed in columns if parsed.unit}
    if len(columns) != 2 or typed.keys() != {"lb", "oz"}:
        return False
    return bool(np.allclose(typed["lb"], typed["lb"].round(), equal_nan=True) and not (typed["oz"] > 16.001).any())


def added_to(first: Parsed, other: Parsed) -> Parsed:
    pairs, codes = np.unique(np.stack([first.cells.codes, other.cells.codes]), axis=1, return_inverse=True)
    cells, values, problems = [], [], {}
    for index, (own, more) in enumerate(pairs.T.tolist()):
        cells.append(other.cells.values[more] if more in other.problems else first.cells.values[own])
        values.append((first.values[own] or 0) + (other.values[more] or 0) or None)
        if problem := other.problems.get(more) or first.problems.get(own):
            values[-1], problems[index] = None, problem
    return Parsed(Cells(codes.ravel().astype(np.int32), cells), values, problems, first.unit)


def finest_first(columns: Sequence[Parsed]) -> list[int]:
    """Our own unit first, since the other is usually worked out from it."""
    ours = [parsed.unit is None or parsed.unit.factor == 1 for parsed in columns]
    return sorted(range(len(columns)), key=lambda index: (not ours[index], _step(columns[index])))


def filled_from(first: Parsed, other: Parsed) -> Parsed:
    """The first column, with the other's value wherever it has none."""
    offset = len(first.values)
    codes = np.where(first.blank(), other.cells.codes + offset, first.cells.codes).astype(np.int32)
    problems = first.problems | {index + offset: problem for index, problem in other.problems.items()}
    return Parsed(
        Cells(codes, first.cells.values + other.cells.values), first.values + other.values, problems, first.unit
    )


def in_own_unit(parsed: Parsed) -> Parsed:
    """Converted values, back in the unit of their column."""
    unit = parsed.unit
    values = [value if value is None or unit is None else unit.from_ours(value) for value in parsed.values]
    return Parsed(parsed.cells, values, parsed.problems)
