"""The words of a degree-day result: findings, method and captions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.groups import Chart, Form
from vitreus.core.results.presentation import Label, Presentation, Topic, View
from vitreus.core.shown_units import amount, shown_unit
from vitreus.core.wording import counted
from vitreus.spawning.dates import day_and_month

UNIT = "°C days"
OPTION_LABELS = {
    "options.base": Label("Base temperature", "°C"),
    "options.max_gap": Label("Longest gap filled, in days"),
}
LABELS = OPTION_LABELS | {
    "degree_days": Label("Degree days", UNIT, 0),
    "date": Label("Date"),
    "last_date": Label("Last date"),
    "days_filled": Label("Days filled in"),
}
_TOPICS = [Topic("Warmth so far"), Topic("Temperature record", tables=[View("summary")], diagnostic=True)]


def form(base: float) -> Form:
    above = amount(base, "°C")
    return Form(
        ["date"],
        ("degree_days", f"Degree days ({UNIT})"),
        {
            "degree_days": Chart(
                f"Degree days above {above} through each year. The latest is black, and any before the last six grey.",
                "",
                f"Degree days ({UNIT})",
                2.8,
                "xy",
            )
        },
        (
            f"The amount by which each day's mean temperature was above {above}, if it was, was summed from 1 January. "
            "The mean is that of the high and the low, where there are both. Gaps were filled by interpolating those "
            "daily amounts within the year.",
        ),
        {
            "degree_days": "The sum up to and including each date.",
            "summary": "Each year's last date, and its sum then.",
        },
        compares=False,
        presentation=Presentation(LABELS, _TOPICS),
        choose=_on_one_date,
        subject=f"Warmth above {above} by {{date}}",
    )


def _on_one_date(rows: pd.DataFrame, _: Sequence[str]) -> pd.DataFrame:
    """The latest of the dates that the most groups have."""
    counts = rows["date"].value_counts()
    date = pd.Timestamp(latest := counts.index[counts == counts.max()].max())
    return rows[rows["date"].eq(latest)].assign(date=f"{date.day} {date:%B %Y}")


def finding(sums: Mapping[int, Floats], base: float) -> str:
    latest, unit = sums[year := max(sums)], shown_unit(UNIT)
    text = (
        f"By {day_and_month(year, len(latest))} {year}, degree days above {amount(base, '°C')} had reached "
        f"{unit.of(latest[-1]):,.0f} {unit.name}."
    )
    others = [own[len(latest) - 1] for other, own in sums.items() if other != year and len(own) >= len(latest)]
    if len(others) > 1:
        text += (
            f" That is more than in {sum(own < latest[-1] for own in others) or 'none'} of the "
            f"{counted(len(others), 'earlier year')}, which had from {unit.of(min(others)):,.0f} to "
            f"{unit.of(max(others)):,.0f} by then."
        )
    return text
