"""The words of a sensitivity analysis: findings, method and captions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.wording import percent

OBSERVED_UPPER = 0.0009
FORM = Form(
    ["input", "age0_upper"],
    ("lambda", "λ"),
    {
        "ranked": Chart(
            f"Each input's rank correlation with λ, with its 95% interval, at the age0_upper nearest the "
            f"{OBSERVED_UPPER} seen in walleye.",
            "Spearman's ρ with λ",
            "",
        ),
        "sweep": Chart(
            "The leading inputs' rank correlations, as the range of age-0 survival widens.",
            "Highest age-0 survival",
            "Spearman's ρ with λ",
        ),
    },
    (
        "Life histories were drawn, and λ found for each by Euler and Lotka's equation (Kill 2013, A population model "
        "for walleye in Nebraska irrigation reservoirs; MS thesis, University of Nebraska, chapter 1). The thesis does "
        "not print where its lines of linf, t0 and weight pass, so the defaults for those are ours. A variance share "
        "is the adjusted R² of λ on a smooth curve in one input. Inputs are correlated, so each carries some of the "
        "others' effect, and the shares need not sum to 1. Intervals are Monte Carlo error.",
    ),
    {
        "rank_correlation": "Spearman's ρ of λ with each input.",
        "variance_share": "The share of λ's variance that knowing this input would remove.",
        "lambda": "The mean of λ over the life histories, with its SD and the range that holds 95% of them.",
    },
    compares=False,
)


def finding(ranked: Sequence[Row], found: Mapping[str, Sequence[Row]], uppers: Sequence[float]) -> str:
    first, usual = ranked[0], ranked[0]["age0_upper"]
    share = next(
        row["estimate"]
        for row in found["variance_share"]
        if (row["input"], row["age0_upper"]) == (first["input"], usual)
    )
    text = f"With age-0 survival up to {usual:g}, λ follows {first['input']} most closely (ρ = {first['estimate']:.2f})"
    text += "".join(f", and then {row['input']} ({row['estimate']:.2f})" for row in ranked[1:2])
    text += f". Knowing the first would remove {percent(share)} of the variance of λ."
    rho = {(row["input"], row["age0_upper"]): abs(row["estimate"]) for row in found["rank_correlation"]}
    ahead = [upper for upper in uppers if rho.get(("age0_survival", upper), 0) > rho.get(("survival", upper), 1)]
    if ahead and ahead[0] != uppers[0]:
        text += (
            f" Age-0 survival overtakes adult survival once its range reaches {np.format_float_positional(ahead[0])}."
        )
    return text
