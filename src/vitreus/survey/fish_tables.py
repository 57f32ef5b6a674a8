"""Reading a table of one row a fish, and estimating each of its groups."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from vitreus.core import limits
from vitreus.core.declarations.analysis import Plan
from vitreus.core.declarations.layout import Layout, Named
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table, TableSource, table_source
from vitreus.core.errors import InputError
from vitreus.core.groups import Form, Piece, for_each_group
from vitreus.core.notes import Notes
from vitreus.survey.fish_checks import FishChecks
from vitreus.tables.grouping import named, split, with_named
from vitreus.tables.reader import Loaded, cross_checking

Estimator = Callable[[pd.DataFrame, Notes], Piece]


def of_species(table: Table, species: str | None, species_codes: str | None) -> TableSource:
    """A table option, together with the analysis's options about its species."""
    return replace(table_source("fish", table), species=species and species.strip(), species_codes=species_codes)


def read_fish(
    fish: Table | TableSource,
    layouts: Layout | Sequence[Layout],
    by: By,
    notes: Notes,
    *columns: Named,
    check: Callable[[Loaded], None] = lambda _: None,
) -> Loaded:
    """The table with its `by` columns, and a row for each fish where rows were tallies. `check` adds faults."""
    with cross_checking(notes, (fish, with_named(layouts, *named("by", by), *columns))) as [table]:
        check(table)
        settle_tallies(table, notes)
    return each_fish_a_row(table)


def settle_tallies(table: Loaded, notes: Notes) -> None:
    """Make `count` the number of fish that each row stands for."""
    if "count" not in table.headers:
        return
    # Where most rows are single fish a blank is one too, and in a tally it is none.
    counts = table.frame["count"].fillna(float(not table.frame["count"].median() > 1)).to_numpy(int)
    header = f"{table.name}: the column '{table.headers['count']}'"
    if len(counts) > 5 and len(np.unique(counts)) == len(counts) and np.ptp(counts) < 2 * len(counts):
        notes.warn("count_ignored", f"{header} looks like a running number, so each row was taken as one fish.")
        counts = np.ones_like(counts)
    elif not counts.any():
        raise InputError(f"{header} was taken as the number of fish, and is 0 on every row. Correct it, or rename it.")
    elif (counts != 1).any():
        limits.within(f"fish in {table.name}", int(counts.sum()), limits.ROWS, "Check its counts, or split it.")
        named_so = table.sheet is not None and "count" in table.sheet.source.columns
        (notes.inform if named_so else notes.warn)(
            "rows_are_tallies",
            f"{header} was taken as the number of fish in each row, {counts.sum():,} in all."
            + ("" if named_so else " If it is something else, rename it."),
        )
    table.frame["count"] = counts


def each_fish_a_row(table: Loaded) -> Loaded:
    if "count" not in table.headers or ((counts := table.frame["count"].to_numpy(int)) == 1).all():
        return table
    return table.with_rows(table.frame.iloc[np.arange(len(counts)).repeat(counts)])


def plan_for(table: Loaded, by: By, estimate: Estimator, form: Form, notes: Notes) -> Plan:
    """Estimate each group, after the checks that all tables of fish need."""
    checks = FishChecks.of(table)  # Not the table itself, which every worker would be sent.

    def checked(fish: pd.DataFrame, own: Notes) -> Piece:
        checks.check(fish, own)
        return estimate(fish, own)

    groups = split(table.frame, by)
    return Plan(partial(for_each_group, groups, checked, form, notes), notes, groups.outline())


def require_whole_ages(table: Loaded) -> None:
    rows = table.frame.index[table.frame["age"] % 1 > 0]
    table.fault(rows, "age", "the age is not a whole number. Give each fish's age class.")
