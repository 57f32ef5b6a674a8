"""The words of `natural_mortality`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from vitreus.core.groups import Chart, Form, first_of
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import percent
from vitreus.survey.wording import the_others

NAMES = {
    "then_growth": "Then's growth formula",
    "then_max_age": "Then's longevity formula",
    "pauly": "Pauly's formula",
    "jensen": "Jensen's formula",
}
LABELS = {
    "m": Label("Natural mortality, M", "per year", 2),
    "survival": Label("Yearly survival if unfished", SHARE),
    "method": Label("Predicted by"),
    "prediction_lower": Label("Lower 95% prediction"),
    "prediction_upper": Label("Upper 95% prediction"),
    "options.linf": Label("L∞", "mm"),
    "options.k": Label("K"),
    "options.max_age": Label("Greatest age"),
    "options.temperature": Label("Mean water temperature", "°C"),
    "options.formula_sd": Label("Formulas' own error, as a log SD"),
} | {f"method={name}": Label(words) for name, words in NAMES.items()}
_RATES = View(
    ["m", "survival"],
    "Natural mortality by each formula. In brackets are 95% prediction intervals, which allow for the formula's error.",
    ends=["prediction_lower", "prediction_upper"],
)


def form(formula_sd: float) -> Form:
    caption = (
        "Natural mortality by each formula. Thin lines are 95% prediction intervals; any thick ones show the error in "
        "growth alone."
    )
    return Form(
        ["method"],
        ("m", "Natural mortality, M (per year)"),
        {"formulas": Chart(caption, "Natural mortality, M (per year)", "", 1.2, "x")},
        (
            "M is predicted from other stocks, with L∞ in centimetres: 4.118·K^0.73·L∞^−0.33 (Then's growth formula), "
            "4.899·tmax^−0.916 (Then's longevity formula), log₁₀M = −0.0066 − 0.279·log₁₀L∞ + 0.6543·log₁₀K + "
            "0.4634·log₁₀T with T in °C (Pauly's) and 1.5·K (Jensen's). The workbook's plain 95% limits carry a growth "
            "fit's bootstrap draws, where there is one. The prediction interval adds an assumed error of the formula "
            f"itself, a log SD of {formula_sd:g}.",
        ),
        {
            "m": "Instantaneous natural mortality, per year.",
            "survival": "The share that would survive a year unfished.",
        },
        # A figure or a test of the groups would go by intervals that leave out the formulas' own error.
        compares=False,
        tested=False,
        presentation=Presentation(LABELS, [Topic("Natural mortality", tables=[_RATES])], _RATES),
        choose=partial(first_of, "method"),
        subject="Predicted natural mortality M",
    )


def finding(rates: Sequence[Row]) -> str:
    first, *others = rates
    dying, least, most = (
        percent(1 - np.exp(-first[end])) for end in ("estimate", "prediction_lower", "prediction_upper")
    )
    text = (
        f"With no fishing, about {dying} of fish would die each year (M = {first['estimate']:.2f}) by "
        f"{NAMES[first['method']]}{f', and it could be from {least} to {most}' * (least != most)}."
    )
    return text + the_others(others, "formula", "for M", decimals=2)
