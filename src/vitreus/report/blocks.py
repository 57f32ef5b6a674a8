"""The pieces that a report is made of, whatever its file's form."""

from __future__ import annotations

import math
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from vitreus.core.plotting.figure import Figure

# A letter or A4 page with its margins, in inches; and in lines of so many letters of 10 point Arial.
PAGE_WIDTH, TALLEST_FIGURE = 6.9, 7.4
PAGE_LINES, _LETTERS, _LINES_AN_INCH = 49, 110, 5.3


class Cell(NamedTuple):
    """A number keeps its value and interval, in the units shown, for the workbook."""

    text: str
    values: tuple[float, ...] = ()
    decimals: int = 0
    share: bool = False


@dataclass(frozen=True)
class Heading:
    """Level 0 is the report's title."""

    text: str
    level: int
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    """`lead` is set in bold before the text."""

    text: str
    kind: Literal["plain", "subject", "small", "finding", "caution", "alarm", "note"] = "plain"
    lead: str = ""


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name the rows. `lead` is its number, once it has one."""

    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    keys: int = 0
    footnote: str = ""
    lead: str = ""

    @property
    def numeric(self) -> list[bool]:
        return [any(row[index].values for row in self.rows) for index in range(len(self.headings))]


@dataclass(frozen=True)
class Picture:
    figure: Figure
    lead: str = ""

    @property
    def inches(self) -> tuple[float, float]:
        width, height = struct.unpack(">II", self.figure.png[16:24])
        scale = min(PAGE_WIDTH / width, TALLEST_FIGURE / height)
        return scale * width, scale * height


@dataclass(frozen=True)
class Group:
    """Blocks that stay on one page if they can."""

    blocks: Sequence[Block]
    new_page: bool = False

    @property
    def fits(self) -> bool:
        return lines_of(self.blocks) < PAGE_LINES


Block: TypeAlias = Heading | Paragraph | Table | Picture | Group


@dataclass(frozen=True)
class Document:
    title: str
    groups: Sequence[Group]


def flattened(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from flattened(block.blocks) if isinstance(block, Group) else [block]


def lines_of(blocks: Iterable[Block]) -> float:
    """About how much of a page they take."""
    return sum(map(_lines, flattened(blocks)))


def _lines(block: Block) -> float:
    match block:
        case Heading(text, 0):
            return 1.8 * math.ceil(len(text) / 55) + 0.4
        case Heading():
            return 2.3
        case Paragraph(text, kind, lead):
            size = 0.87 if kind in ("small", "note") else 1
            return size * math.ceil(size * (len(text) + len(lead)) / _LETTERS) + 0.4
        case Table():
            return 1.13 * len(block.rows) + 2.8 + _lines(Paragraph(block.caption, "small")) + bool(block.footnote)
        case Picture():
            return _LINES_AN_INCH * block.inches[1] + _lines(Paragraph(block.figure.caption, "small")) + 0.6
    return 0
