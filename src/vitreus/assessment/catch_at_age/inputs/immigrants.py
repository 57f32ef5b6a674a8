"""Fish that come from another stock."""

from __future__ import annotations

import numpy as np

from vitreus.assessment.catch_at_age.inputs.layouts import IMMIGRANTS
from vitreus.biology.arrays import Floats
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.joins import require_once
from vitreus.tables.reader import cross_checking

_PLUS_SURVIVAL = 0.5


def read_migrants(immigrants: Table, years: range, ages: range, notes: Notes) -> Floats:
    """The other stock's numbers (year, age), times the share of it that migrates.

    This is Fielder (2014), equation 10, but for the propensity at age, which `design.py` applies since a sensitivity
    case can change it. The share is a three-year trailing mean, divided by the reporting rate.
    """
    with cross_checking(notes, (immigrants, IMMIGRANTS)) as [table]:
        require_once(table, "year", "age")
        frame = table.frame.assign(reporting_rate=table.frame["reporting_rate"].fillna(1.0))
        for column in ("share", "reporting_rate"):
            varies = frame.groupby("year")[column].transform("nunique") > 1
            table.fault(
                frame.index[varies], column, "it differs within a year. Give the year's value in each of its rows."
            )
    if lacking := sorted(set(years) - set(frame["year"])):
        raise InputError(f"{table.name} has no rows for {listed(lacking)}. Add them, with a share of 0 if none came.")
    by_year = frame.groupby("year")[["share", "reporting_rate"]].first()
    every = by_year.reindex(range(int(by_year.index.min()), years.stop))
    share = (every["share"].rolling(3, min_periods=1).mean() / every["reporting_rate"]).loc[list(years)].to_numpy(float)

    rows = frame[frame["year"].isin(years) & (frame["age"] >= ages[0])]
    numbers = np.zeros((len(years), len(ages)))
    cells = (rows["year"].to_numpy(int) - years[0], rows["age"].clip(upper=ages[-1]).to_numpy(int) - ages[0])
    np.add.at(numbers, cells, rows["abundance"].to_numpy())
    if len(rows) and (oldest := int(rows["age"].max()) - ages[0]) < len(ages) - 1:
        left = _PLUS_SURVIVAL ** np.arange(len(ages) - oldest)
        numbers[:, oldest:] = numbers[:, [oldest]] * -np.diff(left, append=0)
        notes.inform(
            "plus_group_spread",
            f"{table.name}: age {ages[oldest]} was taken as a plus group, and spread out at 50% survival.",
        )
    migrants: Floats = numbers * share[:, None]
    return migrants
