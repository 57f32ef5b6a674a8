"""Estimating each group, and gathering the pieces into one result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.errors import AnalysisError, VitreusError, WorkerError, explain
from vitreus.core.groups.figures import figures_of
from vitreus.core.groups.pieces import Form, Groups, Piece, check_key_names, label_of
from vitreus.core.notes import Note, Notes
from vitreus.core.results.display import number
from vitreus.core.results.estimates import VALUES, Row, key_column, pick, tidy
from vitreus.core.results.result import Finding, Result
from vitreus.core.wording import listed
from vitreus.core.workers import each

_MOST_FINDINGS = 8


def for_each_group(
    groups: Groups, estimate: Callable[[pd.DataFrame, Notes], Piece], form: Form, notes: Notes
) -> Result:
    """Estimate every group. One that fails gets a note, and the others still come out."""
    check_key_names([*groups.by, *form.keys])
    pieces: list[tuple[Row, Piece]] = []
    raised: dict[Note, list[str]] = {}
    attempts = each("Estimating each group", partial(_attempt, estimate, forgiving=bool(groups.by)), groups)
    for key, (piece, own) in zip(groups.keys, attempts, strict=True):
        if piece is not None:
            pieces.append((key, piece))
        for note in own.ordered():
            raised.setdefault(note, []).append(label_of(key))
    for note, labels in raised.items():
        which = "every group" if len(labels) == len(groups.keys) > 1 else f"{', '.join(groups.by)} {'; '.join(labels)}"
        notes.items.append(Note(note.code, f"For {which}: {note.message}", note.level) if groups.by else note)
    if not pieces:
        reasons = [note.message for note in notes.items if note.code == "group_failed"]
        raise AnalysisError("\n".join(["No group could be estimated.", *reasons[:10]]))

    estimates = tidy((key | row for key, piece in pieces for row in piece.estimates), [*groups.by, *form.keys])
    headline = _headline(estimates, groups.by, form)
    panels = [(label_of(key), piece.panels) for key, piece in pieces]
    return Result(
        estimates,
        _tables(pieces, groups.by),
        figures_of(panels, form, headline, groups.by),
        _draws(pieces),
        _findings(pieces, headline, form, len(groups.keys)),
        form.method,
        form.captions,
        presentation=form.presentation,
    )


def _attempt(
    estimate: Callable[[pd.DataFrame, Notes], Piece], group: tuple[Row, pd.DataFrame], *, forgiving: bool
) -> tuple[Piece | None, Notes]:
    notes = Notes()
    try:
        return estimate(group[1], notes), notes
    except (VitreusError, ArithmeticError, ValueError) as error:
        if not forgiving or isinstance(error, WorkerError):
            raise
        notes.warn("group_failed", f"There is no estimate. {explain(error)}")
        return None, notes


def _headline(estimates: pd.DataFrame, by: Sequence[str], form: Form) -> pd.DataFrame:
    """The rows on which groups are compared, with a label for the group and one for the other keys."""
    rows = pick(estimates, form.headline[0]).dropna(subset="estimate")

    def labels(names: Sequence[str]) -> list[str]:
        return [", ".join(str(cell) for cell in row if pd.notna(cell)) for row in rows[list(names)].to_numpy(object)]

    return rows[list(VALUES)].assign(group=labels(by), series=labels(form.keys))


def _findings(
    pieces: Sequence[tuple[Row, Piece]], headline: pd.DataFrame, form: Form, total: int
) -> tuple[Finding, ...]:
    if len(pieces) <= _MOST_FINDINGS:
        return tuple(Finding(f"{label_of(key)}: {piece.finding}" if key else piece.finding) for key, piece in pieces)
    text = f"{headline['group'].nunique():,} of {total:,} groups have an estimate."
    if len(headline):
        rows = headline[headline["series"] == headline["series"].mode().iloc[0]].sort_values("estimate")
        low, high = (f"{number(row['estimate'])} ({row['group']})" for row in (rows.iloc[0], rows.iloc[-1]))
        name = listed(filter(None, [form.headline[1], rows["series"].iloc[0]]), last="for")
        text += f" {name} runs from {low} to {high}, with a median of {number(rows['estimate'].median())}."
    return (Finding(text),)


def _tables(pieces: Sequence[tuple[Row, Piece]], by: Sequence[str]) -> dict[str, pd.DataFrame]:
    gathered: dict[str, list[Row]] = {}
    for key, piece in pieces:
        for name, records in piece.tables.items():
            if records:
                check_key_names(by, list(records[0]))
                gathered.setdefault(name, []).extend(key | record for record in records)
    return {name: _table(records) for name, records in gathered.items()}


def _table(records: Sequence[Row]) -> pd.DataFrame:
    names = dict.fromkeys(name for record in records for name in record)
    return pd.DataFrame({name: key_column([record.get(name) for record in records]) for name in names})


def _draws(pieces: Sequence[tuple[Row, Piece]]) -> Any:
    """Each parameter as (fit, replicate). A fit is labelled with its keys, in the order of the estimates."""
    fits = [(key | keys, values) for key, piece in pieces for keys, values in piece.draws]
    if not fits:
        return None
    import xarray as xr

    variables = {name: (("fit", "replicate"), np.stack([values[name] for _, values in fits])) for name in fits[0][1]}
    return xr.Dataset(variables, {"fit": [label_of(keys) for keys, _ in fits]})
