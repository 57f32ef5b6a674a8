"""The condition of one group of fish, as estimates and tables."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.biology.growth import weight_at_length
from vitreus.biology.species import CATEGORIES
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, plus_minus, single
from vitreus.survey.condition import checks, figures, findings, model
from vitreus.survey.species_standards import Choice


def estimate(choice: Choice, unit_stated: bool, fish: pd.DataFrame, notes: Notes) -> Piece:
    fish = fish.sort_values(["length", "weight"])
    lengths, weights = fish["length"].to_numpy(), fish["weight"].to_numpy()
    if len(fish) < 3 or np.ptp(lengths) == 0:
        raise AnalysisError(
            "Weight cannot be fitted to length without three fish of more than one length. Add fish, or pool groups."
        )
    line = model.fit_weight_length(lengths, weights)
    records = [single(name, line.coefficient(index)) for index, name in enumerate(("log10_a", "b"))]
    checks.check_slope(line, notes)
    outlying = model.find_outliers(lengths, line)
    if outlying.any():
        without = model.fit_weight_length(lengths[~outlying], weights[~outlying])
        checks.warn_of_outliers(fish.index[outlying], line, without, notes)
    expected = weight_at_length(lengths, *line.coefficients)
    outliers = [
        {"row": fish.index[int(i)], "length": lengths[i], "weight": weights[i], "expected_weight": expected[i]}
        for i in np.flatnonzero(outlying)
    ]

    used = choice.for_fish(fish, notes)
    standards = model.standard_weights(lengths, used.weight) if used.weight else np.full(len(fish), np.nan)
    rated = lengths >= used.weight.get("min_length", np.inf)
    relative = model.relative_weights(weights, standards)[rated]
    means, spans = _class_means(lengths[rated], relative, used.lengths)
    if used.weight:
        checks.check_short_fish(int((~rated).sum()), len(fish), used.weight["min_length"], notes)
    checks.check_units(lengths, weights, relative, unit_stated, notes)

    text = findings.finding(len(fish), records[1], means[0] if rated.any() else None, used)
    panels = {
        "weight": partial(figures.weight, lengths, weights, outlying, expected, np.where(rated, standards, np.nan))
    }
    if rated.any():
        panels["relative_weight"] = partial(figures.relative_weight, lengths[rated], relative, means[1:], spans[1:])
    correlation = line.unscaled[0, 1] / np.sqrt(line.unscaled[0, 0] * line.unscaled[1, 1])
    fit = {"n": len(fish), "residual_sd": np.sqrt(line.variance), "correlation": correlation}
    return Piece(
        records + means, text, panels, {"outliers": outliers, "fit": [fit], "standards": [used.row(weight=True)]}
    )


def _class_means(lengths: Floats, relative: Floats, classes: Sequence[float]) -> tuple[list[Row], list[Floats]]:
    """The mean of all fish and of each class that has any, and the lengths of each one's fish."""
    which = np.searchsorted(classes, lengths, side="right")
    names = ("substock", *CATEGORIES) if classes else ()
    members = {"all": which >= 0} | {name: which == index for index, name in enumerate(names)}
    records, spans = [], []
    for name, chosen in members.items():
        if len(values := relative[chosen]):
            se = values.std(ddof=1) / np.sqrt(len(values)) if len(values) > 1 else np.nan
            records.append(single("relative_weight", plus_minus(values.mean(), se, len(values) - 1), category=name))
            spans.append(lengths[chosen])
    return records or [single("relative_weight", category="all")], spans
