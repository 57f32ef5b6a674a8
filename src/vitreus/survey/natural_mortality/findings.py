"""The words of `natural_mortality`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.wording import listed, percent


def form(formula_sd: float) -> Form:
    caption = "M by each formula. Thick lines show the error in growth alone; thin ones add the formula's own."
    return Form(
        ["method"],
        ("m", "Natural mortality, M (per year)"),
        {"formulas": Chart(caption, "Natural mortality, M (per year)", "", 1.6)},
        (
            "M is predicted from other stocks, with L∞ in centimetres: 4.118·K^0.73·L∞^−0.33 (then_growth), "
            "4.899·tmax^−0.916 (then_max_age), log₁₀M = −0.0066 − 0.279·log₁₀L∞ + 0.6543·log₁₀K + 0.4634·log₁₀T "
            "(pauly) and 1.5·K (jensen). `lower` and `upper` carry a growth fit's bootstrap draws, where there is one. "
            f"The prediction interval adds an assumed error of the formula itself, a log SD of {formula_sd:g}.",
        ),
        {
            "m": "Instantaneous natural mortality, per year.",
            "survival": "The share that would survive a year unfished.",
        },
        compares=False,  # That figure's intervals would leave out the formulas' own error.
    )


def finding(rates: Sequence[Row]) -> str:
    first = rates[0]
    text = (
        f"M is about {first['estimate']:.2f} by {first['method']}, or {percent(np.exp(-first['estimate']))} survival "
        f"with no fishing, and could be from {first['prediction_lower']:.2f} to {first['prediction_upper']:.2f}."
    )
    if others := listed(f"{row['estimate']:.2f} ({row['method']})" for row in rates[1:]):
        text += f" The other formulas give {others}."
    return text
