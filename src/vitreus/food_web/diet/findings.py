"""The words of a diet's result: findings, method, captions, labels and topics."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from vitreus.core.results.estimates import Row, pick
from vitreus.core.results.presentation import Label, Presentation, Topic, View
from vitreus.core.results.result import Finding
from vitreus.core.wording import counted, group_in_words, listed, with_interval

_EATEN, _TYPICAL, _OVERLAP = "What the fish eat", "The typical fish", "Overlap of diets"
_MOST_PREY, _MOST_NAMED, _MOST_PAIRS = 6, 3, 21
CAPTIONS = {
    "summary": "The stomachs, and the prey that is the largest part of all their food.",
    "pooled_percent": "Each prey's share of all the food, in which large meals count for more.",
    "mean_percent": "Each prey's share of the average stomach with food, in which every fish counts alike.",
    "occurrence": "The share of stomachs with food that held each prey.",
    "empty_percent": "The share of stomachs that were empty.",
    "overlap": "How alike each pair of diets is, from 0 (no prey in common) to 1 (the same shares of all the food).",
}
METHOD = (
    "Composition follows Herbst (2015), Walleye (Sander vitreus) dynamics in the Inland Waterway, Michigan (PhD "
    "dissertation, Michigan State University), chapter 3, which reports the share of all the food. Intervals are from "
    "resampling each group's fish; at 0% or 100% of stomachs, where that gives none, they are Wilson's. Fish caught "
    "together are taken as independent. "
    "Sampling error lowers an overlap, so its interval allows for that, and reaches 1 if diets could be the same.",
)
_LABELS = {
    "prey": Label("Prey"),
    "summary": Label("Stomachs"),
    "stomachs": Label("Stomachs"),
    "with_food": Label("With food"),
    "main_prey": Label("Main prey"),
    "pooled_percent": Label("Share of all the food", "%", 0),
    "mean_percent": Label("Share of the average stomach", "%", 0),
    "occurrence": Label("Stomachs that held it", "%", 0),
    "empty_percent": Label("Empty stomachs", "%", 0),
    "overlap": Label("Overlap of diets"),
    "first": Label("One group"),
    "second": Label("The other"),
    "schoener": Label("Schoener's index", decimals=2),
    "pianka": Label("Pianka's index", decimals=2),
    "options.categories": Label("Prey merged"),
    "options.prey": Label("Columns of prey"),
}


def _share(percent: float) -> str:
    return f"{percent:.0f}%"


def _leading_prey(estimates: pd.DataFrame) -> list[str]:
    """The greatest first, by either measure."""
    rows = estimates[estimates["parameter"].isin(["pooled_percent", "mean_percent"])]
    return list(rows.groupby("prey")["estimate"].sum().sort_values(ascending=False, kind="stable").index)


def presentation(estimates: pd.DataFrame, by: Sequence[str], groups: int) -> Presentation:
    prey, most = _leading_prey(estimates), _MOST_PREY if groups > 1 else 4 * _MOST_PREY
    where = {"prey": prey[:most]} if len(prey) > most else {}
    cut = f" The {most} leading prey of {len(prey):,} are shown." * bool(where)
    summary = View("summary", columns=[*by, "stomachs", "with_food", "main_prey"])
    if groups == 1:
        caption = "Large meals count for more in the share of all the food. The other two are of stomachs with food."
        every = View(["pooled_percent", "mean_percent", "occurrence"], caption + cut, where=where)
        return Presentation(_LABELS, [Topic(_EATEN, ["diet"], [every, summary])])
    pooled, mean, held = (
        View(name, CAPTIONS[name] + cut, "prey", where=where)
        for name in ("pooled_percent", "mean_percent", "occurrence")
    )
    topics = [
        Topic(_EATEN, ["diet"], [summary, pooled]),
        Topic(_TYPICAL, tables=[mean, held]),
        Topic(_OVERLAP, tables=[View("overlap", most=_MOST_PAIRS)]),
    ]
    return Presentation(_LABELS, topics)


def findings(estimates: pd.DataFrame, tables: Mapping[str, pd.DataFrame], by: Sequence[str]) -> tuple[Finding, ...]:
    summary = tables["summary"]
    fed, stomachs = int(summary["with_food"].sum()), int(summary["stomachs"].sum())
    if not fed:
        return (Finding(f"No stomach held food, of {stomachs:,} opened."),)
    pooled, means = (_ranked(estimates, name, by) for name in ("pooled_percent", "mean_percent"))
    lead = _one_diet(*next(iter(pooled.items()))) if len(pooled) == 1 else _main_prey(pooled)
    found = [Finding(f"{lead} Of {counted(stomachs, 'stomach')}, {fed:,} held food.")]
    found += [Finding(text, topic=_TYPICAL) for text in _typical(pooled, means)]
    if "overlap" in tables:
        found.append(Finding(_overlaps(tables["overlap"]), topic=_OVERLAP))
    return tuple(found)


def _ranked(estimates: pd.DataFrame, parameter: str, by: Sequence[str]) -> dict[str, list[Row]]:
    """The prey of each group that ate, the greatest first."""
    groups: dict[str, list[Row]] = {}
    records: Any = pick(estimates, parameter).dropna(subset="estimate").to_dict("records")
    for row in records:
        groups.setdefault(group_in_words({name: row[name] for name in by}), []).append(row)
    return {name: sorted(rows, key=lambda row: -row["estimate"]) for name, rows in groups.items()}


def _one_diet(name: str, rows: Sequence[Row]) -> str:
    first, *others = rows
    then = [f"{row['prey']} ({_share(row['estimate'])})" for row in others[:2] if row["estimate"]]
    return (
        f"The main prey in the stomachs{f' for {name}' * bool(name)} is {first['prey']}, at "
        f"{with_interval(first, _share)} of all the food{f', followed by {listed(then)}' * bool(then)}."
    )


def _tally(groups: Mapping[str, Sequence[Row]]) -> list[tuple[str, list[str]]]:
    """Each prey that leads anywhere, with the groups in which it does. The commonest is first."""
    leads: dict[str, list[str]] = {}
    for name, rows in groups.items():
        leads.setdefault(rows[0]["prey"], []).append(name)
    return sorted(leads.items(), key=lambda item: -len(item[1]))


def _leaders(groups: Mapping[str, Sequence[Row]]) -> str:
    tally = _tally(groups)
    parts = [
        f"{prey} for {' and for '.join(names)}" if len(names) < _MOST_NAMED else f"{prey} in {len(names):,} groups"
        for prey, names in tally[:_MOST_NAMED]
    ]
    return "; ".join([*parts, *["other prey in the rest"] * (len(tally) > _MOST_NAMED)])


def _main_prey(groups: Mapping[str, Sequence[Row]]) -> str:
    (prey, names), *others = _tally(groups)
    shares = {name: next(row["estimate"] for row in rows if row["prey"] == prey) for name, rows in groups.items()}
    (least, low), *_, (most, high) = sorted(shares.items(), key=lambda item: item[1])
    extent = _share(low) if _share(low) == _share(high) else f"{_share(low)} ({least}) to {_share(high)} ({most})"
    if others:
        return f"The main prey in the stomachs is {_leaders(groups)}. {prey} is {extent} of all the food."
    every = "both groups" if len(names) == 2 else f"all {len(names):,} groups"
    return f"The main prey in the stomachs is {prey} in {every}, at {extent} of all the food."


def _typical(pooled: Mapping[str, Sequence[Row]], means: Mapping[str, Sequence[Row]]) -> Iterator[str]:
    """A few large meals can make a prey look commoner than it is."""
    if other := {name: rows for name, rows in means.items() if rows[0]["prey"] != pooled[name][0]["prey"]}:
        first = next(iter(other.values()))[0]
        which = _leaders(other) if len(means) > 1 else f"{first['prey']}, at {with_interval(first, _share)}"
        yield f"Large meals weigh on the shares of all the food. In the average stomach the main prey is {which}."


def _overlaps(table: pd.DataFrame) -> str:
    def told(row: Any) -> str:
        values = {"estimate": row["schoener"], "lower": row["schoener_lower"], "upper": row["schoener_upper"]}
        return with_interval(values, "{:.2f}".format)

    least, *others = table.sort_values("schoener", kind="stable").to_dict("records")
    scale = "On a scale of 0 to 1 (Schoener's index)"
    text = f"{scale}, the two diets overlap by {told(least)}."
    if others:
        text = (
            f"{scale}, the diets overlap by {least['schoener']:.2f} to {others[-1]['schoener']:.2f}. The least alike "
            f"are “{least['first']}” and “{least['second']}”, at {told(least)}."
        )
    if (table["schoener_upper"] == 1).all():
        text += " The diets could be the same: sampling error alone could lower an overlap that far."
    return text
