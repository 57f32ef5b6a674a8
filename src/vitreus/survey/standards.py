"""The options that give the lengths of the size classes and the standard weight."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, TypeAlias

from vitreus.biology.species import CATEGORIES
from vitreus.core.declarations.measured import Measured
from vitreus.core.declarations.options import Check, Help, keyed, number
from vitreus.core.declarations.shapes import Field, Record


def _check_lengths(value: object) -> dict[str, float]:
    if isinstance(value, list) and len(value) == len(CATEGORIES):
        value = dict(zip(CATEGORIES, value, strict=True))
    given = keyed(value, CATEGORIES, "[250, 380, 510, 630, 760], five lengths in mm from stock to trophy")
    lengths = {name: number(name, given.get(name)) for name in CATEGORIES}
    if any(first >= second for first, second in itertools.pairwise(lengths.values())):
        raise ValueError("The lengths must rise from stock to trophy.")
    if lengths["stock"] < 50:
        raise ValueError('They look like inches or centimetres. Give them in mm, or with their unit, as "10 in".')
    return lengths


def _check_weight(value: object) -> dict[str, float]:
    given = keyed(
        value, ("log10_a", "b", "min_length"), "{ log10_a = -5.453, b = 3.18, min_length = 150 }, for mm and g"
    )
    intercept = given.get("log10_a")
    if not isinstance(intercept, int | float) or not -10 < intercept < -2:
        raise ValueError("Give 'log10_a' for mm and g, where it is near -5.")
    if not 1.5 < (slope := number("b", given.get("b"))) < 5:
        raise ValueError("'b' must be near 3.")
    least = number("min_length", given.get("min_length", 0), zero=True)
    return {"log10_a": float(intercept), "b": slope, "min_length": least}


_LENGTHS = Record(
    tuple(Field(name, name.title(), needed=True) for name in CATEGORIES),
    as_list=True,
    help="For one species, the five lengths that bound its size classes. Without them, the published ones; with no "
    "species, the walleye's.",
)
_WEIGHT = Record(
    (
        Field("log10_a", "Intercept", help="The log₁₀ of a, near −5.", needed=True),
        Field("b", "Slope", help="Near 3.", needed=True),
        Field("min_length", "Shortest fish"),
    ),
    help="For one species, its standard weight in grams from length in millimetres. Without it, the published one; "
    "with no species, the walleye's.",
)
PsdLengths: TypeAlias = Annotated[
    Sequence[float] | Mapping[str, float] | None, Check(_check_lengths, _LENGTHS), Measured("length")
]
StandardWeight: TypeAlias = Annotated[
    Mapping[str, float] | None, Check(_check_weight, _WEIGHT), Measured("length", ("min_length",))
]
Categories: TypeAlias = Annotated[
    Literal["mm", "in"],
    Help("Whether the species' size classes are the published ones in mm or in inches, which were rounded apart."),
]
