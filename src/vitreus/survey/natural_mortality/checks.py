"""The warnings that go with a predicted natural mortality."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.wording import listed
from vitreus.survey.natural_mortality.findings import NAMES

_SMALL_MM = 130


def check_predictions(rates: Sequence[Row], traits: Mapping[str, Any], notes: Notes) -> None:
    if lacking := [NAMES[row["method"]] for row in rates if np.isnan(row["estimate"])]:
        notes.warn("values_lacking", f"A value that {listed(lacking)} needs is blank, so it gives no M.")
    if traits.get("linf", np.inf) < _SMALL_MM:
        notes.warn(
            "units_suspect",
            f'linf = {traits["linf"]:g} looks like inches or centimetres. Give it in mm, or with its unit, as "26 in".',
        )
    notes.warn(
        "empirical_formula",
        "Natural mortality is predicted from other stocks, not measured, and can be out by a factor of two or more "
        "either way. Go by its prediction interval, which alone allows for that.",
    )
