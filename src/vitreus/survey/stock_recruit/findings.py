"""The words of `stock_recruit`: its method, captions and finding."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import Named
from vitreus.core.groups import Chart, Form
from vitreus.core.results.display import number
from vitreus.core.wording import listed
from vitreus.inference.multiplicity import LEVEL, holm
from vitreus.survey.stock_recruit.model.curves import Curve

NAMES = {"ricker": "Ricker", "beverton_holt": "Beverton-Holt"}
BOUNDARIES = {
    "no_compensation": "recruits per spawner do not fall as the stock grows, so b is at or past its boundary of 0",
    "no_stock_effect": (
        "recruits do not rise with the stock, so the best curve is a level line and log_a and b are blank"
    ),
}
_ASSESSED = (
    "Each curve was refitted to every draw of the assessment, with its own scatter added, and the intervals of log_a "
    "and b were widened to hold 95% of those refits."
)


def form(covariates: Sequence[Named], *, assessed: bool = False) -> Form:
    average = ", at the covariates' averages" if covariates else ""
    return Form(
        ["model"],
        ("log_a", "Log recruits per spawner at low stock"),
        {
            "stock_recruit": Chart(
                f"Recruits against stock, with each curve's median and its 95% band{average}.", "Stock", "Recruits"
            )
        },
        (
            "ln(R/S) was fitted by least squares as log_a − b·S (Ricker) or log_a − ln(1 + b·S) (Beverton-Holt), plus "
            "any covariates. Intervals are from t for the first, and from the profile of the sum of squares for the "
            "second. The curves give median recruitment; the mean is exp(sigma²/2) times that. Error in the stock, and "
            "a short series, both make density dependence look stronger than it is.",
            *[_ASSESSED] * assessed,
        ),
        {
            "log_a": "The logarithm of recruits per spawner at a low stock, with any covariates at zero.",
            "b": "Density dependence, per unit of stock.",
            "sigma": "The SD of the logarithm of recruits about the curve.",
            "models": "Each curve's residual sum of squares and AIC, the best first.",
            "series": "The year classes that were fitted.",
        }
        | {
            each.name: "The change in the logarithm of recruits for each unit of this covariate." for each in covariates
        },
    )


def finding(best: str, fits: dict[str, Curve], names: Sequence[str], n: int, p: Floats) -> str:
    """`p` is that of each covariate in the best curve."""
    fit = fits[best]
    log_a, b, *effects = fit.values
    text = f"Of the {len(fits)} curves, the {NAMES[best]} fits best. " if len(fits) > 1 else ""
    if fit.boundary:
        text += f"Over {n} years, {BOUNDARIES[fit.boundary].split(', so')[0]}."
    else:
        point = "peaks" if best == "ricker" else "reaches half of its ceiling"
        text += f"Over {n} years, recruitment {point} at a stock of about {number(1 / b['estimate'])}."
        if not effects:
            text += f" At a low stock each spawner gives {number(np.exp(log_a['estimate']))} recruits."
    clear = [
        f"{'rises' if values['estimate'] > 0 else 'falls'} with {name}"
        for name, values, own in zip(names[2:], effects, holm(p), strict=True)
        if own < LEVEL
    ]
    if clear:
        text += f" Recruitment {listed(clear)}."
    return f"{text} One year in three is out by more than a factor of {np.exp(np.sqrt(fit.rss / fit.df)):.1f}."
