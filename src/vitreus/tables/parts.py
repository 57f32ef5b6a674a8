"""The files or sheets of a stacked table, and the columns that their names make."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vitreus.biology.species import find_species
from vitreus.core.declarations.layout import COMMON, DATE, Column
from vitreus.core.declarations.source import TableSource
from vitreus.tables.body import Body
from vitreus.tables.grid import Cells
from vitreus.tables.headers import positions_of, rank_of, words_of
from vitreus.tables.labels import SEXES


class Part(NamedTuple):
    """One file or sheet. `label` tells it from the others, and `names` has its value for `file` and `sheet`."""

    source: TableSource
    name: str
    label: str
    names: dict[str, str]
    body: Body


def meaning_of(names: Sequence[str]) -> tuple[str, list[str]] | None:
    """The column that these sheets' or files' names amount to, if they are all years, sexes or species."""
    years = [re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", name) for name in names]
    sexes = [[word for word in words_of(name) if word in SEXES] for name in names]
    species = [[name] if find_species(name) else [] for name in names]
    for column, found in (("year", years), ("sex", sexes), ("species", species)):
        if all(len(own) == 1 for own in found) and len({own[0] for own in found}) > 1:
            return column, [own[0] for own in found]
    return None


def with_names(parts: Sequence[Part], asked: Sequence[str]) -> tuple[list[Part], list[str]]:
    """The parts with their names as further columns, and the headers of those. Options name the columns `asked`.

    Names that are years, sexes or species are also that column. Other names are the lake or gear, if that is asked for.
    """

    def has(column: Column) -> bool:
        headers = (header for part in parts for header in part.body.headers)
        return column.name in parts[0].source.columns or any(rank_of(h, column) is not None for h in headers)

    added: dict[str, list[str]] = {}
    for kind in ("sheet", "file"):
        names = [part.names.get(kind, "") for part in parts]
        if len(set(names)) < 2 or any(positions_of(kind, part.body.headers) for part in parts):
            continue
        added[kind] = names
        if meaning := meaning_of(names):
            if not has(COMMON[meaning[0]]) and not (meaning[0] == "year" and has(DATE)):
                added.setdefault(*meaning)
        elif kind not in parts[0].source.columns.values():
            for column in (COMMON["site"], Column("gear", "label")):
                header = next((name for name in asked if rank_of(name, column) is not None), None)
                if header and not has(column) and not added.keys() - {"sheet", "file"}:
                    added[header] = names
    named = []
    for index, part in enumerate(parts):
        body = part.body
        columns = [*body.columns, *(constant(values[index], body) for values in added.values())]
        named.append(
            part._replace(body=replace(body, headers=[*body.headers, *added], columns=columns, added=list(added)))
        )
    return named, list(added)


def constant(value: str, body: Body) -> Cells:
    return Cells(np.zeros(len(body.rows), np.int32), [value])
