"""The words that the four analyses share: their options' labels, and sentences about several waters."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label
from vitreus.core.wording import capitalised, group_in_words, listed

KILL = "Kill 2013, A population model for walleye in Nebraska irrigation reservoirs; MS thesis, University of Nebraska"
TRAITS = {
    "linf": Label("Asymptotic length L∞", "mm"),
    "k": Label("Growth coefficient K"),
    "t0": Label("Age at zero length t₀"),
    "weight_a": Label("Weight-length coefficient a"),
    "weight_b": Label("Weight-length power b"),
    "survival": Label("Adult survival"),
    "age0_survival": Label("Age-0 survival"),
    "maturity_age": Label("Age of first spawning"),
    "max_age": Label("Oldest age"),
    "eggs_per_gram": Label("Eggs per gram of female"),
    "eggs_intercept": Label("Intercept of eggs on weight"),
    "strong_max": Label("Strongest year class, times the steady one"),
}
OPTIONS = {f"options.{name}": label for name, label in TRAITS.items()} | {
    "options.waters": Label("Life histories"),
    "options.threshold": Label("Share of the start that is a collapse", SHARE),
}
_MOST_NAMED = 3


def by_water(table: pd.DataFrame, by: Sequence[str]) -> dict[str, list[Row]]:
    """A table's rows under each water's name, which is empty if there is no `by`."""
    waters: dict[str, list[Row]] = {}
    records: Any = table.to_dict("records")
    for row in records:
        waters.setdefault(group_in_words({name: row[name] for name in by}), []).append(row)
    return waters


def varying(table: pd.DataFrame, names: Sequence[str]) -> list[str]:
    return [name for name in names if table[name].nunique(dropna=False) > 1]


def for_water(name: str, sentence: str) -> str:
    return f"For {name}, {sentence}" if name else capitalised(sentence)


def whom(names: Sequence[str], total: int) -> str:
    """A few waters by name, and more by their number."""
    if len(names) == total > 2:
        return f"all {total:,}"
    if len(names) > _MOST_NAMED:
        return f"{len(names):,} of the {total:,}"
    return "; ".join(names) if any("," in name for name in names) else listed(names)


def span(values: Mapping[str, float], show: Callable[[float], str], *, named: bool = True) -> str:
    """'6 (Burt Lake) to 8 (Mullett Lake)', or one number where the ends read alike."""
    ends = min(values.values()), max(values.values())
    if show(ends[0]) == show(ends[1]):
        return show(ends[0])
    names = (whom([name for name, value in values.items() if value == end], len(values)) for end in ends)
    return " to ".join(show(end) + f" ({name})" * named for end, name in zip(ends, names, strict=True))
