"""The lengths of the size classes and the standard weight: the walleye's, or those given for another species."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import Annotated, TypeAlias

from vitreus.core.declarations.options import Check, keyed, number

CLASSES = ("stock", "quality", "preferred", "memorable", "trophy")
# Gabelhouse's (1984) length categories, and the standard weight of Murphy et al. (1990).
WALLEYE_LENGTHS = dict(zip(CLASSES, (250.0, 380.0, 510.0, 630.0, 760.0), strict=True))
WALLEYE_WEIGHT = {"log10_a": -5.453, "b": 3.180, "min_length": 150.0}


def _check_lengths(value: object) -> dict[str, float]:
    if isinstance(value, list) and len(value) == len(CLASSES):
        value = dict(zip(CLASSES, value, strict=True))
    given = keyed(value, CLASSES, "[250, 380, 510, 630, 760], five lengths in mm from stock to trophy")
    lengths = {name: number(name, given.get(name)) for name in CLASSES}
    if any(first >= second for first, second in itertools.pairwise(lengths.values())):
        raise ValueError("The lengths must rise from stock to trophy.")
    if lengths["stock"] < 50:
        raise ValueError("They look like inches or centimetres. Give them in mm.")
    return lengths


def _check_weight(value: object) -> dict[str, float]:
    given = keyed(value, WALLEYE_WEIGHT, "{ log10_a = -5.453, b = 3.18, min_length = 150 }, for mm and g")
    intercept = given.get("log10_a")
    if not isinstance(intercept, int | float) or not -10 < intercept < -2:
        raise ValueError("Give 'log10_a' for mm and g, where it is near -5.")
    if not 1.5 < (slope := number("b", given.get("b"))) < 5:
        raise ValueError("'b' must be near 3.")
    least = number("min_length", given.get("min_length", 0), zero=True)
    return {"log10_a": float(intercept), "b": slope, "min_length": least}


PsdLengths: TypeAlias = Annotated[Sequence[float] | Mapping[str, float] | None, Check(_check_lengths)]
StandardWeight: TypeAlias = Annotated[Mapping[str, float] | None, Check(_check_weight)]


def class_lengths(given: PsdLengths) -> list[float]:
    lengths = given or WALLEYE_LENGTHS
    return list(lengths.values() if isinstance(lengths, Mapping) else lengths)
