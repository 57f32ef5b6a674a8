"""Rows of totals: a series of samples, a whole study, or the strata of one."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import chdtrc

from vitreus.biology.arrays import Floats
from vitreus.core.declarations.layout import Column
from vitreus.core.declarations.options import By
from vitreus.core.declarations.spelling import by_also
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.survey.abundance.inputs.captures import days_spanned, varies_in_a_group
from vitreus.survey.abundance.model import Samples
from vitreus.tables.assumptions import varying_columns
from vitreus.tables.faults import rows_named
from vitreus.tables.reader import Loaded

_STRATA = re.compile(r"sex|gender|size|class|len|\bage|strat|group|categ|inch", re.IGNORECASE)


class _Table(NamedTuple):
    """`marks` is our name for the column of marks, `strata` the header of any strata, and `apart` advice for `by`."""

    name: str
    marks: str
    strata: str | None
    apart: str


def check_counts(table: Loaded) -> None:
    if "caught" in (frame := table.frame):
        table.fault(
            frame.index[frame["recaptured"] > frame["caught"]], "recaptured", "it is more than were caught. Correct it."
        )


def tally_for(table: Loaded, by: By, notes: Notes) -> Callable[[pd.DataFrame, Notes], Samples]:
    if not {"marked", "released"} & table.headers.keys() and "mark" in table.headers:
        table.frame["marked"] = table.frame["mark"]
    elif not {"marked", "released"} & table.headers.keys():
        unused = table.could_be(Column("marked", "count", "mark, tagged, released"), by_name=True)
        name = f" If it is '{unused[0]}', name it: {table.advice('columns', {'marked': unused[0]})}" if unused else ""
        raise InputError(
            f"{table.name} does not say how many marked fish were let go. It needs a column 'marked' (new marks) or "
            f"'released' (all marked fish let go, recaptures included).{name}"
        )
    varying = varying_columns(table)
    places = [header for header, role in varying.items() if role in ("species", "lake", "site", "year", "season")]
    strata = next((header for header, role in varying.items() if role is None and _STRATA.search(header)), None)
    telling = places[0] if places else strata
    apart = f"set {by_also(by, telling)}" if telling else "tell them apart with `by`"
    if varies_in_a_group(table.frame, "site", by) and not notes.has("several_sites"):
        sites = listed(sorted(table.frame["site"].dropna().unique()), 4)
        notes.warn("several_sites", f"{sites} were taken as one population. If they are not, {apart}.")
    marks = "released" if "released" in table.headers else "marked"
    return partial(_of_counts, _Table(table.name, marks, None if places else strata, apart))


def _of_counts(table: _Table, frame: pd.DataFrame, notes: Notes) -> Samples:
    def refuse(rows: NDArray[np.bool_], problem: str) -> None:
        if rows.any():
            raise InputError(f"{table.name}, {rows_named(frame.index[rows])}: {problem}")

    column, order = table.marks, [when for when in ("date", "occasion") if frame[when].notna().any()]
    if len(frame) == 1 or (table.strata and not _is_series(frame, column, order)):
        frame = _without_total(table, frame, notes)
        caught, recaptured, marked = (frame[each].to_numpy() for each in ("caught", "recaptured", column))
        refuse(
            np.isnan(recaptured + marked), f"a whole study's row needs {column}, caught and recaptured. Fill them in."
        )
        refuse(recaptured > marked, "more were recaptured than marked. Correct one of them.")
        if len(frame) > 1:
            _note_strata(table, marked, caught, recaptured, notes)
        return Samples(
            ["1", "2"], np.r_[marked.sum(), caught.sum()], np.r_[0, recaptured.sum()], np.r_[0, marked.sum()]
        )

    if order:
        frame = frame.sort_values(order, kind="stable")
        fix = f"Give each sample one row; or, if they are of different studies, {table.apart}."
        refuse(frame.duplicated(order, keep=False).to_numpy(), f"these samples have the same {order[0]}. {fix}")
    caught, recaptured, released = (frame[each].to_numpy(copy=True) for each in ("caught", "recaptured", column))
    recaptured[0], released[-1] = np.nan_to_num([recaptured[0], released[-1]])
    refuse(np.isnan(recaptured + released), f"recaptured or {column} is blank. Write 0 if there were none.")
    several = f"If each row is a study of its own, {table.apart}."
    if column == "marked":
        fix = "It counts new marks only; a column that includes recaptures is 'released'."
        refuse(released > caught - recaptured, f"more were marked than were caught unmarked. {fix} {several}")
    refuse(released > caught, "more were released than were caught. Correct one of them.")
    at_large = np.r_[0, np.cumsum(released if column == "marked" else released - recaptured)[:-1]]
    fix = f"Check the order of the samples. {several}"
    refuse(recaptured > at_large, f"more were recaptured than had been marked by then. {fix}")
    labels = frame[order[0]].astype(str).str.removesuffix(".0") if order else map(str, range(1, len(frame) + 1))
    return Samples(list(labels), caught, recaptured, at_large, days=days_spanned(frame))


def _is_series(frame: pd.DataFrame, marks: str, order: Sequence[str]) -> bool:
    """A series has dates; or else its first sample has no recaptures, and none marks more than it caught."""
    if order:
        return any(frame[when].nunique() > 1 for when in order)
    unmarked = frame["caught"] - frame["recaptured"] * (marks == "marked")
    return not frame["recaptured"].iloc[0] > 0 and not (frame[marks] > unmarked).any()


def _without_total(table: _Table, frame: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """A row such as "Both sexes" is the sum of the others."""
    numbers = frame[[table.marks, "caught", "recaptured"]]
    total = (2 * numbers == numbers.sum()).all(axis=1) & (len(frame) > 2)
    if total.any():
        notes.inform(
            "rows_left_out", f"{table.name}: left out {rows_named(frame.index[total])}, the sum of the others."
        )
    return frame[~total]


def _note_strata(table: _Table, marked: Floats, caught: Floats, recaptured: Floats, notes: Notes) -> None:
    """Totals give too low an estimate if some strata are both marked and caught more readily than others."""
    apart = ((marked + 1) * (caught + 1) / (recaptured + 1) - 1).sum()
    pooled = (marked.sum() + 1) * (caught.sum() + 1) / (recaptured.sum() + 1) - 1
    share, has = recaptured.sum() / max(marked.sum(), 1), marked > 0
    chisq = ((recaptured - share * marked)[has] ** 2 / np.maximum(marked[has] * share * (1 - share), 1e-9)).sum()
    differ = chdtrc(max(has.sum() - 1, 1), chisq) < 0.05 and abs(apart / pooled - 1) > 0.1
    (notes.warn if differ else notes.inform)(
        "strata_added",
        f"The rows of '{table.strata}' were added up as one study: {marked.sum():,.0f} marked, {caught.sum():,.0f} "
        f"caught and {recaptured.sum():,.0f} recaptured. Estimated apart (Chapman), they add up to {apart:,.0f} fish"
        f"{', which is the better figure since they were not recaptured equally' * bool(differ)}. For each, "
        f"{table.apart}.",
    )
