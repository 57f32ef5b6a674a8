"""A mark-recapture table, in any of its forms, as the totals of each sample."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vitreus.core import limits
from vitreus.core.declarations.layout import Named
from vitreus.core.declarations.options import By
from vitreus.core.declarations.source import Table
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import counted, listed
from vitreus.survey.abundance.inputs.layouts import CAPTURES, COUNTS, HISTORIES
from vitreus.survey.abundance.model import Samples
from vitreus.survey.fish_tables import read_fish
from vitreus.tables.faults import rows_named
from vitreus.tables.grouping import named
from vitreus.tables.reader import Loaded

Tally = Callable[[pd.DataFrame, Notes], Samples]


def read_samples(
    samples: Table, occasions: By, period: str, by: By, notes: Notes, *, histories_needed: bool
) -> tuple[Loaded, Tally]:
    """The table, and what turns one group's rows into samples."""
    if columns := named("occasions", occasions, "flag"):
        return read_fish(samples, HISTORIES, by, notes, *columns), partial(_of_histories, columns)
    table = read_fish(samples, (COUNTS, *CAPTURES), by, notes, check=_check_counts)
    if "tag" in table.frame:
        return table, partial(_of_captures, period)
    if histories_needed:
        raise InputError(
            f"jolly_seber must know when each fish was caught, and {table.name} has only totals. Give one row a "
            "capture (tag, date), or capture histories with `occasions`."
        )
    if not {"marked", "released"} & table.headers.keys():
        raise InputError(
            f"{table.name} does not say how many marked fish were let go. Add a column 'marked' (new marks) or "
            "'released' (all marked fish let go, recaptures included)."
        )
    return table, partial(_of_counts, table.name, "released" if "released" in table.headers else "marked")


def _check_counts(table: Loaded) -> None:
    if "caught" in (frame := table.frame):
        table.fault(
            frame.index[frame["recaptured"] > frame["caught"]], "recaptured", "it is more than were caught. Correct it."
        )


def _of_counts(name: str, column: str, frame: pd.DataFrame, notes: Notes) -> Samples:
    def refuse(rows: NDArray[np.bool_], problem: str) -> None:
        if rows.any():
            raise InputError(f"{name}, {rows_named(frame.index[rows])}: {problem}")

    if frame["site"].nunique() > 1:
        notes.warn(
            "several_sites",
            f"{listed(sorted(frame['site'].dropna().unique()), 4)} were taken as one population. If they are not, set "
            f"`by`.",
        )
    if order := [when for when in ("date", "occasion") if frame[when].notna().any()]:
        frame = frame.sort_values(order, kind="stable")
        fix = "Give each sample one row, or tell the studies apart with `by`."
        refuse(frame.duplicated(order, keep=False).to_numpy(), f"these samples have the same {order[0]}. {fix}")
    caught, recaptured, released = (frame[each].to_numpy(copy=True) for each in ("caught", "recaptured", column))
    if len(frame) == 1:
        refuse(np.isnan(recaptured + released), f"a lone row needs {column}, caught and recaptured. Fill them in.")
        refuse(recaptured > released, "more were recaptured than marked. Correct one of them.")
        return Samples(["1", "2"], np.r_[released, caught], np.r_[0, recaptured], np.r_[0, released])

    recaptured[0], released[-1] = np.nan_to_num([recaptured[0], released[-1]])
    refuse(np.isnan(recaptured + released), f"recaptured or {column} is blank. Write 0 if there were none.")
    several = "If each row is a study of its own, set `by`."
    if column == "marked":
        fix = "It counts new marks only; a column that includes recaptures is 'released'."
        refuse(released > caught - recaptured, f"more were marked than were caught unmarked. {fix} {several}")
    refuse(released > caught, "more were released than were caught. Correct one of them.")
    at_large = np.r_[0, np.cumsum(released if column == "marked" else released - recaptured)[:-1]]
    fix = f"Check the order of the samples. {several}"
    refuse(recaptured > at_large, f"more were recaptured than had been marked by then. {fix}")
    labels = frame[order[0]].astype(str).str.removesuffix(".0") if order else map(str, range(1, len(frame) + 1))
    return Samples(list(labels), caught, recaptured, at_large, days=_days(frame))


def _days(frame: pd.DataFrame) -> float:
    return (frame["date"].max() - frame["date"].min()) / pd.Timedelta(days=1) if frame["date"].notna().any() else 0


def _of_histories(columns: Sequence[Named], frame: pd.DataFrame, notes: Notes) -> Samples:
    fish, occasion = np.nonzero(frame[[column.key for column in columns]].to_numpy())
    return Samples.of_captures([column.name for column in columns], fish, occasion, np.zeros(len(columns)))


def _of_captures(period: str, frame: pd.DataFrame, notes: Notes) -> Samples:
    if "date" in frame:
        times, days = frame["date"].dt.to_period(period[0].upper()).dt.start_time, _days(frame)
        distinct, occasion = np.unique(times, return_inverse=True)
        labels = [str(time)[: {"month": 7, "year": 4}.get(period, 10)] for time in distinct]
    else:
        distinct, occasion = np.unique(
            frame["year" if "year" in frame else "occasion"].to_numpy(float), return_inverse=True
        )
        labels, days = [f"{time:g}" for time in distinct], 365 * np.ptp(distinct) if "year" in frame else 0
    limits.within("samples", len(labels), limits.OCCASIONS, "Pool dates with `period`, or split the table with `by`.")
    fish = pd.factorize(frame["tag"])[0]
    repeats = frame.groupby(["tag", frame.columns[1]]).size()
    if len(common := repeats[repeats > 2].index.unique("tag")):
        notes.warn(
            "tag_suspect",
            f"Tag {listed(sorted(common), 3)} is on three rows or more of one sample, and counted as one fish. If it "
            "stands for no tag, empty those cells.",
        )
    if (
        frame["site"].nunique() > 1
        and frame.groupby("tag")["site"].nunique().max() == 1
        and frame["tag"].dropna().duplicated().sum() > 9
    ):
        notes.warn(
            "several_sites",
            "The sites were taken as one population, yet no fish was caught at two. If they are apart, set `by`.",
        )
    untagged = np.bincount(occasion[fish < 0], minlength=len(labels)).astype(float)
    if untagged.any():
        notes.inform(
            "untagged_fish",
            f"{counted(untagged.sum(), 'row')} with no tag counted as unmarked fish that were not then marked.",
        )
    captures = np.unique(np.stack([fish, occasion])[:, fish >= 0], axis=1)
    if again := (fish >= 0).sum() - captures.shape[1]:
        notes.inform(
            "repeated_captures", f"{counted(again, 'capture')} repeated a tag within a sample, and counted once."
        )
    return Samples.of_captures(labels, captures[0], captures[1], untagged)._replace(days=days)
