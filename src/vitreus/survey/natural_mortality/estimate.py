"""The natural mortality of one stock."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from vitreus.biology import life_history
from vitreus.core.errors import AnalysisError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Z95, open_spread, single, survival_of
from vitreus.core.wording import listed, percent
from vitreus.survey.natural_mortality.figures import formulas

FORMULAS: dict[str, tuple[Callable[..., Any], tuple[str, ...]]] = {
    "then_growth": (life_history.then_growth, ("linf", "k")),
    "then_max_age": (life_history.then_max_age, ("max_age",)),
    "pauly": (life_history.pauly, ("linf", "k", "temperature")),
    "jensen": (life_history.jensen, ("k",)),
}
_SMALL_MM = 130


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


def estimate(
    methods: Sequence[str], formula_sd: float, traits: Mapping[Any, Any], refits: Mapping[str, Any], notes: Notes
) -> Piece:
    rates, survivals, draws = [], [], []
    for method in methods:
        formula, needs = FORMULAS[method]
        m = formula(*(traits[name] for name in needs))
        replicates = formula(*(refits.get(name, traits[name]) for name in needs))
        values = {"estimate": m} | open_spread(np.atleast_1d(replicates))
        # The two errors are added as variances of the logarithm, on each side apart.
        with np.errstate(divide="ignore"):
            own = np.nan_to_num(np.log(np.array([values["lower"], values["upper"]]) / m))
        low, high = m * np.exp(np.array([-1, 1]) * np.hypot(own.clip(-700, 700), Z95 * formula_sd))
        rates.append(single("m", values | {"prediction_lower": low, "prediction_upper": high}, method=method))
        ends = {"prediction_lower": np.exp(-high), "prediction_upper": np.exp(-low)}
        survivals.append(single("survival", survival_of(values) | ends, method=method))
        if refits:
            draws.append(({"method": method}, {"m": np.broadcast_to(replicates, len(next(iter(refits.values()))))}))

    found = [row for row in rates if not np.isnan(row["estimate"])]
    if not found:
        raise AnalysisError(
            "There is no K, L∞ or maximum age to predict M from. Fit growth to older fish, or give max_age."
        )
    if lacking := [row["method"] for row in rates if np.isnan(row["estimate"])]:
        notes.warn("values_lacking", f"A value that {listed(lacking)} needs is blank, so it gives no M.")
    if traits.get("linf", np.inf) < _SMALL_MM:
        notes.warn("units_suspect", f"linf = {traits['linf']:g} looks like inches or centimetres. Give it in mm.")
    notes.warn(
        "empirical_formula",
        "M is predicted from other stocks, not measured, and can be out by a factor of two or more. Go by the "
        "prediction interval, which allows for that; `lower` and `upper` do not.",
    )
    first = found[0]
    text = (
        f"M is about {first['estimate']:.2f} by {first['method']}, or {percent(np.exp(-first['estimate']))} survival "
        f"with no fishing, and could be from {first['prediction_lower']:.2f} to {first['prediction_upper']:.2f}."
    )
    if others := listed(f"{row['estimate']:.2f} ({row['method']})" for row in found[1:]):
        text += f" The other formulas give {others}."
    return Piece(rates + survivals, text, {"formulas": partial(formulas, found)}, draws=draws)
