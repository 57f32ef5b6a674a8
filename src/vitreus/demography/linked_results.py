"""Life-history values, and draws of them, from the results of the survey analyses."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core.errors import InputError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row, pick
from vitreus.core.results.result import Result
from vitreus.core.streams import stream
from vitreus.tables.grouping import inherited_by

DRAWS = 1000


class Entry(NamedTuple):
    """What one source says of one group."""

    key: Row
    values: dict[str, float]
    draws: dict[str, Floats]


class Source(NamedTuple):
    """`entries` is called only when the work begins: until then a linked result may have no numbers."""

    name: str
    keys: Sequence[str]
    gives: Sequence[str]
    entries: Callable[[], list[Entry]]


def source_of(result: Result, seed: int, notes: Notes) -> Source:
    if result.analysis == "growth" and "von_bertalanffy" not in result.options["model"]:
        raise InputError('A life history takes von Bertalanffy\'s curve. Add "von_bertalanffy" to the growth `model`.')
    read, gives = _READERS[result.analysis]
    name = f"the {result.analysis.replace('_', ' ')} result"
    grouped = result.estimates.columns[: max(result.estimates.columns.get_indexer(pd.Index(["method"]))[0], 0)]
    # A result that was itself fed by another has that one's groups, which its own options do not show.
    keys = list(grouped) or inherited_by(result, None)

    def entries() -> list[Entry]:
        notes.inherit(result.warnings, name)
        deviates = stream(seed, result.analysis).standard_normal((2, DRAWS))
        found = read(result, deviates, notes)
        return [
            Entry({key: _plain(row[key]) for key in keys}, values, draws)
            for row, values, draws in found
            if np.isfinite(list(values.values())).all()
        ]

    return Source(name, keys, gives, entries)


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


_Found = Iterator[tuple[Any, dict[str, float], dict[str, Floats]]]


def _growth(result: Result, _deviates: Floats, notes: Notes) -> _Found:
    names, refits = ("linf", "k", "t0"), result.draws
    assert refits is not None
    own = pick(result.estimates, "linf").reset_index(drop=True)
    estimates = {name: pick(result.estimates, name, model="von_bertalanffy")["estimate"].to_numpy() for name in names}
    for index, fit in enumerate(np.flatnonzero(own["model"] == "von_bertalanffy")):
        draws = np.array([refits[name].data[fit] for name in names])
        usable = np.flatnonzero(np.isfinite(draws).all(axis=0) & (draws[:2] > 0).all(axis=0))
        if len(usable) < 0.975 * draws.shape[1]:
            notes.warn(
                "draws_left_out",
                "Some growth refits found no plateau and were left out, so the intervals are too narrow. Age more old "
                "fish.",
            )
        taken = dict(zip(names, draws[:, np.resize(usable, DRAWS)], strict=True)) if len(usable) else {}
        yield own.iloc[fit], {name: values[index] for name, values in estimates.items()}, taken


def _condition(result: Result, deviates: Floats, _notes: Notes) -> _Found:
    if "fit" not in result.tables:
        raise InputError("The condition result does not hold its line's errors. Run it again.")
    lines = zip(
        *(pick(result.estimates, name).to_dict("records") for name in ("log10_a", "b")),
        result.tables["fit"]["correlation"],
        strict=True,
    )
    for a, b, correlation in lines:
        correlated = correlation * deviates[0] + np.sqrt(1 - correlation**2) * deviates[1]
        draws = {
            "weight_a": 10 ** (a["estimate"] + a["se"] * correlated),
            "weight_b": b["estimate"] + b["se"] * deviates[0],
        }
        yield a, {"weight_a": 10 ** a["estimate"], "weight_b": b["estimate"]}, draws


def _first_method(result: Result, parameter: str, notes: Notes) -> list[Any]:
    rows = pick(result.estimates, parameter)
    if rows["method"].nunique() > 1:
        notes.inform(
            "first_method", f"Of the methods of {result.analysis}, the first was used: {rows['method'].iloc[0]}."
        )
    return list(rows[(rows["method"] == rows["method"].iloc[0]) & (rows["estimate"] > 0)].to_dict("records"))


def _catch_curve(result: Result, deviates: Floats, notes: Notes) -> _Found:
    for row in _first_method(result, "z", notes):
        totals = row["estimate"] * np.exp(np.nan_to_num(row["se"]) / row["estimate"] * deviates[0])
        yield row, {"survival": np.exp(-row["estimate"])}, {"survival": np.exp(-totals).clip(1e-4, 0.99)}


def _natural_mortality(result: Result, deviates: Floats, notes: Notes) -> _Found:
    for row in _first_method(result, "m", notes):
        log_sd = np.nan_to_num(np.log(row["prediction_upper"] / row["prediction_lower"]) / 3.92)
        yield (
            row,
            {"natural_mortality": row["estimate"]},
            {"natural_mortality": (row["estimate"] * np.exp(log_sd * deviates[0])).clip(0.01, 5)},
        )


_READERS: dict[str, tuple[Callable[[Result, Floats, Notes], _Found], tuple[str, ...]]] = {
    "growth": (_growth, ("linf", "k", "t0")),
    "condition": (_condition, ("weight_a", "weight_b")),
    "catch_curve": (_catch_curve, ("survival",)),
    "natural_mortality": (_natural_mortality, ("natural_mortality",)),
}
