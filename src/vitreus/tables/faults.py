"""A table's faults, gathered so that they can all be fixed in one sitting."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from vitreus.core.errors import raise_together
from vitreus.core.wording import listed

_MOST = 40
_NAMED = 10


def row_of(number: int, part: str) -> str:
    """A row of a stacked table. Those of any other table are plain numbers."""
    return f"{number} of {part}"


def _place(row: Any) -> tuple[str, int]:
    number, _, part = row.partition(" of ") if isinstance(row, str) else (row, "", "")
    return part, int(number)


def rows_named(rows: Iterable[Any], most: int = _NAMED) -> str:
    parts: dict[str, list[int]] = {}
    for part, number in sorted(set(map(_place, rows))):
        parts.setdefault(part, []).append(number)
    named = [
        f"row{'s' if len(numbers) > 1 else ''} {listed(numbers, most)}{f' of {part}' if part else ''}"
        for part, numbers in parts.items()
    ]
    return "; ".join(named[:3]) + "; and others" * (len(named) > 3)


class Faults:
    """Faults of one table. The same fault in many rows is told once, with up to `in_full` rows all named."""

    def __init__(self, table: str, *, numbered: bool = True) -> None:
        self._table, self.numbered = table, numbered
        self.in_full = _NAMED
        self._rows: dict[tuple[str | None, str], list[Any]] = {}

    def add(self, rows: Iterable[Any], header: str | None, message: str) -> None:
        if rows := list(rows):
            self._rows.setdefault((header, message), []).extend(rows)

    def rows(self, header: str | None) -> list[Any]:
        """The rows that have a fault in this column."""
        return [row for (own, _), rows in self._rows.items() if header and own == header for row in rows]

    def messages(self) -> list[str]:
        faults = sorted(self._rows.items(), key=lambda fault: min(map(_place, fault[1])))
        if not self.numbered:
            return [f"In {self._table}, {message}" for (_, message), _ in faults]
        lines = [
            f"{self._table}, {self._named(rows)}{f', column {header!r}' if header else ''}: {message}"
            for (header, message), rows in faults[:_MOST]
        ]
        if rest := [row for _, rows in faults[_MOST:] for row in rows]:
            lines.append(f"{self._table} has more faults, in {rows_named(rest, 30)}.")
        return lines

    def _named(self, rows: list[Any]) -> str:
        return rows_named(rows, self.in_full if len(rows) <= self.in_full else _NAMED)

    def check(self) -> None:
        raise_together(self.messages())
