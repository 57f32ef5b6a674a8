"""Gathering the groups of `by`, of which there is one without it, into a result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.groups import check_key_names, label_of
from vitreus.core.notes import Note, Notes
from vitreus.core.results.estimates import Row, key_column, tidy
from vitreus.core.results.result import Result
from vitreus.core.workers import each
from vitreus.food_web.isotopes import figures
from vitreus.food_web.isotopes.findings import conclusions, presentation
from vitreus.food_web.isotopes.inputs.samples import Samples
from vitreus.food_web.isotopes.results.group import Analysed, analyse_group

Parts = Sequence[tuple[Row, Analysed]]


def analyse(samples: Samples, options: Mapping[str, Any], notes: Notes) -> Result:
    groups, parts, raised = samples.groups, [], dict[Note, list[str]]()
    work = each("Estimating each group", partial(_one, samples, options), groups, portable=False)
    for key, (part, own) in zip(groups.keys, work, strict=True):
        parts.append((key, part))
        for note in own.ordered():
            raised.setdefault(note, []).append(label_of(key))
    for note, labels in raised.items():
        which = "every group" if len(labels) == len(groups) > 1 else f"{', '.join(groups.by)} {'; '.join(labels)}"
        notes.items.append(Note(note.code, f"For {which}: {note.message}", note.level) if groups.by else note)

    records = [key | row for key, part in parts for row in part.records]
    present = [name for name in ("source", "length") if any(name in row for row in records)]
    keys = dict.fromkeys([*groups.by, "site", "taxon", *["source"] * bool(samples.sources), *present])
    estimates, tables = tidy(records, list(keys)), _tables(parts, groups.by)
    # In a figure, each group at a site is shown as a site of its own.
    frame = pd.concat([_placed(part.frame, [label_of(key)] * len(part.frame)) for key, part in parts])
    placed = _placed(estimates, [label_of(key) for key, part in parts for _ in part.records])
    draws = {
        f"{label_of(key)}: {name}" if key else name: own for key, part in parts for name, own in part.draws.items()
    }
    said = conclusions.findings(estimates, tables, samples, draws)
    for name, ours in samples.aliases.items():
        if name not in estimates:
            estimates.insert(0, name, estimates[ours])
    return Result(
        estimates,
        tables,
        figures.of_isotopes(frame, samples, placed),
        _dataset(draws, samples),
        said,
        presentation.method(samples, options),
        presentation.captions(samples),
        presentation=presentation.presentation(estimates, samples),
    )


def _one(samples: Samples, options: Mapping[str, Any], group: tuple[Row, pd.DataFrame]) -> tuple[Analysed, Notes]:
    notes = Notes()
    return analyse_group(group[1], samples, options, notes), notes


def _placed(rows: pd.DataFrame, labels: Sequence[str]) -> pd.DataFrame:
    sites = rows["site"].astype("str").fillna("")
    return rows.assign(site=[", ".join(filter(None, own)) for own in zip(sites, labels, strict=True)])


def _tables(parts: Parts, by: Sequence[str]) -> dict[str, pd.DataFrame]:
    tables = {}
    for name in dict.fromkeys(name for _, part in parts for name in part.tables):
        found = [(key, part.tables[name]) for key, part in parts if name in part.tables]
        table = pd.concat([own for _, own in found], ignore_index=True)
        check_key_names(by, list(table.columns))
        for place, column in enumerate(by):
            table.insert(place, column, key_column([key[column] for key, own in found for _ in range(len(own))]))
        tables[name] = table
    return tables


def _dataset(draws: Mapping[str, Floats], samples: Samples) -> Any:
    if not draws:
        return None
    import xarray as xr

    return xr.Dataset(
        {"diet_percent": (("consumer", "replicate", "source"), np.array(list(draws.values())))},
        {"consumer": list(draws), "source": samples.sources},
    )
