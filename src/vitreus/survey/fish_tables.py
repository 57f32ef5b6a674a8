"""Reading a table of one row a fish, and estimating each of its groups."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan
from vitreus.core.declarations.layout import Layout, Named
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.groups import Form, Piece, for_each_group
from vitreus.core.notes import Notes
from vitreus.survey.fish_checks import check_fish, warn_of_tallies
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.reader import Loaded, cross_checking

Estimator = Callable[[pd.DataFrame, Notes], Piece]


def read_fish(
    fish: Table,
    layouts: Layout | Sequence[Layout],
    by: By,
    notes: Notes,
    *columns: Named,
    check: Callable[[Loaded], None] = lambda _: None,
) -> Loaded:
    """The table with its `by` columns, and a row for each fish where rows were tallies. `check` adds faults."""
    with cross_checking(notes, (fish, with_named(layouts, *named("by", by), *columns))) as [table]:
        check(table)
    if "count" not in table.frame:
        return table
    if "count" not in table.headers:
        warn_of_tallies(table, [name for name in table.headers if name != "tag"], notes)
        return table
    # Where most rows are single fish a blank is one too, and in a tally it is none.
    counts = table.frame["count"].fillna(float(not table.frame["count"].median() > 1)).to_numpy(int)
    if (counts == 1).all():
        return table
    header = f"{table.name}: the column '{table.headers['count']}'"
    all_different = len(np.unique(counts)) == len(counts)
    if len(counts) > 5 and all_different and np.ptp(counts) < 2 * len(counts):
        notes.warn("count_ignored", f"{header} looks like a running number, so each row was taken as one fish.")
        return table
    limits.within(f"fish in {table.name}", int(counts.sum()), limits.ROWS, "Check its counts, or split it.")
    notes.warn(
        "rows_are_tallies",
        f"{header} was taken as the number of fish in each row, {counts.sum():,} in all. "
        "If it is something else, rename it.",
    )
    return table.with_rows(table.frame.iloc[np.arange(len(counts)).repeat(counts)])


def plan_for(table: Loaded, by: By, estimate: Estimator, form: Form, notes: Notes, *, once: bool = True) -> Plan:
    """Estimate each group, after the checks that all tables of fish need. With `once`, a fish should have one row."""

    headers, units = table.headers, table.reading.units  # Not the table itself, which every worker would be sent.

    def checked(fish: pd.DataFrame, own: Notes) -> Piece:
        check_fish(fish, headers, units, own, once=once)
        return estimate(fish, own)

    groups = split(table.frame, by)
    return Plan(partial(for_each_group, groups, checked, form, notes), notes, groups.outline())


def require_whole_ages(table: Loaded) -> None:
    rows = table.frame.index[table.frame["age"] % 1 > 0]
    table.fault(rows, "age", "the age is not a whole number. Give each fish's age class.")
