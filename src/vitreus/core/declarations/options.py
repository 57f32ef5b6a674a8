"""The types with which an analysis declares its options."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias, TypeVar

from annotated_types import Interval

from vitreus.core import limits
from vitreus.core.declarations.shapes import COLUMN, ColumnName, Shape
from vitreus.core.errors import InputError, suggest

T = TypeVar("T")


@dataclass(frozen=True)
class Help:
    """Marks a shared option with its words, which then need no place in each analysis's docstring."""

    text: str


MANY = "one value or many"
PATH = "a file or folder"
HOLDS_LINKS = "results may stand anywhere inside it"
FOLDER = "a folder"
WORKBOOK = "a whole workbook"
File: TypeAlias = Annotated[str | os.PathLike[str], PATH]
Folder: TypeAlias = Annotated[File, FOLDER]
Workbook: TypeAlias = Annotated[File, WORKBOOK]
Many: TypeAlias = Annotated[T | Sequence[T], MANY]

Share: TypeAlias = Annotated[float, Interval(ge=0, lt=1)]
OpenShare: TypeAlias = Annotated[float, Interval(gt=0, lt=1)]
Rate: TypeAlias = Annotated[float, Interval(ge=0, le=5)]
PositiveRate: TypeAlias = Annotated[float, Interval(gt=0, le=5)]
Chance: TypeAlias = Annotated[float, Interval(gt=0, le=1)]
Year: TypeAlias = Annotated[int, Interval(ge=0, le=9999)]
Seed: TypeAlias = Annotated[int, Interval(ge=0, lt=2**63), Help("The same seed gives the same numbers.")]
Columns: TypeAlias = Annotated[Many[str], COLUMN]
By: TypeAlias = Columns | None
ByOrSeason: TypeAlias = Annotated[Many[str], ColumnName(("season",))] | None
Replicates: TypeAlias = Annotated[int, Interval(ge=10, le=limits.REPLICATES)]


@dataclass(frozen=True)
class Links:
    """Marks an option that can take the result of this analysis.

    One that is `of_gear` says how fish are caught. Its waters, years and sexes are not those of the result it feeds.
    """

    analysis: str
    of_gear: bool = False


@dataclass(frozen=True)
class Check:
    """Marks an option with its own check, which returns plain data or raises `ValueError`, and with what it takes."""

    function: Callable[[Any], Any]
    shape: Shape


def many(value: object) -> list[Any]:
    """One value or many, as a list."""
    return list(value) if isinstance(value, list | tuple) else [value]


def keyed(value: object, allowed: Collection[str], example: str) -> dict[str, Any]:
    """A table of options, with no key but those allowed."""
    if not isinstance(value, Mapping):
        raise ValueError(f"Write it like {example}.")
    for key in value:
        if key not in allowed:
            raise ValueError(f"'{key}' is not one of its keys. {suggest(str(key), allowed)}")
    return dict(value)


def by_name(given: Mapping[str, T], sites: Sequence[str], option: str) -> dict[str, T]:
    """An option's values by site, under the sites' own spelling and in their order."""
    spelling, found = {site.casefold(): site for site in sites}, dict[str, T]()
    for name, value in given.items():
        if (site := spelling.get(" ".join(name.split()).casefold())) is None:
            raise InputError(f"{option} names '{name}', which is not a site. {suggest(name, sites)}")
        if site in found:
            raise InputError(f"{option} names '{site}' twice. Give it once.")
        found[site] = value
    return {site: found[site] for site in sites if site in found}


def number(name: str, value: object, *, zero: bool = False) -> float:
    """A finite number above zero, or from zero up."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError(f"Give '{name}' as a number.")
    if value < 0 or (value == 0 and not zero):
        raise ValueError(f"'{name}' must be {'0 or more' if zero else 'above 0'}.")
    return float(value)


def combinations(**options: Any) -> list[dict[str, Any]]:
    """Every combination of options that each have one value or many."""
    values = [many(value) for value in options.values()]
    size = math.prod(map(len, values))
    limits.within(f"combinations of {', '.join(options)}", size, limits.COMBINATIONS, "Shorten the lists.")
    return [dict(zip(options, each, strict=True)) for each in itertools.product(*values)]
