"""Several years of captures, in which the survivors of earlier years' tags count as marks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import YEAR
from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.result import Result
from vitreus.survey.abundance.inputs import captures
from vitreus.survey.abundance.inputs.layouts import CAPTURES
from vitreus.survey.abundance.inputs.samples import Tally
from vitreus.survey.abundance.inputs.survival import check_source, note_borrowed, survival_of
from vitreus.survey.abundance.model import Carried, Samples
from vitreus.survey.fish_tables import read_fish
from vitreus.tables.grouping import named, split
from vitreus.tables.headers import rank_of
from vitreus.tables.opening import open_sheet, opening_files_once
from vitreus.tables.reader import Loaded

_ALIVE = ["carried", "carried_lower", "carried_upper"]


def read_carried(
    samples: TableSource,
    other_form: bool,
    methods: Sequence[str],
    survival: float | Mapping[str, float] | Result,
    period: str,
    by: By,
    notes: Notes,
) -> tuple[Loaded, Tally, list[str]]:
    """The captures, what turns one year's into samples, and `by` with the year added if it lacked it."""
    if not all(method.startswith("schnabel") for method in methods):
        raise InputError(
            'Only the Schnabel estimate carries tags forward. Set method = "schnabel", or take `survival` out.'
        )
    others = [name for name in many(by or []) if rank_of(name, YEAR) is None]
    year = next((name for name in many(by or []) if name not in others), "year")
    names = list(dict.fromkeys([*many(by or []), year]))
    with opening_files_once():
        sheet, _ = open_sheet(samples, CAPTURES, Notes())
        if other_form or sheet.lacking() or not sheet.named(year):
            raise InputError(
                "To carry tags forward with `survival`, give `samples` alone, as one row a capture with a tag and a "
                "date, or a tag, a year and an occasion. Or take `survival` out."
            )
        table = read_fish(samples, CAPTURES, names, notes)
    captures.check_flags(table, notes)
    check_source(survival, notes)
    frame = table.frame.reset_index(drop=True)
    years = frame[named("by", year)[0].key].to_numpy(int)
    if not np.ptp(years):
        notes.warn(
            "option_unused", f"{table.name} has only {years[0]}, so no tags were carried. Add the earlier years."
        )
    alive, earlier = np.zeros((len(frame), 3)), np.zeros(len(frame), bool)
    groups = split(frame, others)
    for key, rows in zip(groups.keys, groups.positions, strict=True):
        rates, own = survival_of(survival, key, notes), years[rows]
        note_borrowed(rates, range(own.min(), own.max()), notes)
        tagged_in = pd.Series(own).groupby(frame["tag"].iloc[rows].to_numpy())
        earlier[rows] = tagged_in.transform("min") < own
        cohorts, tagged = np.unique(tagged_in.min(), return_counts=True)
        for now in np.unique(own[own > cohorts.min(initial=own.max())]):
            left = np.array([rates.between(then, now) for then in cohorts[cohorts < now]]).T
            alive[frame.index[rows][own == now]] = Carried.of(tagged[cohorts < now].astype(float), left)[:3]
    frame = table.frame.assign(tagged_earlier=earlier, **dict(zip(_ALIVE, alive.T, strict=True)))
    # Fish that change sites between years show them to be one population, though within a year none may.
    mixed = notes.has("several_sites") or bool(frame.groupby("tag")["site"].nunique().max() > 1)
    return table.with_rows(frame), partial(_of_year, period, mixed), names


def _of_year(period: str, sites_noted: bool, frame: pd.DataFrame, notes: Notes) -> Samples:
    """An earlier year's tag is a recapture from the first time that it is seen, and is no new mark."""
    samples = captures.of_tags(period, sites_noted, frame, notes)
    alive, lower, upper = frame[_ALIVE].iloc[0].tolist()
    if not alive:
        return samples
    old = frame["tagged_earlier"].to_numpy(bool)
    seen = pd.DataFrame({"tag": frame["tag"].to_numpy()[old], "sample": captures.occasions_of(period, frame)[1][old]})
    first = np.bincount(seen.groupby("tag")["sample"].min(), minlength=len(samples.caught))
    return samples._replace(
        recaptured=samples.recaptured + first,
        at_large=samples.at_large + alive - (np.cumsum(first) - first),
        carried=Carried(alive, lower, upper, len(seen.drop_duplicates())),
    )
