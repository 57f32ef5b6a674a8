"""Each group's diet, with the bootstrap over its fish, and the overlap of each pair."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from vitreus.biology.arrays import Floats
from vitreus.core import limits
from vitreus.core.groups import label_of
from vitreus.core.notes import Notes
from vitreus.core.plotting.figure import Figure
from vitreus.core.results.estimates import Row, open_spread, proportion, single, tidy
from vitreus.core.results.result import Result
from vitreus.core.streams import stream
from vitreus.food_web.diet import checks, figures, findings, model
from vitreus.food_web.diet.inputs.stomachs import Contents


def summarise_diets(contents: Contents, replicates: int, seed: int, notes: Notes) -> Result:
    groups, prey = contents.groups, contents.prey
    limits.within(
        "bootstrap values",
        replicates * len(prey) * (3 + len(groups.keys)),
        limits.ARRAY_VALUES,
        "Ask for fewer replicates.",
    )
    records, summary, points, pooled = [], [], {}, {}
    for key, positions in zip(groups.keys, groups.positions, strict=True):
        amounts, label = contents.amounts[positions], label_of(key)
        amounts = amounts[np.lexsort(amounts.T)] if prey else amounts  # So that the order of the rows changes nothing.
        fed = int(amounts.any(axis=1).sum())
        points[label] = {
            name: values[0] for name, values in model.composition(np.ones((1, len(amounts))), amounts).items()
        }
        draws = model.bootstrap(amounts, replicates, stream(seed, f"stomachs of {label.casefold()}"))
        if fed:
            shares = np.vstack([points[label]["pooled_percent"], draws["pooled_percent"]])
            pooled[label] = shares, model.effective_fish(amounts)
        for name, values in points[label].items():
            trials, names = (len(amounts), [None]) if name == "empty_percent" else (fed, list[Any](prey))
            records += [key | row for row in _rows(name, names, values, draws[name], trials)]
        summary.append(key | _summary(prey, amounts, points[label]))
    table = pd.DataFrame(summary)
    checks.warn_of_small_samples(list(points), table, notes)
    fed_groups = {label: own for label, own in points.items() if np.isfinite(own["pooled_percent"]).any()}
    tables = {"summary": table.drop(columns="largest_meal")}
    if len(fed_groups) > 1:
        tables["overlap"] = pd.DataFrame(_overlap(*pair, pooled) for pair in itertools.combinations(fed_groups, 2))
    caption = "The diet. On the left large meals count for more, and on the right every fish with food counts alike."
    drawn = {"diet": Figure(caption, partial(figures.diets, prey, fed_groups))} if fed_groups else {}
    estimates = tidy(records, [*groups.by, "prey"])
    return Result(
        estimates,
        tables,
        drawn,
        None,
        findings.findings(estimates, tables, groups.by),
        findings.METHOD,
        findings.CAPTIONS,
        presentation=findings.presentation(estimates, groups.by, len(groups)),
    )


def _rows(name: str, prey: Sequence[Any], values: Floats, draws: Floats, trials: int) -> list[Row]:
    errors, records = open_spread(draws), []
    for index, (own, value) in enumerate(zip(prey, values, strict=True)):
        found = {end: each[index] for end, each in errors.items()}
        if not found["se"] > 1e-9:  # Every resample was alike, which is no sign of certainty.
            counted_stomachs = name in ("occurrence", "empty_percent") and trials
            found = (
                {end: 100 * each for end, each in proportion(value / 100 * trials, trials).items()}
                if counted_stomachs
                else {}
            )
        records.append(single(name, found | {"estimate": value}, prey=own))
    return records


def _summary(prey: Sequence[str], amounts: Floats, point: dict[str, Floats]) -> Row:
    row: Row = {"stomachs": len(amounts), "with_food": int(amounts.any(axis=1).sum()), "main_prey": None}
    row |= dict.fromkeys(("pooled_percent", "mean_percent", "largest_meal"), np.nan)
    if row["with_food"]:
        main = int(point["pooled_percent"].argmax())
        row |= {"main_prey": prey[main], "largest_meal": amounts.sum(axis=1).max() / amounts.sum()}
        row |= {name: point[name][main] for name in ("pooled_percent", "mean_percent")}
    return row


def _overlap(first: str, second: str, pooled: dict[str, tuple[Floats, float]]) -> Row:
    (one, fish), (other, other_fish) = pooled[first], pooled[second]
    row: Row = {"first": first, "second": second}
    row |= {name: float(value) for name, value in model.overlaps(one[0], other[0]).items()}
    for name, (lower, upper) in model.overlap_limits(one, other, (fish, other_fish)).items():
        row |= {f"{name}_lower": float(lower), f"{name}_upper": float(upper)}
    return row
