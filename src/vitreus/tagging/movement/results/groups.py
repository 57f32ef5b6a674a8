"""The fits of the groups of `by`, gathered into one result."""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from vitreus.core.errors import AnalysisError, VitreusError, WorkerError
from vitreus.core.groups.pieces import check_key_names, heading_of, label_of
from vitreus.core.notes import Note, Notes
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import Row, key_column
from vitreus.core.results.presentation import Presentation, View
from vitreus.core.results.result import Result
from vitreus.tagging.movement.findings.presentation import MOVEMENT
from vitreus.tagging.movement.inputs.cohorts import Study


def for_each_study(
    studies: Sequence[Study], by: Sequence[str], fit: Callable[[Study, Notes], Result], notes: Notes
) -> Result:
    """A group that fails gets a note, and the others still come out."""
    results: list[tuple[Row, Result]] = []
    raised: dict[Note, list[str]] = {}
    for study in studies:
        own = Notes(list(study.notes))
        try:
            results.append((study.key, fit(study, own)))
        except WorkerError:
            raise
        except VitreusError as error:
            own.warn("group_failed", f"There is no estimate. {error}")
        for note in own.ordered():
            raised.setdefault(note, []).append(label_of(study.key))
    for note, labels in raised.items():
        which = "every group" if len(labels) == len(studies) > 1 else f"{', '.join(by)} {'; '.join(labels)}"
        notes.items.append(replace(note, message=f"For {which}: {note.message}"))
    if not results:
        reasons = [note.message for note in notes.items if note.code == "group_failed"]
        raise AnalysisError("\n".join(["No group could be estimated.", *reasons[:10]]))

    names = dict.fromkeys(name for _, result in results for name in result.tables)
    findings = [
        replace(own, text=f"{heading_of(key)}: {own.text}") for key, result in results for own in result.findings
    ]
    return Result(
        _keyed([(key, result.estimates) for key, result in results]),
        {name: _keyed([(key, own[name]) for key, own in results if name in own.tables]) for name in names},
        {
            f"{name}_{number}": _of_group(key, figure)
            for number, (key, result) in enumerate(results, 1)
            for name, figure in result.figures.items()
        },
        _draws(results),
        # The first finding opens the report.
        tuple(sorted(findings, key=lambda own: own.topic != MOVEMENT)),
        (
            f"Each group was fitted apart. {results[0][1].method[0]}",
            *(f"{heading_of(key)}: {' '.join(result.method[1:])}" for key, result in results),
        ),
        {name: text for _, result in results for name, text in result.captions.items()},
        presentation=_presentation(results[0][1].presentation, by),
    )


def _keyed(tables: Sequence[tuple[Row, pd.DataFrame]]) -> pd.DataFrame:
    table = pd.concat([own for _, own in tables], ignore_index=True)
    check_key_names(list(tables[0][0]), list(table.columns))
    keys = {name: key_column([key[name] for key, own in tables for _ in range(len(own))]) for name in tables[0][0]}
    return pd.concat([pd.DataFrame(keys), table], axis=1)


def _of_group(key: Row, figure: Figure) -> Figure:
    named = copy.copy(figure)
    named.caption = f"{heading_of(key)}: {figure.caption}"
    return named


def _draws(results: Sequence[tuple[Row, Result]]) -> xr.Dataset:
    """Along a new axis, `group`. Where one group has fewer draws or years than another, the rest are blank."""
    each = [own.draws.assign_coords(draw=np.arange(own.draws.sizes["draw"])) for _, own in results if own.draws]
    together: xr.Dataset = xr.concat(each, "group", data_vars="all", join="outer", combine_attrs="drop_conflicts")
    return together.assign_coords(group=[label_of(key) for key, _ in results])


def _presentation(one: Presentation, by: Sequence[str]) -> Presentation:
    def keyed(view: View) -> View:
        return replace(view, columns=[*by, *view.columns]) if view.columns else view

    topics = [
        replace(topic, figures=[f"{name}_*" for name in topic.figures], tables=list(map(keyed, topic.tables)))
        for topic in one.topics
    ]
    return replace(one, topics=topics, front=one.front and keyed(one.front))
