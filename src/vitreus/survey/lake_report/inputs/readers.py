"""Fish whose age was read more than once, and which reading stands as their age."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from vitreus.core.declarations.layout import Layout
from vitreus.core.declarations.source import TableSource
from vitreus.core.declarations.spelling import setting, toml
from vitreus.core.notes import Notes
from vitreus.survey.ageing.inputs.columns import ages_in, is_settled, reading_columns
from vitreus.survey.ageing.inputs.layouts import READER
from vitreus.survey.ageing.inputs.readings import Panel, column
from vitreus.survey.wide_tables import first_look
from vitreus.tables.assumptions.evidence import plain
from vitreus.tables.headers import key
from vitreus.tables.labels import in_order
from vitreus.tables.reader import Loaded

_OF_A_FISH = ("fish_id", "site", "year", "species", "gear", "set", "length")


@dataclass(frozen=True)
class Readings:
    """`fish` has a site, a species and each reader's ages. `used` is whose ages the rest of the report has."""

    panel: Panel
    used: str
    fish: pd.DataFrame


def with_an_age(source: TableSource, layouts: Sequence[Layout]) -> TableSource:
    """Where there are readings and no column of ages: the agreed age, or else the otoliths', or else the first."""
    sheet = first_look(source, layouts)
    if "age" in sheet.matches or not (headers := reading_columns(sheet)):
        return source
    chosen = min(headers, key=lambda header: (not is_settled(header), "oto" not in key(header)))
    return replace(source, columns=source.columns | {"age": chosen})


def gather_readings(table: Loaded, notes: Notes) -> Readings | None:
    """Leave the table with one row a fish, and a column for each reader. `fish` is for `with_fish` to fill."""
    if table.sheet is None or "age" not in table.headers:
        return None
    used = table.headers["age"]
    if len(headers := reading_columns(table.sheet)) > 1:
        for header in headers:
            table.frame[column(header)] = ages_in(table.sheet, header)[table.kept]
        readers = [header for header in headers if not is_settled(header)]
        # Beside two readers' columns, a plain 'Age' is the one that was settled on.
        settled = [header for header in headers if is_settled(header) or (key(header) == "age" and readers[2:])]
        reference = settled[0] if settled else None
        readers = sorted((header for header in readers if header != reference), key=lambda header: header != used)
        if not readers:
            return None
        panel, fix = (
            Panel(readers, reference),
            _advice(table, "columns", {"age": next(h for h in headers if h != used)}),
        )
    elif (found := _one_row_a_fish(table)) is not None:
        panel, used, fix = found
    else:
        return None
    notes.inform(
        "age_used",
        f"{table.name} has several readings of age. Growth and mortality use those under '{used}' alone. To use "
        f"another, set {fix}",
    )
    return Readings(panel, used, pd.DataFrame())


def _one_row_a_fish(table: Loaded) -> tuple[Panel, str, str] | None:
    """With a row for each reading, a fish keeps that of the reader who read the most."""
    sheet, frame = table.sheet, table.frame
    if sheet is None or "fish_id" not in table.headers or (at := sheet.position(READER.as_advice())) is None:
        return None
    parsed = sheet.parse(at, READER)
    who = pd.Series(np.array(parsed.values, object)[parsed.cells.codes[table.kept]], frame.index)
    read = (who.notna() & frame["fish_id"].notna()).to_numpy()
    fish = frame.groupby([name for name in _OF_A_FISH if name in frame], dropna=False).ngroup()
    if not fish[read].duplicated().any() or pd.concat([fish, who], axis=1)[read].duplicated().any():
        return None
    counts = who[read].value_counts()
    names = sorted(in_order(counts.index), key=lambda name: (not is_settled(name), -counts[name]))
    for name in names:
        own = read & (who == name)
        frame[column(name)] = fish.map(frame["age"][own].set_axis(fish[own]))
    frame["age"] = frame["age"].mask(read, frame[column(names[0])])
    rank = who.map(dict(zip(names, range(len(names)), strict=True))).where(read)
    table.keep(~read | (rank == rank.groupby(fish).transform("min")))
    panel = Panel(names[1:], names[0]) if is_settled(names[0]) else Panel(names)
    return panel, names[0], _advice(table, "where", {sheet.body.headers[at]: plain(names[1])})


def _advice(table: Loaded, name: str, value: Any) -> str:
    """A sheet of ages that was found in the fish's workbook is no option yet, so its file is named."""
    file = "..." if table.reading.option == "fish" else toml(table.reading.file)
    return f"{table.reading.option} = {{ file = {file}, {setting(name, value)} }}"


def with_fish(readings: Readings, table: Loaded, caught: Loaded) -> Readings:
    """Once the table's lakes and species are settled. Aged fish that have only a number take theirs from the catch."""
    frame, every = table.frame, caught.frame
    numbered = every.dropna(subset="fish_id").drop_duplicates("fish_id", keep=False).set_index("fish_id")
    places = {
        name: frame[name].astype(object).fillna(frame["fish_id"].map(numbered[name])) for name in ("site", "species")
    }
    fish = frame[list(map(column, readings.panel.names))].assign(**places)
    copies = frame["copies" if "copies" in frame else "count"].fillna(1).clip(lower=1).to_numpy(int)
    fish = fish.iloc[np.arange(len(fish)).repeat(copies)]
    return replace(readings, fish=fish.assign(**{name: fish[name].astype("str").fillna("") for name in places}))
