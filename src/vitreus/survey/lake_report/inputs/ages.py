"""An aged subsample that is kept in a table of its own."""

from __future__ import annotations

import numpy as np
import pandas as pd

from vitreus.biology.species import identity
from vitreus.core.notes import Notes
from vitreus.core.units import find_unit
from vitreus.core.wording import counted
from vitreus.survey.aged_subsample import join_ages
from vitreus.survey.lake_report.inputs.places import has
from vitreus.tables.faults import row_of
from vitreus.tables.reader import Loaded

_GROUP = ["site", "year", "species"]


def aged_apart(fish: Loaded, aged: Loaded, length_unit: str, notes: Notes) -> pd.DataFrame | None:
    """Give the fish their ages where both tables number them. Otherwise, the aged fish as rows of their own."""
    aged.keep(aged.frame[["age", "weight"]].notna().any(axis=1))
    frame, every = aged.frame, fish.frame
    if frame.empty:
        return None
    spelling = {identity(name): name for name in every["species"].dropna().unique()}
    names = {name: spelling.get(identity(name), name) for name in frame["species"].dropna().unique()}
    frame["species"] = frame["species"].map(names).astype("str")
    unit = find_unit("length", length_unit)
    if "length" not in aged.reading.units and unit and frame["length"].median() < every["length"].median() / 5:
        frame["length"] = (frame["length"] * unit.factor).round(9)  # Its header leaves out the unit that both are in.
    for name in (*_GROUP, "gear"):
        if every[name].nunique() == 1:
            frame[name] = frame[name].fillna(every[name].dropna().iloc[0])
    if not has(fish, "age") and join_ages(fish, aged, ["species"], notes):
        if has(fish, "weight") or not has(aged, "weight") or not has(aged, "length"):
            return None
        frame = aged.frame = aged.frame.assign(age=np.nan)  # Their weights are still of use.
    if why := _why_unusable(fish, aged):
        notes.warn("ages_unused", f"The ages in {aged.name} were not used, since {why}")
        return None
    groups = [
        pd.MultiIndex.from_frame(own[_GROUP].astype("str").fillna(""))
        for own in (frame, every, every[every["age"].notna() & has(aged, "age")])
    ]
    usable = groups[0].isin(groups[1]) & ~groups[0].isin(groups[2]) & frame["length"].notna().to_numpy()
    if not usable.all():
        (notes.warn if usable.mean() < 0.9 else notes.inform)(
            "ages_unmatched",
            f"{aged.name}: left out {counted((~usable).sum(), 'age')}. They have no length, or their species, lake and "
            f"year has no fish in {fish.name}, or has ages there already.",
        )
    notes.inform("ages_apart", f"The fish in {aged.name} were taken to be among those in {fish.name}.")
    part = repr(aged.sheet.source.sheet or aged.name) if aged.sheet else ""
    rows = [row if isinstance(row, str) else row_of(row, part) for row in frame.index[usable].tolist()]
    own = frame[usable].set_axis(rows)
    # Sex and maturity are often taken only of the fish that are killed for ageing.
    own = own.drop(columns=[name for name in ("sex", "mature") if has(fish, name)])
    if has(aged, "weight") and not has(fish, "weight") and has(fish, "gear") and not has(aged, "gear"):
        notes.warn(
            "weights_unused", f"There is no relative weight, since {aged.name} has the weights and no gear. Add it."
        )
    if "weight" not in aged.reading.units and length_unit == "in":
        own["weight"] = np.nan  # They could be in pounds, ounces or grams.
    return own.assign(copies=own["count"].fillna(1), count=0.0, set_index=-1, net=-1, measured=False)


def _why_unusable(fish: Loaded, aged: Loaded) -> str:
    if lacking := [name for name in ("length", *_GROUP) if has(fish, name) and not has(aged, name)]:
        return (
            f"they cannot be matched to their fish, and have no {lacking[0].replace('site', 'lake')}. Add that "
            "column, or give each fish a number of its own in both tables."
        )
    if not 0.2 < aged.frame["length"].median() / fish.frame["length"].median() < 5:
        return "its lengths seem to be in another unit. Put each table's unit in its header."
    return ""
