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
from vitreus.demography.checks import species_of
from vitreus.inference.intervals import even_deviates, refits_to_interval, through_interval
from vitreus.tables.grouping import inherited_by

DRAWS = 1000


class Entry(NamedTuple):
    """What one source says of one group."""

    key: Row
    values: dict[str, float]
    draws: dict[str, Floats]
    species: tuple[str, ...] = ()
    only_males: bool = False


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
        rng = stream(seed, result.analysis)
        deviates = np.array([even_deviates(rng, DRAWS) for _ in range(2)])
        found = []
        for row, values, draws in read(result, deviates, notes):
            # A pooled growth result also has its region's curve, which is of no one water.
            if np.isfinite(list(values.values())).all() and not any(pd.isna(row[key]) for key in keys):
                group = {key: _plain(row[key]) for key in keys}
                found.append(
                    Entry(group, values, draws, species_of(result, group), result.describes.sexes == ("male",))
                )
        return found

    return Source(name, keys, gives, entries)


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


_Found = Iterator[tuple[Any, dict[str, float], dict[str, Floats]]]


def _growth(result: Result, _deviates: Floats, notes: Notes) -> _Found:
    names, refits = ("linf", "k", "t0"), result.draws
    assert refits is not None
    own = pick(result.estimates, "linf").reset_index(drop=True)
    fits = {name: pick(result.estimates, name, model="von_bertalanffy").to_dict("records") for name in names}
    for index, fit in enumerate(np.flatnonzero(own["model"] == "von_bertalanffy")):
        draws, k = np.array([refits[name].data[fit] for name in names]), fits["k"][index]
        draws = draws[:, refits_to_interval(draws[1], k["lower"], k["upper"])]
        usable = np.flatnonzero(np.isfinite(draws).all(axis=0) & (draws[:2] > 0).all(axis=0))
        if len(usable) < 0.975 * draws.shape[1]:
            notes.warn(
                "draws_left_out",
                "The intervals are too narrow, since the growth data leave open where growth levels off. Age more old "
                "fish.",
            )
        taken = dict(zip(names, draws[:, np.resize(usable, DRAWS)], strict=True)) if len(usable) else {}
        yield own.iloc[fit], {name: rows[index]["estimate"] for name, rows in fits.items()}, taken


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
            "weight_a": 10 ** through_interval(correlated, a["estimate"], a["lower"], a["upper"]),
            "weight_b": through_interval(deviates[0], b["estimate"], b["lower"], b["upper"]),
        }
        yield a, {"weight_a": 10 ** a["estimate"], "weight_b": b["estimate"]}, draws


def _first_method(result: Result, parameter: str, notes: Notes) -> list[Any]:
    """Each row gains `fit`, its place among all the methods' rows, which is that of its draws."""
    rows = pick(result.estimates, parameter)
    rows = rows.assign(fit=range(len(rows)))
    if rows["method"].nunique() > 1:
        method = result.presentation.value_in_words("method", rows["method"].iloc[0])
        notes.inform(
            "first_method", f"Of the {result.analysis.replace('_', ' ')} methods, the first was used: {method}."
        )
    return list(rows[(rows["method"] == rows["method"].iloc[0]) & (rows["estimate"] > 0)].to_dict("records"))


def _catch_curve(result: Result, deviates: Floats, notes: Notes) -> _Found:
    for row in _first_method(result, "z", notes):
        totals = through_interval(deviates[0], row["estimate"], row["lower"], row["upper"])
        yield row, {"survival": np.exp(-row["estimate"])}, {"survival": np.exp(-totals).clip(1e-4, 0.99)}


def _natural_mortality(result: Result, deviates: Floats, notes: Notes) -> _Found:
    """The formula's error about each growth refit's M. The refits keep their order, to go with those of `growth`."""
    formula = np.exp(result.options["formula_sd"] * deviates[0])
    for row in _first_method(result, "m", notes):
        refits = np.empty(0) if result.draws is None else result.draws["m"].data[row["fit"]]
        usable = refits[np.isfinite(refits) & (refits > 0)]
        draws = formula * (np.resize(usable, DRAWS) if len(usable) else row["estimate"])
        yield row, {"natural_mortality": row["estimate"]}, {"natural_mortality": draws.clip(0.01, 5)}


_READERS: dict[str, tuple[Callable[[Result, Floats, Notes], _Found], tuple[str, ...]]] = {
    "growth": (_growth, ("linf", "k", "t0")),
    "condition": (_condition, ("weight_a", "weight_b")),
    "catch_curve": (_catch_curve, ("survival",)),
    "natural_mortality": (_natural_mortality, ("natural_mortality",)),
}
