"""The words of `age_key`: its method, captions and finding."""

from __future__ import annotations

from vitreus.core.groups import Chart, Form
from vitreus.core.results.estimates import Row
from vitreus.core.wording import percent, with_interval
from vitreus.survey.age_key.model import AgedSample


def form(bin_mm: float) -> Form:
    return Form(
        ["age"],
        ("mean_age", "Mean age (years)"),
        {
            "ages": Chart("The share of each age among all measured fish, with 95% intervals.", "Age (years)", "Share"),
            "key": Chart(
                "The key: a point's area is that age's share of its length bin.", "Length (mm)", "Age (years)"
            ),
        },
        (
            f"In each {bin_mm:g} mm bin, the ages of the aged fish were applied to all measured fish. Mean length at "
            "age weights each aged fish by the number of measured fish that it stands for. Standard errors allow "
            "for both the length sample and the ageing subsample, but not for errors in reading ages.",
        ),
        {
            "proportion": "Each age's share of all measured fish.",
            "mean_length": "Mean length at each age, in mm.",
            "mean_age": "The mean age of all measured fish, in years.",
            "numbers": "How many fish of each age were aged, and how many of all measured fish the key gives it.",
            "key": "Each age's share of the aged fish in each length bin, which is named by its lower end.",
            "covariance": "The covariance of the numbers at each pair of ages, which a catch curve takes over.",
        },
    )


def finding(sample: AgedSample, commonest: Row) -> str:
    return (
        f"The ages of {len(sample.lengths):,} fish, applied to {sample.measured.sum():,.0f}, run from "
        f"{sample.ages[0]} to {sample.ages[-1]}. "
        f"The commonest is {commonest['age']}, at {with_interval(commonest, percent)}."
    )
