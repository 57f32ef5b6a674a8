"""What comes from outside the stock's own records: immigrants and tags."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from vitreus.assessment.inputs.layouts import IMMIGRANTS
from vitreus.biology.arrays import Floats
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.joins import require_once
from vitreus.tables.reader import cross_checking
from vitreus.tagging.brownie.inputs import as_matrix, read_returns

_PLUS_SURVIVAL = 0.5


class Returns(NamedTuple):
    """Tags, on the assessment's years. `open` marks the years in which returns were collected."""

    released: Floats
    returned: Floats
    open: Floats


def read_migrants(immigrants: Table, years: range, ages: range, notes: Notes) -> Floats:
    """The other stock's numbers (year, age), times the share of it that migrates."""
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


def read_tags(tags: Table, years: range, notes: Notes) -> Returns:
    [(_, frame)] = read_returns(None, None, tags, None, None, None, notes)
    own, released, returned = as_matrix(frame)
    shared = [year for year in own if year in years]
    if not released[[own.index(year) for year in shared]].any():
        raise InputError(
            f"The tags are from {own[0]} to {own[-1]}, outside the catch's {years[0]} to {years[-1]}. Check the years."
        )
    if len(shared) < len(own):
        notes.inform("tags_left_out", f"Tags released or returned outside {years[0]} to {years[-1]} were left out.")
    place = (np.array(years)[:, None] == np.array(own)).astype(float)
    return Returns(place @ released, place @ returned @ place.T, place.sum(axis=1))


def along(values: float | Mapping[str, float], keys: range, what: str, *, steps: bool = False) -> Floats:
    """An option's value for each year or age. With `steps`, a value holds until the next, and the first before that."""
    if not isinstance(values, Mapping):
        return np.full(len(keys), float(values))
    given = dict(sorted((int(key), value) for key, value in values.items()))
    if not steps and (lacking := [key for key in keys if key not in given]):
        raise InputError(f"{what} has no value for {listed(lacking)}. Give one for each.")
    return np.array(list(given.values()), float)[np.maximum(np.searchsorted(list(given), keys, side="right") - 1, 0)]
