"""Mesh sizes as crews write them: 38, M13.5, 1 1/2", 2½ in stretch."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from vitreus.core.errors import InputError
from vitreus.core.units import Unit, find_unit
from vitreus.core.wording import listed
from vitreus.tables.headers import header_unit
from vitreus.tables.reader import Loaded

_SIZE = re.compile(
    r"(?P<before>\D*?)(?:(?:(?P<whole>\d+)[ _-]+)?(?P<over>\d+)/(?P<under>2|4|8|16|32)|"
    r"(?P<plain>\d+(?:[.,]\d+)?|(?<![^\W\d])\.\d+))(?P<after>\D*)"
)
_MONTH = re.compile(r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b", re.IGNORECASE)
_WORDS = re.compile(r'[^\W\d_]+|"')
# The widest gangs in use, the Nordic nets, run from 5 to 55 mm.
_WIDEST_RATIO = 16


class Size(NamedTuple):
    """`measure` is "bar", from knot to knot; "stretch", which is twice that; or empty."""

    number: float
    unit: Unit | None
    measure: str


def size_of(label: str) -> Size | None:
    """None unless the label holds exactly one size."""
    text = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅛-⅞])", " ", label)).replace("⁄", "/").strip()
    if not (found := _SIZE.fullmatch(re.sub("''|′′|[”“]", '"', text))):
        return None
    if _MONTH.search(text):
        return None  # A spreadsheet makes 1/2 into 2-Jan.
    if found["plain"]:
        number = float(found["plain"].replace(",", "."))
    elif int(found["over"]) < int(found["under"]):
        number = int(found["whole"] or 0) + int(found["over"]) / int(found["under"])
    else:
        return None  # 11/2 is one and a half that has lost its space, or five and a half.
    units = (find_unit("length", word) for word in _WORDS.findall(found["after"]))
    unit = next((unit for unit in units if unit and unit.name != "m"), None)
    return Size(number, unit, _measure(text)) if number > 0 else None


def _measure(text: str) -> str:
    return next((word for word in ("stretch", "bar") if word in text.casefold()), "")


def read_sizes(tables: Sequence[Loaded]) -> dict[float, str]:
    """Give each table the column `size`, on one scale for them all. Returns each size's name."""
    written = [_sizes_in(table) for table in tables]
    every = [size for own in written for size in own.values()]
    units, measures = {size.unit for size in every} - {None}, {size.measure for size in every} - {""}
    bare = [
        repr(label)
        for own in written
        for label, size in own.items()
        if (len(units) > 1 and not size.unit) or (len(measures) > 1 and not size.measure)
    ]
    if bare:
        kinds = "in several units" if len(units) > 1 else "in both bar and stretch measure"
        raise InputError(
            f"{tables[0].name}: the meshes are {kinds}, and {listed(bare, 4)} could be either. Write them all alike."
        )

    def on_one_scale(size: Size) -> float:
        factor = size.unit.factor if size.unit and len(units) > 1 else 1
        return round(size.number * factor * (2 if size.measure == "bar" and len(measures) > 1 else 1), 6)

    names: dict[float, str] = {}
    for table, own in zip(tables, written, strict=True):
        table.frame["size"] = table.frame["mesh"].map({label: on_one_scale(own[label]) for label in own}).astype(float)
        for _, size in sorted(own.items()):
            words = [f"{size.number:g}", size.unit.name if size.unit else "", size.measure]
            names.setdefault(on_one_scale(size), " ".join(filter(None, words)))
    if names and max(names) > _WIDEST_RATIO * min(names):
        raise InputError(
            f"{listed(dict.fromkeys(table.name for table in tables))}: the meshes run from {names[min(names)]} to "
            f"{names[max(names)]}, as if some were in inches and some in millimetres. Write them in one unit, or each "
            "with its unit, as '1.5 in'. A column that is no mesh must not have a header that ends in a number."
        )
    return names


def _sizes_in(table: Loaded) -> dict[str, Size]:
    """A unit or a measure in the column's header holds for every cell that has none."""
    header, sizes = table.headers["mesh"], {}
    for label in table.frame["mesh"].unique():
        if size := size_of(label):
            sizes[label] = Size(
                size.number, size.unit or header_unit(header, "length"), size.measure or _measure(header)
            )
        else:
            table.fault(
                table.frame.index[table.frame["mesh"] == label].unique(),
                "mesh",
                f"'{label}' is not one mesh size. Write it like 38, 1.5 or 1 1/2. If a spreadsheet has made a date of "
                "a fraction, write it as a decimal.",
            )
    return sizes
