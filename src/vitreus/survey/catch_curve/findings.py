"""The words of `catch_curve`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.wording import listed, percent, with_interval

FORM = Form(
    ["method"],
    ("z", "Total mortality, Z (per year)"),
    {"catch_curve": Chart("Catch at age. The lines are fitted to the filled points.", "Age (years)", "Catch")},
    (
        "Z is the rate at which catch falls with age: by least squares of ln(catch) (regression), by the same with "
        "the first fit's ln(catch) as weights (weighted), from the mean age with Chapman and Robson's correction for "
        "bias, or by a Poisson GLM. The last two add the error from uneven year classes that the scatter shows. "
        "From an age key, the error is never less than the key's own. All assume no trend in recruitment, and the "
        "same mortality and catchability at every age used.",
    ),
    {
        "z": "Total instantaneous mortality, per year.",
        "survival": "The share that survive a year.",
        "catches": "The catch at each age, and whether it was used.",
    },
)


def finding(rates: Sequence[Row], survivals: Sequence[Row], first: int, last: int) -> str:
    found = [(z, s) for z, s in zip(rates, survivals, strict=True) if not np.isnan(s["estimate"])]
    if not found:
        return f"The catch from age {first} to {last} gives no estimate of mortality."
    (z, survival), *others = found
    text = (
        f"From age {first} to {last}, {with_interval(survival, percent)} of fish survive each year: "
        f"Z is {with_interval(z, '{:.2f}'.format)}"
    )
    rest = listed(f"{other['estimate']:.2f} by {other['method']}" for other, _ in others)
    return f"{text} by {z['method']}, and {rest}." if others else f"{text}."
