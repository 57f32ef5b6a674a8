"""The warnings of implausible weights, outliers and wrong units."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.notes import Notes
from vitreus.core.shown_units import amount
from vitreus.core.units import UNITS
from vitreus.core.wording import counted
from vitreus.inference.regression import Line
from vitreus.tables.faults import rows_named


def check_slope(line: Line, notes: Notes) -> None:
    if not 2 < line.coefficients[1] < 4:
        notes.warn(
            "slope_implausible",
            f"The weight-length slope is {line.coefficients[1]:.2f}, where fish are near 3. The lengths may span "
            "too little, or be in mixed units: look at the figure.",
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


def check_short_fish(short: int, total: int, least: float, notes: Notes) -> None:
    if short:
        (notes.inform if short < total else notes.warn)(
            "too_short_for_standard",
            f"The standard weight begins at {amount(least, 'mm')}, so "
            f"{counted(short, 'shorter fish has', 'shorter fish have')} no relative weight.",
        )


def check_units(lengths: Floats, weights: Floats, relative: Floats, unit_stated: bool, notes: Notes) -> None:
    """With no standard, Fulton's condition factor serves: it is near 1, and from 0.15 for an eel to 3 for a sunfish."""
    typical = float(np.median(relative) / 100 if len(relative) else np.median(1e5 * weights / lengths**3))
    least, most = (0.5, 1.6) if len(relative) else (0.08, 5)
    if least < typical < most or notes.has("units_suspect"):
        return
    likeliest = min(UNITS["weight"], key=lambda unit: abs(np.log(typical * unit.factor)))
    fix = "Check the units of length and weight, and the species."
    if likeliest.factor != 1 and least < typical * likeliest.factor < most and not unit_stated:
        fix = f'If the weights are in {likeliest.name}, set units = {{ weight = "{likeliest.name}" }}'
    share = (
        f"{100 * typical:.3g}% of the standard"
        if len(relative)
        else f"{typical:.2g} times what is usual for its length"
    )
    notes.warn("units_suspect", f"A typical fish weighs {share}, which no living fish does. {fix}")
