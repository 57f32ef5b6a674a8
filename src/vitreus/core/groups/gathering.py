"""Estimating each group, and gathering the pieces into one result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.errors import AnalysisError, VitreusError, WorkerError, explain
from vitreus.core.groups.figures import figures_of
from vitreus.core.groups.findings import METHOD, comparison
from vitreus.core.groups.headline import Headline, headline_of
from vitreus.core.groups.pieces import Form, Groups, Piece, check_key_names, heading_of, label_of
from vitreus.core.notes import Note, Notes
from vitreus.core.results.estimates import Row, key_column, pick, tidy
from vitreus.core.results.presentation import Presentation
from vitreus.core.results.result import Finding, Result
from vitreus.core.wording import counted
from vitreus.core.workers import each

_MOST_FINDINGS, _MOST_IN_FRONT = 3, 8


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
    tables = _tables(pieces, groups.by)
    headline = _headline(pieces, estimates, tables, groups.by, form) if len(pieces) > 1 else None
    compared, tested = comparison(headline) if headline else ("", False)
    return Result(
        estimates,
        tables,
        figures_of([(key, piece.panels) for key, piece in pieces], form, headline),
        _draws(pieces),
        _findings(pieces, compared, len(groups) - (headline.groups if headline else len(pieces)), len(groups)),
        (*form.method[:-1], " ".join([*form.method[-1:], METHOD])) if tested else form.method,
        form.captions,
        presentation=_presentation(form.presentation, len(pieces)),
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


def _headline(
    pieces: Sequence[tuple[Row, Piece]],
    estimates: pd.DataFrame,
    tables: dict[str, pd.DataFrame],
    by: Sequence[str],
    form: Form,
) -> Headline | None:
    if own := [key | row for key, piece in pieces for row in piece.headline]:
        estimates = tidy(own, [*by, *form.keys])
    found = {name: tables[name] if name in tables else pick(estimates, name) for name, _ in form.headlines}
    return headline_of(found, by, form)


def _findings(pieces: Sequence[tuple[Row, Piece]], compared: str, lacking: int, total: int) -> tuple[Finding, ...]:
    """How the groups compare; then, if they are few, what each one shows."""

    def own(key: Row, piece: Piece) -> str:
        return f"{words}: {piece.finding}" if (words := heading_of(key)) else piece.finding

    if compared:
        left_out = f" That leaves out {lacking:,} of the {total:,} groups, for want of an estimate." * bool(lacking)
        texts = [compared + left_out, *(own(*each) for each in pieces if len(pieces) <= _MOST_FINDINGS)]
    elif len(pieces) <= max(_MOST_FINDINGS, _MOST_IN_FRONT):
        texts = [own(*each) for each in pieces]
    else:
        texts = [
            f"No two of the {counted(total, 'group')} have an estimate that can be compared. The tables give each."
        ]
    return tuple(map(Finding, texts))


def _presentation(presentation: Presentation, groups: int) -> Presentation:
    """A table of many groups would push the cautions off the first page, so it stays with its topic."""
    in_a_topic = any(presentation.front in topic.tables for topic in presentation.topics)
    return replace(presentation, front=None) if in_a_topic and groups > _MOST_IN_FRONT else presentation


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
