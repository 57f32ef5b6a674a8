"""One group's agreement among readers, as estimates and tables."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.ageing_error import reading_chances
from vitreus.biology.arrays import Floats
from vitreus.core.declarations.options import many
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, single
from vitreus.core.results.result import Result
from vitreus.core.wording import listed
from vitreus.survey.ageing import checks, figures, findings, model
from vitreus.survey.ageing.findings import Comparison
from vitreus.survey.ageing.inputs.readings import Panel, column

_LEAST_CV = 1e-6


def estimate(panel: Panel, frame: pd.DataFrame, notes: Notes) -> Piece:
    ages = {name: frame[column(name)].to_numpy(float) for name in panel.names}
    ages = {name: own for name, own in ages.items() if np.isfinite(own).any()}
    readers, reference = [name for name in panel.readers if name in ages], panel.reference
    reference = reference if reference in ages else None
    if len(ages) < 2:
        raise AnalysisError("No fish was read twice. Have a second reader age some of them.")
    checks.note_absent([name for name in panel.names if name not in ages], notes)
    # A lone reader's precision is against the reference.
    compared = readers if readers[1:] else list(ages)
    readings = np.column_stack([ages[name] for name in compared])
    used = checks.fish_to_use(readings, compared, notes)
    checks.check_readings(np.column_stack(list(ages.values())), frame.index, int(used.sum()), notes)

    records = [single(name, values) for name, values in model.precision(readings[used]).items()]
    own = np.column_stack([ages[name] for name in readers if name != reference])[used]
    error, matrix = _error(own, ages[reference][used] if reference else None, notes)
    records.append(single("error_cv", error))
    base = reference or readers[0]
    pairs = [_compared(name, ages[name], ages[base]) for name in readers if name != base]
    pairs = [pair for pair in pairs if len(pair.read)]
    biased = findings.clearly_biased(pairs)
    checks.check_bias(biased, base, notes, has_reference=bool(reference))
    tables = {
        "symmetry": [
            {"reader": pair.reader, "test": test, **row} for pair in pairs for test, row in pair.tests.items()
        ],
        "bias": [row for pair in pairs for row in _bias_rows(pair)],
        "error_matrix": matrix,
    }
    text = findings.finding(records, int(used.sum()), len(compared), biased, base)
    return Piece(records, text, {"age_bias": partial(figures.age_bias, pairs)}, tables)


def _compared(reader: str, read: Floats, reference: Floats) -> Comparison:
    both = np.isfinite(read + reference)
    read, reference = read[both], reference[both]
    return Comparison(reader, read, reference, model.symmetry(read, reference), model.bias(read, reference))


def _bias_rows(pair: Comparison) -> list[Row]:
    columns = {"difference": "estimate", "se": "se", "difference_lower": "lower", "difference_upper": "upper"}
    return [
        {"reader": pair.reader, "age": int(age), "fish": int(pair.bias["fish"][at])}
        | {name: float(pair.bias[own][at]) for name, own in columns.items()}
        for at, age in enumerate(pair.bias["age"])
    ]


def _error(readings: Floats, known: Floats | None, notes: Notes) -> tuple[dict[str, Any], list[Row]]:
    every = readings if known is None else np.column_stack([readings, known])
    ages = np.arange(np.nanmin(every), np.nanmax(every) + 1)
    if known is not None:
        # An error in proportion to age is none at age 0, so those fish say nothing of it.
        checks.check_age_zero(readings[known == 0], notes)
        readings, known = readings[known > 0], known[known > 0]
    if len(ages) < 2 or not np.isfinite(readings).any():
        checks.warn_of_no_error(notes)
        return {}, []
    error = model.error_cv(readings, ages, known)
    chances = reading_chances(ages, max(error["estimate"], _LEAST_CV))
    return error, [
        {"age": int(age), "read_age": int(read), "chance": float(chance)}
        for age, row in zip(ages, chances, strict=True)
        for read, chance in zip(ages, row, strict=True)
    ]


def error_matrix_of(result: Result) -> pd.DataFrame:
    """An `ageing` result's age, read_age and chance, for the ages that were read.

    For other ages, give its `error_cv` to `reading_chances`.
    """
    if "error_matrix" not in result.tables:
        raise InputError("The ageing result has no estimate of reading error. Give it fish of several ages.")
    table, by = result.tables["error_matrix"], many(result.options.get("by") or [])
    if by and len(result.estimates[by].drop_duplicates()) > 1:
        raise InputError(
            f"The ageing result has an error for each {listed(by)}, and one is needed. Take `by` out there, and keep "
            "the fish that belong with `where`."
        )
    return table[["age", "read_age", "chance"]]
