"""A result of `net_selectivity`, as the analyses that are corrected by it take it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.biology.selectivity import NET_PARAMETERS
from vitreus.biology.species import identity
from vitreus.core.declarations.options import By, many
from vitreus.core.declarations.spelling import by_also
from vitreus.core.errors import AnalysisError, InputError
from vitreus.core.notes import Notes
from vitreus.core.results.estimates import Row
from vitreus.core.results.presentation import SHARE, Label
from vitreus.core.results.result import Result
from vitreus.core.shown_units import amount, bare_amount
from vitreus.core.wording import counted, listed, percent
from vitreus.survey.retention import Retention
from vitreus.tables.assumptions import varying_columns
from vitreus.tables.grouping import levels_of, named
from vitreus.tables.reader import Loaded

LABELS = {"options.selectivity": Label("Net selectivity"), "options.min_retention": Label("Floor on retention", SHARE)}
_DRAWS = 500
_MUCH_OF_ALL, _MUCH_OF_AN_AGE = 0.02, 0.1


@dataclass(frozen=True)
class Nets:
    """The best curve of each of the result's groups, by their values in the fish's `columns`."""

    columns: Sequence[str]
    curves: Mapping[tuple[str, ...], Retention]
    floor: float

    def for_fish(self, fish: pd.DataFrame) -> Retention:
        """The curve for one group of fish."""
        values = [levels_of(fish[column].iloc[:1])[0][0] for column in self.columns]
        if (found := self.curves.get(_matching(values))) is None:
            raise AnalysisError(
                f"`selectivity` has no curve for {listed(values)}. Write the name alike in both tables, or fit one "
                "curve to the groups together."
            )
        lengths = fish["length"].to_numpy()
        if (outside := (found.at(lengths) < self.floor).mean()) > 0.5:
            raise AnalysisError(
                f"The nets of `selectivity` catch fish of {span_of(found)}, yet {percent(outside)} of these fish are "
                f"of other lengths (typically {amount(np.median(lengths), 'mm')}). Check that those nets caught them, "
                "and that each table's lengths have their unit."
            )
        return found

    @property
    def method(self) -> str:
        return (
            "Each fish was weighted by 1 over the nets' retention of its length, taken as at least "
            f"{percent(self.floor)}. Intervals allow for the uneven weights and for the selectivity curve's "
            "uncertainty, but not for a curve of the wrong shape. No weight can restore fish of lengths that the nets "
            "do not catch."
        )


def _matching(values: Iterable[Any]) -> tuple[str, ...]:
    return tuple(identity(str(value)).casefold() for value in values)


def linked_nets(result: Result | None, floor: float, table: Loaded, by: By, notes: Notes) -> Nets | None:
    if result is None:
        return None
    theirs = many(result.options.get("by") or [])
    ours = {column.name.casefold(): column.key for column in named("by", by)}
    if lacking := [name for name in theirs if name.casefold() not in ours]:
        raise InputError(
            f"`selectivity` has a curve for each {listed(theirs)}, so the fish must be taken apart likewise. Set "
            f"{by_also(by, lacking[0])}"
        )
    gears = [header for header, role in varying_columns(table).items() if role == "gear"]
    if gears and not notes.has("several_gears"):
        notes.warn(
            "several_gears",
            f"{table.name}: every fish was corrected for the gill nets' selectivity, but '{gears[0]}' names several "
            "gears. Keep only the fish of those nets, with `where`.",
        )
    notes.inherit(result.warnings, "the net selectivity")
    # While a study is only being checked, the result has no numbers yet.
    curves = {} if result.draws is None else _curves(result, theirs, floor)
    if len(many(result.options["curve"])) > 1 and curves:
        used = dict.fromkeys(result.presentation.value_in_words("curve", own.curve) for own in curves.values())
        notes.inform("best_curve", f"Of the selectivity curves, the one that fits best was used: {listed(used)}.")
    return Nets([ours[name.casefold()] for name in theirs], curves, floor)


def _curves(result: Result, by: Sequence[str], floor: float) -> dict[tuple[str, ...], Retention]:
    def grouped(table: pd.DataFrame) -> dict[tuple[str, ...], list[Row]]:
        groups: dict[tuple[str, ...], list[Row]] = {}
        records: Any = table.to_dict("records")
        for row in records:
            groups.setdefault(_matching(row[name] for name in by), []).append(row)
        return groups

    draws: Any = result.draws
    # Each fit's rows begin with its mode, and its draws are in the same order.
    estimates = grouped(result.estimates.assign(fit=(result.estimates["parameter"] == "mode").cumsum() - 1))
    meshes, curves = grouped(result["meshes"]), {}
    for key, (best, *_) in grouped(result["models"]).items():
        rows, names = [row for row in estimates[key] if row["curve"] == best["curve"]], NET_PARAMETERS[best["curve"]]
        values = {row["parameter"]: row["estimate"] for row in rows}
        curves[key] = Retention(
            best["curve"],
            np.array([values[name] for name in names]),
            np.column_stack([draws[name].data[rows[0]["fit"], :_DRAWS] for name in names]),
            np.array([mesh["ratio"] for mesh in meshes[key]], float),
            np.array([mesh["effort"] for mesh in meshes[key]], float),
            np.array([row["length"] for row in rows if row["parameter"] == "retention"], float),
            floor,
        )
    return curves


def span_of(retention: Retention) -> str:
    shortest, longest = retention.span
    return f"{bare_amount(shortest, 'mm')} to {amount(longest, 'mm')}"


def corrected(retention: Retention) -> str:
    """A sentence to end a finding."""
    return f"That allows for the nets' selectivity, among fish of {span_of(retention)}."


def _floored(retention: Retention) -> str:
    return (
        f"The nets' retention is under {percent(retention.floor)} outside {span_of(retention)}, or between meshes that "
        "are far apart, and fish of such lengths are still under-counted."
    )


def check_floor(retention: Retention, lengths: Floats, notes: Notes) -> None:
    floored, weights = retention.at(lengths) < retention.floor, retention.weights(lengths)
    if (share := weights @ floored / weights.sum()) > _MUCH_OF_ALL:
        notes.warn(
            "retention_floor",
            f"{_floored(retention)} The {counted(floored.sum(), 'such fish', 'such fish')} caught stand for "
            f"{percent(share)} of all or more, so the sizes are those of only part of the population. Keep to the "
            "lengths that the nets catch, with `where`, or lower `min_retention`.",
        )


def undercounted_ages(retention: Retention, lengths: Floats, ages: Floats, weights: Floats) -> list[int]:
    """The age classes of which many fish are at the floor. `weights` are all that the fish stand for."""
    classes, at = np.unique(np.floor(ages), return_inverse=True)
    floored = np.bincount(at, weights * (retention.at(lengths) < retention.floor)) / np.bincount(at, weights)
    return [int(age) for age in classes[floored > _MUCH_OF_AN_AGE]]


def warn_of_ages(retention: Retention, ages: Sequence[int], outcome: str, notes: Notes) -> None:
    if ages:
        notes.warn("retention_floor", f"{_floored(retention)} Many of age {listed(ages)} are such, {outcome}")
