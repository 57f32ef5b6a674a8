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
from vitreus.core.results.result import Finding, Result
from vitreus.core.streams import stream
from vitreus.core.wording import counted, listed
from vitreus.food_web.diet import figures
from vitreus.food_web.diet.reading import Contents

_FEW_FISH = 10
_MOST_FINDINGS = 12
_CHUNK = 2_000_000
_CAPTIONS = {
    "summary": "Each group's stomachs, and its main prey by pooled amount.",
    "pooled_percent": "Each prey's percent of the group's summed amount. Large meals count for more.",
    "mean_percent": "The mean of each fish's own percent, over stomachs with food.",
    "occurrence": "The percent of stomachs with food that held this prey.",
    "empty_percent": "The percent of stomachs that were empty.",
    "overlap": (
        "Schoener's and Pianka's indices for each pair of groups, from 0 to 1, on pooled shares, with 95% intervals."
    ),
}
_METHOD = (
    "Composition follows Herbst (2015), Walleye (Sander vitreus) dynamics in the Inland Waterway, Michigan (PhD "
    "dissertation, Michigan State University), chapter 3, which reports the pooled percent. Intervals are from "
    "resampling each group's fish; at 0% or 100% of stomachs, where that gives none, they are Wilson's. Fish caught "
    "together are taken as independent. Sampling error tends to lower an overlap.",
)


def _measures(weights: Floats, amounts: Floats) -> dict[str, Floats]:
    """In percent, for each row of `weights`, which says how often each fish is counted."""
    meals = amounts.sum(axis=1, keepdims=True)
    fed = weights @ (meals > 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        return {
            "pooled_percent": 100 * (weights @ amounts) / (weights @ meals),
            "mean_percent": 100 * (weights @ np.nan_to_num(amounts / meals)) / fed,
            "occurrence": 100 * (weights @ (amounts > 0)) / fed,
            "empty_percent": 100 * (1 - fed / len(amounts)),
        }


def _resampled(amounts: Floats, replicates: int, rng: np.random.Generator) -> dict[str, Floats]:
    count, parts = len(amounts), []
    for start in range(0, replicates, step := max(_CHUNK // count, 1)):
        weights = rng.multinomial(count, np.full(count, 1 / count), min(step, replicates - start))
        parts.append(_measures(weights * 1.0, amounts))
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def overlaps(first: Floats, second: Floats) -> dict[str, Floats]:
    """Of two diets in percent, along the last axis."""
    return {
        "schoener": 1 - np.abs(first - second).sum(axis=-1) / 200,
        "pianka": (first * second).sum(axis=-1) / np.sqrt((first**2).sum(axis=-1) * (second**2).sum(axis=-1)),
    }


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
        points[label] = {name: values[0] for name, values in _measures(np.ones((1, len(amounts))), amounts).items()}
        draws = _resampled(amounts, replicates, stream(seed, f"stomachs of {label.casefold()}"))
        pooled[label] = draws["pooled_percent"]
        for name, values in points[label].items():
            trials, names = (len(amounts), [None]) if name == "empty_percent" else (fed, list[Any](prey))
            records += [key | row for row in _rows(name, names, values, draws[name], trials)]
        summary.append(key | _summary(prey, amounts, points[label]))
    table = pd.DataFrame(summary)
    _note_doubts(list(points), table, notes)
    fed_groups = {label: own for label, own in points.items() if np.isfinite(own["pooled_percent"]).any()}
    tables = {"summary": table.drop(columns="largest_meal")}
    if len(fed_groups) > 1:
        tables["overlap"] = pd.DataFrame(
            _overlap(*pair, points, pooled) for pair in itertools.combinations(fed_groups, 2)
        )
    caption = "Each group's diet, as percents of the summed amount and as the mean of each fish's own percents."
    drawn = {"diet": Figure(caption, partial(figures.diets, prey, fed_groups))} if fed_groups else {}
    return Result(
        tidy(records, [*groups.by, "prey"]), tables, drawn, None, _findings(list(points), tables), _METHOD, _CAPTIONS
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


def _overlap(first: str, second: str, points: dict[str, dict[str, Floats]], pooled: dict[str, Floats]) -> Row:
    row: Row = {"first": first, "second": second}
    row |= {
        name: float(value)
        for name, value in overlaps(*(points[each]["pooled_percent"] for each in (first, second))).items()
    }
    for name, draws in overlaps(pooled[first], pooled[second]).items():
        row |= {f"{name}_{end}": float(value) for end, value in open_spread(draws).items() if end != "se"}
    return row


def _note_doubts(labels: Sequence[str], table: pd.DataFrame, notes: Notes) -> None:
    fed = table["with_food"]
    doubts = (
        ("all_empty", fed == 0, "Every stomach is empty{}, so there is no diet to give."),
        (
            "few_stomachs",
            fed.between(1, _FEW_FISH - 1),
            f"Under {_FEW_FISH} stomachs held food{{}}, so the intervals are too narrow. Merge groups.",
        ),
        (
            "one_large_meal",
            (fed >= _FEW_FISH) & (table["largest_meal"] > 0.5),
            "One fish holds over half of all the food{}, and decides the pooled percents and the overlap. Check it, "
            "and see mean_percent.",
        ),
    )
    for code, marked, text in doubts:
        if marked.any():
            which = "; ".join(label for label, own in zip(labels, marked, strict=True) if own)
            notes.warn(code, text.format(f" for {which}" * bool(which)))


def _findings(labels: Sequence[str], tables: dict[str, pd.DataFrame]) -> tuple[Finding, ...]:
    found = []
    for label, row in zip(labels[:_MOST_FINDINGS], tables["summary"].to_dict("records"), strict=False):
        text = f"{row['with_food']:,} of {counted(row['stomachs'], 'stomach')} held food."
        if row["with_food"]:
            text += (
                f" The main prey is {row['main_prey']}: {row['pooled_percent']:.0f}% of it all, and "
                f"{row['mean_percent']:.0f}% of the average fish's."
            )
        found.append(f"{label}: {text}" if label else text)
    if "overlap" in tables:
        ranked = tables["overlap"].sort_values("schoener", kind="stable").to_dict("records")
        least, most = (
            f"{listed([repr(row['first']), repr(row['second'])])} ({row['schoener']:.2f})"
            for row in (ranked[0], ranked[-1])
        )
        found.append(
            f"Schoener's overlap is highest for {most}, and lowest for {least}."
            if len(ranked) > 1
            else f"Schoener's overlap is {ranked[0]['schoener']:.2f}."
        )
    return tuple(map(Finding, found))
