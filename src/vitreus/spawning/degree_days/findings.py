"""The words of a degree-day result: findings, method and captions."""

from __future__ import annotations

from collections.abc import Mapping

from vitreus.biology.arrays import Floats
from vitreus.core.groups import Chart, Form
from vitreus.spawning.dates import day_and_month


def form(base: float) -> Form:
    return Form(
        ["date"],
        ("degree_days", "Degree days"),
        {
            "degree_days": Chart(
                "Degree days through each year. Any before the last six are grey.",
                "Day of the year",
                f"Degree days above {base:g} °C",
            )
        },
        (
            f"Each day's mean temperature above {base:g} °C, or 0, was summed from 1 January. The mean is that of the "
            f"high and the low, where there are both. Gaps were filled by interpolating those daily amounts within the "
            f"year.",
        ),
        {
            "degree_days": "The sum up to and including each date.",
            "summary": "Each year's last date, and its sum then.",
        },
        compares=False,
    )


def finding(sums: Mapping[int, Floats]) -> str:
    latest = sums[year := max(sums)]
    text = f"By {day_and_month(year, len(latest))} {year} there had been {latest[-1]:,.0f} degree days."
    if len(others := [own[len(latest) - 1] for own in sums.values() if len(own) >= len(latest)][:-1]) > 1:
        text += f" On that day the other years had from {min(others):,.0f} to {max(others):,.0f}."
    return text
