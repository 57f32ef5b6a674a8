"""The degree days of one record."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from vitreus.core.errors import InputError
from vitreus.core.groups import Chart, Form, Piece
from vitreus.core.notes import Notes
from vitreus.core.plotting import style
from vitreus.core.results.estimates import single
from vitreus.core.wording import listed
from vitreus.spawning.degree_days.years import Weather, date_of, note_filled, spoken, years_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURED_YEARS = 6
_GREY: dict[str, Any] = {"color": "#D0D0D0", "linewidth": 0.6, "zorder": 0}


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


def checked_years(base: float, max_gap: int, frame: pd.DataFrame) -> dict[int, Weather]:
    years = years_of(frame, base, max_gap)
    if gaps := [each.long_gap for each in years.values() if each.long_gap]:
        raise InputError(
            f"There are no temperatures from {listed(gaps, 4)}, and degree days are summed from 1 January. Add them; "
            f"leave that year out, as with where = {{ year = {{ min = {max(years)} }} }}; or raise `max_gap` from "
            f"{max_gap}."
        )
    if not years:
        raise InputError("There are no temperatures. Add them.")
    return years


def estimate(base: float, max_gap: int, frame: pd.DataFrame, notes: Notes) -> Piece:
    years = checked_years(base, max_gap, frame)
    note_filled(years.values(), notes)
    sums = {year: np.cumsum(own.warmth) for year, own in years.items()}
    records = [
        single("degree_days", {"estimate": total}, date=date_of(year, day).isoformat())
        for year, own in sums.items()
        for day, total in enumerate(own, 1)
    ]
    summary = [
        {
            "year": year,
            "last_date": date_of(year, len(own)).isoformat(),
            "degree_days": own[-1],
            "days_filled": years[year].filled,
        }
        for year, own in sums.items()
    ]
    latest = sums[year := max(sums)]
    text = f"By {spoken(year, len(latest))} {year} there had been {latest[-1]:,.0f} degree days."
    if len(others := [own[len(latest) - 1] for own in sums.values() if len(own) >= len(latest)][:-1]) > 1:
        text += f" On that day the other years had from {min(others):,.0f} to {max(others):,.0f}."
    return Piece(records, text, {"degree_days": partial(_curves, sums)}, {"summary": summary})


def _curves(sums: Mapping[int, np.ndarray], axes: Axes) -> None:
    for index, (year, own) in enumerate(reversed(list(sums.items()))):
        named: dict[str, Any] = {"label": str(year), "markevery": 0.12, "markersize": 4} | style.series_style(index)
        axes.plot(
            np.arange(1, len(own) + 1),
            own,
            **(named if index < _COLOURED_YEARS else _GREY),
        )
