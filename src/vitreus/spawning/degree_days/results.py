"""The degree days of one record."""

from __future__ import annotations

from functools import partial

import pandas as pd

from vitreus.core.groups import Piece
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import single
from vitreus.spawning.dates import date_of
from vitreus.spawning.degree_days import figures, findings, model
from vitreus.spawning.degree_days.inputs import checked_years
from vitreus.spawning.temperatures.years import note_filled


def of_record(base: float, max_gap: int, frame: pd.DataFrame, notes: Notes) -> Piece:
    years = checked_years(max_gap, frame)
    note_filled(years.values(), notes)
    sums = {year: model.degree_days(own.days, own.temperatures, base) for year, own in years.items()}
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
    return Piece(
        records, findings.finding(sums, base), {"degree_days": partial(figures.curves, sums)}, {"summary": summary}
    )
