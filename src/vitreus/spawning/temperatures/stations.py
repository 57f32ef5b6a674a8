"""A record is of one place. Several are never averaged, nor joined end to end without a word."""

from __future__ import annotations

import json
import re

import pandas as pd

from vitreus.core.declarations.source import TableSource
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.wording import listed
from vitreus.tables.reader import Loaded

_MOST_DEPTHS = 30


def check_one_place(table: Loaded, groups: list[str], source: TableSource, notes: Notes) -> None:
    frame, joined = table.frame, ""
    for name in ("station", "site", "sensor", "depth"):
        if name not in table.headers or (not groups and frame[name].nunique() < 2):
            continue
        if groups and frame.groupby(groups)[name].nunique().max() < 2:
            continue
        shared = frame.groupby([*groups, "date"])[name].nunique() > 1
        found = f"{table.name} has {_places(table, name)}"
        if name in ("station", "site"):
            overlap = bool(shared.any())
            joined = joined or (
                f"{found}. Their dates do not overlap, so they were joined as one record, though one may be warmer "
                f"than another. {_keep_one(table, name, source)}"
            )
        else:
            # A logger is swapped now and then, and a depth may be a reading of the water's level.
            overlap = shared.mean() > 0.5 and (name == "sensor" or _are_fixed(frame, groups))
        if overlap:
            raise InputError(f"{found}, with dates in common. {_keep_one(table, name, source)}")
    if joined:
        notes.warn("stations_joined", joined)


def _are_fixed(frame: pd.DataFrame, groups: list[str]) -> bool:
    """Whether the same few depths come back day after day."""
    depths = frame["depth"].nunique()
    return bool(depths <= _MOST_DEPTHS and frame.groupby([*groups, "date"])["depth"].nunique().median() > 0.8 * depths)


def _places(table: Loaded, name: str) -> str:
    spans = table.frame.groupby(name)["date"].agg(["min", "max"])
    each = (f"'{place}' ({first.date()} to {last.date()})" for place, first, last in spans.itertuples())
    return f"{len(spans)} {name}s in '{table.headers[name]}': {listed(each, 6)}"


def _keep_one(table: Loaded, name: str, source: TableSource) -> str:
    longest, header = table.frame.groupby(name)["date"].nunique().idxmax(), table.headers[name]
    key = header if re.fullmatch(r"[A-Za-z0-9_-]+", header) else json.dumps(header, ensure_ascii=False)
    setting = f"where = {{ {key} = {json.dumps(str(longest), ensure_ascii=False)} }}"
    return f"Keep one {name}, such as that with the most days: {source.with_setting(setting)}"
