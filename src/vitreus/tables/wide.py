"""Count tables laid out wide, with a column for each year, age or site."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from vitreus.core.declarations.layout import Layout, Wide
from vitreus.tables.body import Body
from vitreus.tables.grid import Cells, is_missing
from vitreus.tables.headers import NAMED, Match, key, positions_of

_HEADERS = {
    "year": re.compile(r"(?:.*\D)?((?:18|19|20|21)\d\d)(?:\.0)?"),
    "bare_year": re.compile(r"(?:x|y|yr|year|n|catch)?[\s_.-]*((?:18|19|20|21)\d\d)(?:\.0)?", re.IGNORECASE),
    "numbered": re.compile(r"(?:.*\D)?(\d{1,4})(?:\.0)?"),
    "age": re.compile(r"(?:age|a|x)?[\s_.-]*(\d{1,3}\+?)(?:\.0)?", re.IGNORECASE),
}
_REMARK = re.compile(r"\s*([*†‡]+|\([^\d()]*\))$")
_TOTALS = ("total", "totals", "sum", "grandtotal")


def lengthen(body: Body, layout: Layout, matches: Mapping[str, Match], reserved: Iterable[str]) -> Body | None:
    """The body with its wide columns stacked into two, or None if it is not wide. `reserved` headers stay."""
    wide = layout.wide
    if wide is None:
        return None
    # Beside a column for each age or year, one that is headed like their values is their total.
    total = matches.get(wide.value)
    if total and (total.rank == NAMED or wide.headers == "label"):
        return None
    used = {position for name, match in matches.items() if name != wide.key for position in match.positions}
    used |= {position for header in (*reserved, *body.added) for position in positions_of(header, body.headers)}
    free = {index: header for index, header in enumerate(body.headers) if header and index not in used}
    if wide.headers == "label":
        labels = {index: header for index, header in free.items() if key(header) not in _TOTALS}
        labels = {
            index: header
            for index, header in labels.items()
            if not re.fullmatch(wide.besides, key(header)) or not wide.besides
        }
        if not matches and np.isnan(np.array(body.columns[0].numbers()[:50], float)).all():
            # A matrix has nothing in its corner, or something like "From \ To".
            labels.pop(0, None)
            body = replace(body, headers=[layout.columns[0].name, *body.headers[1:]])
    else:
        pattern = _HEADERS[wide.headers]
        labels = {
            index: found[1] for index, header in free.items() if (found := pattern.fullmatch(_REMARK.sub("", header)))
        }
    fewest = 3 if total else 2 if wide.headers == "bare_year" else 1
    if len(labels) < fewest or wide.key in matches or len(set(labels.values())) < len(labels):
        return None
    if total:
        body = replace(
            body, headers=[f"{h} (all)" if at in total.positions else h for at, h in enumerate(body.headers)]
        )
    return _stack(body, labels, wide)


def _stack(body: Body, labels: dict[int, str], wide: Wide) -> Body:
    stacked = [body.columns[index] for index in labels]
    offsets = np.cumsum([0, *(len(cells.values) for cells in stacked[:-1])])
    codes = np.concatenate([cells.codes + offset for cells, offset in zip(stacked, offsets, strict=True)])
    values = Cells(codes.astype(np.int32), [value for cells in stacked for value in cells.values])
    present = np.flatnonzero(~values.test(is_missing) | wide.keeps_blanks)
    which, rows = np.divmod(present, max(len(body.rows), 1))
    which = which.astype(np.int32)
    kept = [index for index in range(len(body.headers)) if index not in labels]
    merged = {kept.index(index): found for index, found in body.merged.items() if index in kept}
    merged[len(kept) + 1] = [row for index in labels for row in body.merged.get(index, [])]
    origins = Cells(which, [body.headers[index] for index in labels])
    return replace(
        body,
        headers=[*(body.headers[index] for index in kept), wide.key, wide.value],
        columns=[
            *(body.columns[index].take(rows) for index in kept),
            Cells(which, list(labels.values())),
            values.take(present),
        ],
        rows=body.rows[rows],
        merged=merged,
        origins={len(kept): origins, len(kept) + 1: origins},
    )
