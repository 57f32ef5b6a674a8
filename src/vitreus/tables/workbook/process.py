"""Reads a workbook's cells in a process of its own: the request and the answer are pickles on stdin and stdout.

One damaged size inside a workbook makes the library ask for gigabytes and then end its process, which no
`except` can catch. This file is run as a script, and imports nothing of the package so that it starts quickly.
"""

from __future__ import annotations

import io
import pickle
import sys
from array import array
from collections import defaultdict
from contextlib import suppress
from itertools import count, islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 1800 << 20


def read(
    data: bytes, wanted: str | None, unread: list[int], most_cells: int, most_columns: int
) -> tuple[list[str], list[dict[str, Any]]]:
    """Every sheet's title, and the cells of the wanted sheet or else of each visible one, but for those `unread`."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed = {index: item for index, item in enumerate(book.sheets_metadata) if item.typ == SheetTypeEnum.WorkSheet}
    sheets = []
    for index, item in listed.items():
        if wanted is None:
            chosen = item.visible == SheetVisibleEnum.Visible
        else:
            chosen = item.name.strip().casefold() == wanted.strip().casefold()
        if chosen:
            found = {"title": item.name, "index": index, "start": None, "size": (0, 0), "merged": [], "columns": []}
            if index not in unread:
                found |= _cells(book.get_sheet_by_name(item.name), most_cells, most_columns)
            sheets.append(found)
    return [item.name for item in listed.values()], sheets


def _cells(sheet: Any, most_cells: int, most_columns: int) -> dict[str, Any]:
    """Each column as its distinct values and a code for each row, counted from the sheet's first filled cell."""
    found = {"start": sheet.start, "size": (sheet.height, sheet.width)}
    if sheet.start is None or sheet.height * sheet.width > most_cells or sheet.width > most_columns:
        return found
    codes = [array("i") for _ in range(sheet.width)]
    distinct: list[dict[Any, int]] = [defaultdict(count().__next__) for _ in codes]
    rows = sheet.iter_rows()
    while batch := list(islice(rows, 2000)):
        for values, own, seen in zip(list(zip(*batch, strict=True))[-sheet.width :], codes, distinct, strict=True):
            own.extend(map(seen.__getitem__, values))
    columns = [(own[-sheet.height :].tobytes(), list(seen)) for own, seen in zip(codes, distinct, strict=True)]
    return found | {"merged": sheet.merged_cell_ranges or [], "columns": columns}


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    started, request = pickle.load(sys.stdin.buffer)
    # Whatever goes wrong from here on is the workbook's doing.
    sys.stdout.buffer.write(started)
    sys.stdout.buffer.flush()
    pickle.dump(read(*request), sys.stdout.buffer)
