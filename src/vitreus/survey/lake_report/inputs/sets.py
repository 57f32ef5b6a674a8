"""A survey's sets, from a table of their own or from the fish's rows, with the fish joined to them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.survey.cpue.inputs import flat_file
from vitreus.survey.cpue.inputs.counts import check_unused_numbers
from vitreus.survey.lake_report.inputs import effort, joining
from vitreus.survey.lake_report.inputs.counts import count_fish
from vitreus.survey.lake_report.inputs.layouts import EFFORT, FISH, SET, SETS, SITE, STATION
from vitreus.survey.lake_report.inputs.places import PLACES, has, texts_under
from vitreus.tables.opening import open_sheet
from vitreus.tables.reader import Loaded

_OF_SETS = [*PLACES, "date", "effort", "unit"]


def sets_among_fish(fish: TableSource) -> tuple[TableSource | None, bool]:
    """A flat file is read again for its sets, less any `where` that picks fish and would lose the empty ones.

    Also whether the fish have their effort.
    """
    try:
        sheet, _ = open_sheet(fish, FISH, Notes())
    except InputError:
        return None, False  # Reading it tells why.
    if not sheet.find(EFFORT):
        return None, False
    if not any(sheet.find(column) for column in (SET, SITE, STATION)):
        return None, True
    columns = flat_file.set_columns(sheet)
    source, _ = flat_file.as_sets(fish, sheet, columns)
    ours = {column.name for column in SETS.columns}
    theirs = {name: header for name, header in fish.columns.items() if name in ours or name in source.where}
    return replace(source, columns=theirs, species=None), True


def settle_sets(fish: Loaded, nets: Loaded | None, *, flat: bool, notes: Notes) -> pd.DataFrame:
    """The sets, if there are any. Each fish gets its `set_index` and `net`, and what its row counts for."""
    fish.frame["set_index"] = -1
    sets = _joined(fish, nets, flat=flat, notes=notes) if nets else None
    frame = fish.frame
    # A fish that is in no set's catch rate was still caught with others.
    together = len(frame) + frame.groupby([*PLACES, "station", "set", "day"], dropna=False).ngroup()
    frame["net"] = frame["set_index"].where(
        frame["set_index"] >= 0, together if has(fish, "set") or has(fish, "station") else -1
    )
    count_fish(fish, notes)
    if sets is None or nets is None:
        _note_no_effort(fish, flat=flat, notes=notes)
        return pd.DataFrame({name: frame[name][:0] if name in frame else np.zeros(0) for name in _OF_SETS})
    joining.name_strays(fish, nets, sets, notes)
    if nets.frame["effort"].isna().all():
        _note_no_effort(nets, flat=False, notes=notes)
    check_unused_numbers(nets, fish, notes)
    effort.check_effort(sets, nets.name, notes)
    _check_empty_sets(fish, nets, sets, flat=flat, notes=notes)
    return sets[_OF_SETS]


def _joined(fish: Loaded, nets: Loaded, *, flat: bool, notes: Notes) -> pd.DataFrame | None:
    assert fish.sheet is not None
    assert nets.sheet is not None
    effort.read_effort(nets, notes)
    joining.complete_sets(nets, notes)
    # Columns such as a month and a day also tell one lift of a net from the next.
    headers = [column.name for column in flat_file.set_columns(nets.sheet)]
    for header in headers:
        nets.frame[f"set:{header}"] = texts_under(nets, header)
        if flat or (header in fish.sheet.body.headers and header not in fish.sheet.body.added):
            fish.frame[f"set:{header}"] = texts_under(fish, header)
    further = [f"set:{header}" for header in headers]
    if has(nets, "set") or has(nets, "station"):
        effort.one_row_a_set(nets, ["set", "station", *PLACES, "day", *further], notes, flat=flat)
    elif flat:
        return None
    return joining.join_sets(fish, nets, further, notes)


def _note_no_effort(table: Loaded, *, flat: bool, notes: Notes) -> None:
    if notes.has("sets_not_joined", "effort_unknown"):
        return
    unused = table.could_be(EFFORT, by_name=True)
    fix = "For those, give a table of sets with their effort as `sets`."
    if flat:
        fix = "Its effort cannot be used until a column 'set' says which fish were caught together."
    elif unused:
        fix = f"If '{unused[0]}' is the effort, name it: {table.advice('columns', {'effort': unused[0]})}"
    notes.inform("no_effort", f"{table.name} gives no sets with their effort, so there are no catch rates. {fix}")


def _check_empty_sets(fish: Loaded, nets: Loaded, sets: pd.DataFrame, *, flat: bool, notes: Notes) -> None:
    assert fish.sheet is not None
    assert nets.sheet is not None
    index, source = fish.frame["set_index"], fish.sheet.source
    totals = np.bincount(index[index >= 0], fish.frame["count"][index >= 0], len(sets))
    if flat and totals.min() > 0 and sets["effort"].notna().any():
        # Where some sets caught only a fish or two, others most likely caught none.
        (notes.warn if totals.min() <= 2 else notes.inform)(
            "no_empty_sets",
            f"Every set in {nets.name} caught something. If some caught nothing and have no row, catch rates are too "
            "high: give each a row with no species.",
        )
    ours = [fish.headers.get(name) for name in (*PLACES, "species", "lake", "length", "weight", "age", "sex", "mature")]
    kept_by = [fish.sheet.body.headers[found[0]] for name in source.where if (found := fish.sheet.named(name))]
    of_sets = [header for header in kept_by if header not in ours or header == fish.headers.get("date")]
    if of_sets and not flat and not nets.sheet.source.where and (totals == 0).any():
        notes.warn(
            "sets_not_kept",
            f"Fish were kept by '{of_sets[0]}', but every set counts, those with no fish left as empty. If that leaves "
            "out whole sets, catch rates are too low: give `sets` a `where` too.",
        )
