"""The words of `catch_curve`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vitreus.core.groups import Chart, Form, first_of
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.wording import percent, with_interval
from vitreus.survey.wording import the_others

NAMES = {
    "regression": "regression",
    "weighted": "weighted regression",
    "chapman_robson": "Chapman-Robson",
    "poisson": "Poisson",
}
LABELS = {
    "z": Label("Total mortality, Z", "per year", 2),
    "survival": Label("Yearly survival", SHARE),
    "method": Label("Method"),
    "catches": Label("Catch at age"),
    "catch": Label("Catch"),
    "used": Label("Used in the fit"),
} | {f"method={name}": Label(words) for name, words in NAMES.items()}
_RATES = View(["survival", "z"])


def _falling(rows: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """The slope of a catch that rises with age is no mortality."""
    rows = first_of("method", rows, by)
    return rows[rows["estimate"] > 1e-9]


FORM = Form(
    ["method"],
    ("z", "Total mortality, Z (per year)"),
    {
        "catch_curve": Chart(
            "Catch at age, on a log scale. Lines are fitted to the filled points: the steeper, the more fish die.",
            "Age (years)",
            "Catch",
            2.6,
            "xy",
        )
    },
    (
        "Z is the rate at which catch falls with age: by least squares of ln(catch) (regression), by the same with "
        "the first fit's ln(catch) as weights (weighted regression), from the mean age with a correction for bias "
        "(Chapman-Robson), or by a Poisson GLM. The last two add the error from uneven year classes that the scatter "
        "shows. From an age key, the error is never less than the key's own. All assume no trend in recruitment, and "
        "the same mortality and catchability at every age used.",
    ),
    {
        "z": "Z is the instantaneous rate of death from all causes.",
        "survival": "The share of fish that survive a year.",
        "catches": "The catch at each age, and whether it was used.",
    },
    presentation=Presentation(LABELS, [Topic("Total mortality", tables=[_RATES])], _RATES),
    choose=_falling,
    subject="Total mortality Z",
)


def finding(rates: Sequence[Row], survivals: Sequence[Row], first: int, last: int) -> str:
    found = [(z, s) for z, s in zip(rates, survivals, strict=True) if not np.isnan(s["estimate"])]
    if not found:
        return f"The catch from age {first} to {last} gives no estimate of mortality."
    (z, survival), *others = found
    return (
        f"From age {first} to {last}, {with_interval(survival, percent)} of fish survive each year, and the rest are "
        f"harvested or die. Total mortality Z is {with_interval(z, '{:.2f}'.format)} a year by the "
        f"{NAMES[z['method']]} method.{the_others([other for other, _ in others], 'method', decimals=2)}"
    )
