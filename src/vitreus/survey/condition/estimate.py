"""The weights of one group of fish."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import stdtrit

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import weight_at_length
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single
from vitreus.core.wording import counted, with_interval
from vitreus.inference.regression import Line, least_squares, standard_errors, with_intercept
from vitreus.survey.condition import figures
from vitreus.survey.fish_doubts import note_other_species
from vitreus.survey.standards import CLASSES, WALLEYE_WEIGHT, PsdLengths, StandardWeight, class_lengths
from vitreus.tables.faults import rows_named


def form(standard: StandardWeight) -> Form:
    used = standard or WALLEYE_WEIGHT
    return Form(
        ["category"],
        ("b", "Slope of log weight on log length"),
        {
            "weight": Chart("Weight against length, with the fit and the standard.", "Length (mm)", "Weight (g)"),
            "relative_weight": Chart(
                "Each fish's relative weight, and each size class's mean with its 95% interval.",
                "Length (mm)",
                "Relative weight",
            ),
        },
        (
            "log₁₀ weight was fitted to log₁₀ length by least squares. Relative weight is 100 × weight over the "
            f"standard weight, whose log₁₀ is {used['log10_a']:g} + {used['b']:g} × log₁₀ length, for fish of "
            f"{used['min_length']:g} mm and up. An outlier has a studentised residual beyond the 5% Bonferroni "
            "bound; outliers are kept in every estimate.",
        ),
        {
            "log10_a": "The intercept of log₁₀ weight (g) on log₁₀ length (mm).",
            "b": "The slope. Above 3, fish grow plumper as they lengthen.",
            "relative_weight": "Mean relative weight, for all fish and for each size class up to the next.",
            "outliers": "Fish whose weight is far from the fit, by their row in the file.",
            "fit": "The SD of log₁₀ weight about the line, and the correlation of its intercept and slope.",
        },
    )


def estimate(standard: StandardWeight, psd_lengths: PsdLengths, fish: pd.DataFrame, notes: Notes) -> Piece:
    if standard is None or psd_lengths is None:
        note_other_species(fish, "standard_weight" if standard is None else "psd_lengths", notes)
    fish = fish.sort_values(["length", "weight"])
    lengths, weights = fish["length"].to_numpy(), fish["weight"].to_numpy()
    if len(fish) < 3 or np.ptp(lengths) == 0:
        raise AnalysisError(
            "Weight cannot be fitted to length without three fish of more than one length. Add fish, or pool groups."
        )
    design = with_intercept(np.log10(lengths))
    line = least_squares(design, np.log10(weights))
    records = [single(name, line.coefficient(index)) for index, name in enumerate(("log10_a", "b"))]
    if not 2 < line.coefficients[1] < 4:
        notes.warn(
            "slope_implausible",
            f"The slope is {line.coefficients[1]:.2f}, where fish are near 3. The lengths may span too little, or "
            "be in mixed units: look at the figure.",
        )
    odd = _outliers(design, line)
    if odd.any():
        _note_outliers(fish.index[odd], design[~odd], weights[~odd], line, notes)
    expected = weight_at_length(lengths, *line.coefficients)
    outliers = [
        {"row": fish.index[int(i)], "length": lengths[i], "weight": weights[i], "expected_weight": expected[i]}
        for i in np.flatnonzero(odd)
    ]

    used = standard or WALLEYE_WEIGHT
    standards = weight_at_length(lengths, used["log10_a"], used["b"])
    rated = lengths >= used["min_length"]
    relative = (100 * weights / standards)[rated]
    means, spans = _relative_weights(lengths[rated], relative, class_lengths(psd_lengths))
    text = f"From {len(fish):,} fish, weight rises as length to the power {with_interval(records[1], '{:.2f}'.format)}."
    panels = {"weight": partial(figures.weight, lengths, weights, odd, expected, np.where(rated, standards, np.nan))}
    _note_relative_weights(relative, int((~rated).sum()), used["min_length"], notes)
    if rated.any():
        text += f" Mean relative weight is {with_interval(means[0], '{:.0f}'.format)}, where the standard is 100."
        panels["relative_weight"] = partial(figures.relative_weight, lengths[rated], relative, means[1:], spans[1:])
    correlation = line.unscaled[0, 1] / np.sqrt(line.unscaled[0, 0] * line.unscaled[1, 1])
    fit = {"n": len(fish), "residual_sd": np.sqrt(line.variance), "correlation": correlation}
    return Piece(records + means, text, panels, {"outliers": outliers, "fit": [fit]})


def _outliers(design: Floats, line: Line) -> NDArray[np.bool_]:
    if line.df < 3 or line.variance < 1e-12:
        return np.zeros(len(design), bool)
    own = line.residuals**2 / np.maximum(1 - standard_errors(design, line.unscaled) ** 2, 1e-12)
    bound = stdtrit(line.df - 1, 1 - 0.025 / len(design))
    odd: NDArray[np.bool_] = own > bound**2 * (line.rss - own) / (line.df - 1)
    return odd


def _note_outliers(rows: pd.Index, design: Floats, weights: Floats, line: Line, notes: Notes) -> None:
    without = least_squares(design, np.log10(weights))
    sways = abs(without.coefficients[1] - line.coefficients[1]) > without.coefficient(1)["se"]
    (notes.warn if sways else notes.inform)(
        "outliers",
        f"{counted(len(rows), 'fish is', 'fish are')} far from the usual weight for the length ({rows_named(rows)}), "
        f"and kept. Without them the slope would be {without.coefficients[1]:.3f}, not {line.coefficients[1]:.3f}. "
        "Check them against the field sheets.",
    )


def _relative_weights(lengths: Floats, relative: Floats, classes: Sequence[float]) -> tuple[list[Row], list[Floats]]:
    """The mean of all fish and of each class that has any, and the lengths of each one's fish."""
    which = np.searchsorted(classes, lengths, side="right")
    members = {"all": which >= 0} | {name: which == index for index, name in enumerate(("substock", *CLASSES))}
    records, spans = [], []
    for name, chosen in members.items():
        if len(values := relative[chosen]):
            se = values.std(ddof=1) / np.sqrt(len(values)) if len(values) > 1 else np.nan
            records.append(single("relative_weight", plus_minus(values.mean(), se, len(values) - 1), category=name))
            spans.append(lengths[chosen])
    return records or [single("relative_weight", category="all")], spans


def _note_relative_weights(relative: Floats, short: int, least: float, notes: Notes) -> None:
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
