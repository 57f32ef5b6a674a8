"""The words of `stock_recruit`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Chart, Form, first_of
from vitreus.core.results.presentation import SHARE, Label, Presentation, Topic, View
from vitreus.core.rounding import places, written
from vitreus.core.wording import listed
from vitreus.inference.multiplicity import LEVEL, holm
from vitreus.survey.stock_recruit.model.curves import Curve

NAMES = {"ricker": "Ricker", "beverton_holt": "Beverton-Holt"}
BOUNDARIES = {
    "no_compensation": (
        "recruits per spawner do not fall as the stock grows, so density dependence is at or past its boundary of 0"
    ),
    "no_stock_effect": (
        "recruits do not rise with the stock, so the best curve is a level line and its parameters are blank"
    ),
}
_ASSESSED = (
    "Each curve was refitted to every draw of the assessment, with its own scatter added, and the intervals of ln a "
    "and b were widened to hold 95% of those refits."
)
LABELS = {
    "log_a": Label("Productivity, ln a"),
    "b": Label("Density dependence, b"),
    "sigma": Label("Scatter, σ"),
    "model": Label("Curve"),
    "models": Label("Curves compared"),
    "n": Label("Year classes"),
    "rss": Label("Residual sum of squares"),
    "weight": Label("Weight of evidence", SHARE),
    "series": Label("Year classes"),
    "stock": Label("Spawning stock"),
    "recruits": Label("Recruits"),
} | {f"model={name}": Label(words) for name, words in NAMES.items()}


def form(covariates: Sequence[Named], *, assessed: bool = False, several: bool = False) -> Form:
    names = [each.name for each in covariates]
    labels = LABELS | {name: Label(f"Effect of {name.replace('_', ' ')}") for name in names if name not in LABELS}
    labels |= {f"series.{name}": Label(name) for name in names}
    topics = [
        Topic("Stock and recruitment", tables=[View(["log_a", "b", *names, "sigma"])]),
        Topic("Curves compared", tables=[View("models")] * several, diagnostic=True),
    ]
    average = ", at the covariates' averages" if covariates else ""
    return Form(
        ["model"],
        ("log_a", "Log recruits per spawner at low stock"),
        {
            "stock_recruit": Chart(
                f"Recruits against stock, with each curve's median and its 95% band{average}.",
                "Spawning stock",
                "Recruits",
                2.8,
            )
        },
        (
            "ln(R/S) was fitted by least squares as ln a − b·S (Ricker) or ln a − ln(1 + b·S) (Beverton-Holt), plus "
            "any covariates. Intervals are from t for the first, and from the profile of the sum of squares for the "
            "second. The curves give median recruitment; the mean is exp(σ²/2) times that. Error in the stock, and "
            "a short series, both make density dependence look stronger than it is.",
            *[_ASSESSED] * assessed,
        ),
        {
            "log_a": "Productivity is the log of recruits per spawner at a low stock, with any covariates at zero.",
            "b": "Density dependence is per unit of stock.",
            "sigma": "Scatter is the SD of the logarithm of recruits about the curve.",
            "models": "Each curve's residual sum of squares and AIC, the best first.",
            "series": "The year classes that were fitted.",
        }
        | {
            each.name: "An effect is the change in the logarithm of recruits for each unit of a covariate."
            for each in covariates
        },
        presentation=Presentation(labels, topics),
        choose=partial(first_of, "model"),
        subject="Productivity (the log of recruits per spawner at a low stock)",
    )


def finding(best: str, fits: dict[str, Curve], names: Sequence[str], n: int, p: Floats) -> str:
    """`p` is that of each covariate in the best curve."""
    fit = fits[best]
    log_a, b, *effects = fit.values
    if fit.boundary:
        text = f"Over {n} years, {BOUNDARIES[fit.boundary].split(', so')[0]}."
    else:
        point = "peaks" if best == "ricker" else "reaches half of its ceiling"
        text = f"Over {n} years, recruitment {point} at a spawning stock of about {_roughly(1 / b['estimate'])}."
        if not effects:
            text += f" At a low stock each unit of it gives {_roughly(np.exp(log_a['estimate']))} recruits."
    clear = [
        f"{'rises' if values['estimate'] > 0 else 'falls'} with {name.replace('_', ' ')}"
        for name, values, own in zip(names[2:], effects, holm(p), strict=True)
        if own < LEVEL
    ]
    if clear:
        text += f" Recruitment {listed(clear)}."
    curve = f"the {NAMES[best]} curve{f', which fits best of the {len(fits)},' * (len(fits) > 1)}"
    factor = np.exp(np.sqrt(fit.rss / fit.df))
    return f"{text} One year class in three misses {curve} by more than a factor of {factor:.1f}."


def _roughly(value: float) -> str:
    """Two significant figures, which is all that such a curve can bear."""
    return written(value, places(value) - 1)
