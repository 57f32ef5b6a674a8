"""The warnings of implausible weights, outliers and wrong units."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.wording import counted
from vitreus.inference.regression import Line
from vitreus.tables.faults import rows_named


def check_slope(line: Line, notes: Notes) -> None:
    if not 2 < line.coefficients[1] < 4:
        notes.warn(
            "slope_implausible",
            f"The slope is {line.coefficients[1]:.2f}, where fish are near 3. The lengths may span too little, or "
            "be in mixed units: look at the figure.",
        )


def warn_of_outliers(rows: pd.Index, line: Line, without: Line, notes: Notes) -> None:
    """`without` is the fit with those rows left out."""
    influential = abs(without.coefficients[1] - line.coefficients[1]) > without.coefficient(1)["se"]
    (notes.warn if influential else notes.inform)(
        "outliers",
        f"{counted(len(rows), 'fish is', 'fish are')} far from the usual weight for the length ({rows_named(rows)}), "
        f"and kept. Without them the slope would be {without.coefficients[1]:.3f}, not {line.coefficients[1]:.3f}. "
        "Check them against the field sheets.",
    )


def check_relative_weights(relative: Floats, short: int, least: float, notes: Notes) -> None:
    if short:
        (notes.inform if len(relative) else notes.warn)(
            "too_short_for_standard",
            f"The standard weight begins at {least:g} mm, so {counted(short, 'shorter fish has', 'shorter fish have')} "
            "no relative weight.",
        )
    if len(relative) and not 50 < (typical := np.median(relative)) < 160:
        notes.warn(
            "units_suspect",
            f"A typical fish weighs {typical:.3g}% of the standard, which no living fish does. Check the units of "
            'length and weight, as in units = { weight = "lb" }, and that the standard is for this species.',
        )
