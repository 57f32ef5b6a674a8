"""The words of a sensitivity analysis: findings, method and captions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.wording import percent

FORM = Form(
    ["input", "age0_lower", "age0_upper"],
    ("lambda", "λ"),
    {
        "ranked": Chart(
            "Each input's rank correlation with λ, with its 95% interval, for the range of age-0 survival in the "
            "finding.",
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


def finding(ranked: Sequence[Row], shares: Sequence[Row], swept: Sequence[Row]) -> str:
    first, plain = ranked[0], np.format_float_positional
    share = next(row["estimate"] for row in shares if row["input"] == first["input"])
    text = (
        f"With age-0 survival from {plain(first['age0_lower'])} to {plain(first['age0_upper'])}, λ follows "
        f"{first['input']} most closely (ρ = {first['estimate']:.2f})"
    )
    text += "".join(f", and then {row['input']} ({row['estimate']:.2f})" for row in ranked[1:2])
    text += f". Knowing the first would remove {percent(share)} of the variance of λ."
    rho = {(row["input"], row["age0_upper"]): abs(row["estimate"]) for row in swept}
    uppers = sorted({upper for _, upper in rho})
    ahead = [upper for upper in uppers if rho.get(("age0_survival", upper), 0) > rho.get(("survival", upper), 1)]
    if ahead and ahead[0] != uppers[0]:
        text += (
            f" Age-0 survival overtakes adult survival once it ranges from {plain(swept[0]['age0_lower'])} to "
            f"{plain(ahead[0])}."
        )
    return text
